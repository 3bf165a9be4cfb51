// Checks of a case that the three equations share.
import { InputError } from "../../errors.js";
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
