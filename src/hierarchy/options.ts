import type { Shape } from "../backend/kernel.js";
import { checkInteger, checkKeys, refuse } from "../banded/arguments.js";
import { InputError } from "../errors.js";
import { BASES, type Basis } from "./bases.js";

export interface LevelOptions {
  /** "incremental" by default. */
  readonly basis?: Basis;
  /** How many times the grid is halved. */
  readonly levels: number;
  /** Both directions, neither (the default), or a list of those that are. */
  readonly periodic?: boolean | readonly ("x" | "y")[];
}

export interface HierarchyOptions extends LevelOptions {
  /** Points along x, and along y in 2D. A bounded direction counts both walls; a periodic one does not repeat its end. */
  readonly shape: number | readonly number[];
}

/** Checked options. */
export interface NestedGrids {
  readonly shape: Shape;
  readonly basis: Basis;
  readonly levels: number;
  readonly periodic: readonly [boolean, boolean];
}

export const LEVEL_KEYS = ["basis", "levels", "periodic"];
const AXES = ["x", "y"] as const;

export function checkGrids(options: HierarchyOptions, moreKeys: readonly string[] = []): NestedGrids {
  checkKeys(options, ["shape", ...LEVEL_KEYS, ...moreKeys]);
  const { basis = "incremental", levels, periodic = false } = options;
  const sizes = typeof options.shape === "number" ? [options.shape] : options.shape;
  if (!Array.isArray(sizes) || ![1, 2].includes(sizes.length) || !sizes.every((n) => Number.isInteger(n) && n > 0)) {
    refuse("shape", "one or two positive integers", options.shape);
  }
  if (typeof basis !== "string" || !Object.hasOwn(BASES, basis))
    refuse("basis", `one of ${Object.keys(BASES).join(", ")}`, basis);
  checkInteger("levels", levels, 0);
  const wrapped = typeof periodic === "boolean" ? AXES.filter(() => periodic) : periodic;
  if (!Array.isArray(wrapped) || !wrapped.every((axis) => AXES.includes(axis))) {
    refuse("periodic", 'true, false or a list of "x" and "y"', periodic);
  }
  const shape: Shape = [sizes[0], sizes[1] ?? 1];
  // A direction of one point is no direction at all.
  const wraps = (axis: 0 | 1): boolean => shape[axis] > 1 && wrapped.includes(AXES[axis]);
  const grids: NestedGrids = { shape, basis, levels, periodic: [wraps(0), wraps(1)] };
  if (shape[0] > 1 || shape[1] === 1) checkHalving(grids, 0);
  if (shape[1] > 1) checkHalving(grids, 1);
  return grids;
}

function checkHalving({ shape, basis, levels, periodic }: NestedGrids, axis: 0 | 1): void {
  const n = shape[axis];
  const wall = periodic[axis] || basis === "wavelet" ? 0 : 1;
  const period = 2 ** levels;
  if (levels === 0 || (n > wall && (n - wall) % period === 0)) return;
  let most = 0;
  while (n > wall && (n - wall) % 2 ** (most + 1) === 0) most++;
  const below = Math.floor((n - wall) / period) * period + wall;
  const nearest = below > wall ? `${below} or ${below + period}` : `${wall + period}`;
  const kind = basis === "wavelet" ? "" : periodic[axis] ? "periodic " : "bounded ";
  const hint = wall > 0 && n % period === 0 ? ", or set periodic if the grid is" : "";
  throw new InputError(
    `shape: ${n} ${kind}points along ${AXES[axis]} halve ${most} times, and levels is ${levels}; ` +
      `take ${nearest} points, or fewer levels${hint}`,
  );
}
