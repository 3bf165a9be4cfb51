import { parse } from "smol-toml";
import airfoil from "../../cases/airfoil.toml?raw";
import allenCahn from "../../cases/allen-cahn.toml?raw";
import burgersForced from "../../cases/burgers-forced.toml?raw";
import cavity from "../../cases/cavity.toml?raw";
import cavityRegularised from "../../cases/cavity-regularised.toml?raw";
import chafeeInfante from "../../cases/chafee-infante.toml?raw";
import convection from "../../cases/convection.toml?raw";
import cylinder from "../../cases/cylinder.toml?raw";
import dipole from "../../cases/dipole.toml?raw";
import heatedCavity from "../../cases/heated-cavity.toml?raw";
import kdvSoliton from "../../cases/kdv-soliton.toml?raw";
import kolmogorov from "../../cases/kolmogorov.toml?raw";
import ks2d from "../../cases/ks-2d.toml?raw";
import ksFlame from "../../cases/ks-flame.toml?raw";
import ksOdd from "../../cases/ks-odd.toml?raw";
import shearLayer from "../../cases/shear-layer.toml?raw";
import step from "../../cases/step.toml?raw";
import taylorGreen from "../../cases/taylor-green.toml?raw";
import turbulence from "../../cases/turbulence.toml?raw";
import { checkCase } from "./check.js";
import type { Case } from "./schema/index.js";

/** The files in cases/, by name. */
export const caseTexts = {
  "burgers-forced": burgersForced,
  cavity,
  "cavity-regularised": cavityRegularised,
  "taylor-green": taylorGreen,
  "shear-layer": shearLayer,
  turbulence,
  kolmogorov,
  dipole,
  step,
  cylinder,
  airfoil,
  "heated-cavity": heatedCavity,
  convection,
  "allen-cahn": allenCahn,
  "kdv-soliton": kdvSoliton,
  "ks-flame": ksFlame,
  "ks-2d": ks2d,
  "chafee-infante": chafeeInfante,
  "ks-odd": ksOdd,
};

export type CaseName = keyof typeof caseTexts;

export function isCaseName(name: string): name is CaseName {
  return Object.hasOwn(caseTexts, name);
}

/** The built-in cases. Spread one to change it: `{ ...cases.cavity, reynolds: 5000 }`. */
export const cases = Object.fromEntries(
  Object.entries(caseTexts).map(([name, text]) => [name, checkCase(parse(text))]),
) as Readonly<Record<CaseName, Case>>;
