// Checks of a case that the three equations share.
import { constantsOf, dimensionsOf, gridOf, type ResolvedCase } from "../../case/resolved.js";
import { InputError } from "../../errors.js";
import type { Grid } from "../../grid/grid.js";
import type { Context } from "../../stepping/equation.js";

export const COMMON_KEYS = ["initial.u", "forcing.u"];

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

/** By derivative, the stiffness past which f32 is not to be trusted. Stiffness is dt times the fastest linear rate. */
const F32_STIFFNESS = { third: 1e7, fourth: 1e6 };
/** Past this, float64 can barely tell I − dt L from −dt L. */
const F64_STIFFNESS = 1e15;

/** Why f32 is not enough for a case, if it is not. It is asked before there is a backend, and so before a `Context`. */
export function tooStiffForF32(
  input: ResolvedCase,
  stiffnessOf: (input: ResolvedCase, grid: Grid) => number,
  derivative: keyof typeof F32_STIFFNESS,
): string | undefined {
  const stiffness = stiffnessOf(input, gridOf(input, dimensionsOf(input, [1, 2]), constantsOf(input)));
  if (stiffness <= F32_STIFFNESS[derivative]) return undefined;
  return `on a grid this fine, a step multiplies the rounding errors of its ${derivative} derivative by ${stiffness.toExponential(0)}`;
}

export function requireFloat64Enough(stiffness: number): void {
  if (stiffness <= F64_STIFFNESS) return;
  const cause = `a step multiplies rounding errors by ${stiffness.toExponential(0)}, which is too much even for float64`;
  throw new InputError(`grid.cells: on a grid this fine, ${cause}. Use fewer cells, or a shorter time.dt.`);
}
