import type { Axis } from "../../grid/axis.js";
import { axesOf, type Grid } from "../../grid/grid.js";

export function sumOverAxes(grid: Grid, term: (axis: Axis) => number): number {
  return axesOf(grid).reduce((sum, name) => sum + term(grid[name]), 0);
}

/** The wave number of the longest wave that is not flat. */
export function lowestWaveNumber(grid: Grid): number {
  return Math.min(...axesOf(grid).map((name) => ((grid[name].periodic ? 2 : 1) * Math.PI) / grid[name].length));
}
