import { parse } from "smol-toml";
import burgersForced from "../../cases/burgers-forced.toml?raw";
import cavity from "../../cases/cavity.toml?raw";
import cavityRegularised from "../../cases/cavity-regularised.toml?raw";
import shearLayer from "../../cases/shear-layer.toml?raw";
import step from "../../cases/step.toml?raw";
import taylorGreen from "../../cases/taylor-green.toml?raw";
import turbulence from "../../cases/turbulence.toml?raw";
import { bifurcationTexts } from "./built-in-bifurcation.js";
import { studyTexts } from "./built-in-studies.js";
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
  step,
  ...studyTexts,
  ...bifurcationTexts,
};

export type CaseName = keyof typeof caseTexts;

export function isCaseName(name: string): name is CaseName {
  return Object.hasOwn(caseTexts, name);
}

/** The built-in cases. Spread one to change it: `{ ...cases.cavity, reynolds: 5000 }`. */
export const cases = Object.fromEntries(
  Object.entries(caseTexts).map(([name, text]) => [name, checkCase(parse(text))]),
) as Readonly<Record<CaseName, Case>>;
