import type { Scalars } from "../../backend/kernel.js";
import type { Axis } from "../../grid/axis.js";
import { axesOf, type Grid } from "../../grid/grid.js";

export function sumOverAxes(grid: Grid, term: (axis: Axis) => number): number {
  return axesOf(grid).reduce((sum, name) => sum + term(grid[name]), 0);
}

/** The wave number of the longest wave that is not flat. */
export function lowestWaveNumber(grid: Grid): number {
  return Math.min(...axesOf(grid).map((name) => ((grid[name].periodic ? 2 : 1) * Math.PI) / grid[name].length));
}

/** The nodes along each axis, and one over their spacing. */
export const NODE_SCALARS = {
  nx: "i32",
  ny: "i32",
  perX: "f32",
  perY: "f32",
  WALLS_X: "flag",
  WALLS_Y: "flag",
} as const;

export function nodeScalars({ x, y }: Grid): Scalars<typeof NODE_SCALARS> {
  const [nx, ny] = [x, y].map(({ cells, periodic }) => (periodic ? cells : cells + 1));
  return { nx, ny, perX: 1 / x.spacing, perY: 1 / y.spacing, WALLS_X: !x.periodic, WALLS_Y: !y.periodic };
}
