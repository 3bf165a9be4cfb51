// Checks of a case that the three equations share.
import { constantsOf, dimensionsOf, gridOf, type ResolvedCase } from "../../case/resolved.js";
import { InputError } from "../../errors.js";
import type { Axis } from "../../grid/axis.js";
import type { Grid } from "../../grid/grid.js";
import type { Context } from "../equation.js";

export const COMMON_KEYS = ["initial.u", "forcing.u"];

/** By derivative, the stiffness past which f32 is not to be trusted. Stiffness is dt times the fastest linear rate. */
const F32_STIFFNESS = { third: 1e7, fourth: 1e6 };
/** Past this, float64 can barely tell I − dt L from −dt L. */
const F64_STIFFNESS = 1e15;

export function axesOf({ dimensions }: Grid): readonly ("x" | "y")[] {
  return dimensions === 2 ? ["x", "y"] : ["x"];
}

export function sumOverAxes(grid: Grid, term: (axis: Axis) => number): number {
  return axesOf(grid).reduce((sum, name) => sum + term(grid[name]), 0);
}

/** The wave number of the longest wave that is not flat. */
export function lowestWaveNumber(grid: Grid): number {
  return Math.min(...axesOf(grid).map((name) => ((grid[name].periodic ? 2 : 1) * Math.PI) / grid[name].length));
}

export function gridOfCase(input: ResolvedCase): Grid {
  return gridOf(input, dimensionsOf(input, [1, 2]), constantsOf(input));
}

/** Why f32 is not enough for a step of this stiffness, if it is not. */
export function tooStiffForF32(stiffness: number, derivative: keyof typeof F32_STIFFNESS): string | undefined {
  if (stiffness <= F32_STIFFNESS[derivative]) return undefined;
  return `on a grid this fine, a step multiplies the rounding errors of its ${derivative} derivative by ${stiffness.toExponential(0)}`;
}

export function requireFloat64Enough(stiffness: number): void {
  if (stiffness <= F64_STIFFNESS) return;
  const cause = `a step multiplies rounding errors by ${stiffness.toExponential(0)}, which is too much even for float64`;
  throw new InputError(`grid.cells: on a grid this fine, ${cause}. Use fewer cells, or a shorter time.dt.`);
}

/** Schemes are compared by changing `time.scheme` alone, so a key that only the others read is no error. */
export function noteUnused({ case: input, notify }: Context, used: readonly string[]): void {
  const given = Object.keys(input.unknowns ?? {}).map((name) => `unknowns.${name}`);
  if (input.time.iterations !== undefined) given.push("time.iterations");
  for (const key of given.filter((name) => !used.includes(name))) {
    notify(`${key} has no effect on the scheme "${input.time.scheme}".`);
  }
}

/** The schemes in Y and Z need a periodic line that can be halved. */
export function requireHalving({ grid: { x }, case: input }: Context): void {
  const scheme = `the scheme "${input.time.scheme}"`;
  if (!x.periodic) throw new InputError(`grid.periodic: ${scheme} needs a periodic line. Set it to ["x"].`);
  if (x.cells % 2 > 0) {
    throw new InputError(`grid.cells: ${scheme} halves the grid. Use ${x.cells - 1} or ${x.cells + 1} cells.`);
  }
}
