// Exact solutions, as cases. The benchmark checks what it times against them.

import { parseExpression } from "../case/expression/parse.js";
import { Program } from "../case/expression/program.js";
import { constantsOf } from "../case/resolved.js";
import type { Case } from "../case/schema/index.js";
import type { FieldData } from "../grid/grid.js";
import type { Simulation } from "../simulation/simulation.js";

export interface ExactCase {
  readonly case: Case;
  /** Expressions in x, y and t, by field. */
  readonly solution: Readonly<Record<string, string>> & { readonly u: string; readonly v: string };
}

/** A case that starts from a solution, and follows it on every side that is not periodic or set otherwise. */
export function exactCase(base: Case, solution: ExactCase["solution"]): ExactCase {
  const { u, v } = solution;
  const atStart = (text: string): string => text.replace(/\bt\b/g, "0");
  const boundary = { all: { u, v }, ...base.boundary };
  return { case: { ...base, initial: { u: atStart(u), v: atStart(v) }, boundary }, solution };
}

const grid = { cells: 128, periodic: ["x", "y"] } as const;
/** The phases of a pattern that drifts with the velocity (1, 1/2). */
const [X, Y] = ["2*pi*(x - t)", "2*pi*(y - t/2)"];
const DECAY = "exp(-8*pi^2*viscosity*t)";
const PHI = `(1.25 + ${DECAY} * sin(${X}) * sin(${Y}))`;

export const driftingFlows: Readonly<Record<"burgers" | "navier-stokes", ExactCase>> = {
  /** By the Cole-Hopf transformation: u = −2ν ∇ log φ, where φ solves the heat equation. */
  burgers: exactCase(
    { equation: "burgers", reynolds: 100, grid },
    {
      u: `1 - 4*pi*viscosity * ${DECAY} * cos(${X}) * sin(${Y}) / ${PHI}`,
      v: `1/2 - 4*pi*viscosity * ${DECAY} * sin(${X}) * cos(${Y}) / ${PHI}`,
    },
  ),
  /** Taylor-Green vortices. */
  "navier-stokes": exactCase(
    { equation: "navier-stokes", reynolds: 1000, grid },
    {
      u: `1 + ${DECAY} * sin(${X}) * cos(${Y}) / 4`,
      v: `1/2 - ${DECAY} * cos(${X}) * sin(${Y}) / 4`,
      p: `${DECAY}^2 * (cos(2*${X}) + cos(2*${Y})) / 64`,
    },
  ),
};

/** The rms distance of a field from the exact solution at a time. */
export function errorOf(exact: ExactCase, name: string, { values, x, y }: FieldData, time: number): number {
  const scope = { coordinates: ["x", "y", "t"] as const, constants: constantsOf(exact.case) };
  const expected = new Program(parseExpression(name, exact.solution[name], scope), x, y).values(time);
  return Math.sqrt(expected.reduce((sum, value, k) => sum + (value - values[k]) ** 2, 0) / values.length);
}

/** The rms length of the error in a simulation's velocity. */
export async function velocityError(exact: ExactCase, simulation: Simulation, time = simulation.time): Promise<number> {
  const errors = ["u", "v"].map(async (name) => errorOf(exact, name, await simulation.read(name), time));
  return Math.hypot(...(await Promise.all(errors)));
}
