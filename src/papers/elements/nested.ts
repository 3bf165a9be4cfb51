// The nested triangulations of a case's grid.
import type { Axis, Line } from "../../grid/axis.js";
import { type Grid, halvings, type Layout } from "../../grid/grid.js";
import { Mesh } from "./mesh.js";

/** The cells along an axis of the coarsest mesh T₀ (Calgaro 1996, part I, 1.6), unless that leaves under two levels. */
const COARSEST_CELLS = 16;

/** The levels between T₀ and the finest mesh. */
export function levelsOf(grid: Grid): number {
  return Math.max(halvings(grid, COARSEST_CELLS), Math.min(2, halvings(grid, 2)));
}

/** The finest mesh. T₀ follows `grid.stretch`, and each level cuts every triangle into four similar ones. */
export function meshOf(grid: Grid): Mesh {
  const parts = 2 ** levelsOf(grid);
  const subdivide = ({ edges, stretch }: Axis): Float64Array =>
    edges.map((edge, i) => {
      const first = i - (i % parts);
      if (i === first || stretch === 0) return edge;
      return edges[first] + ((edges[first + parts] - edges[first]) * (i - first)) / parts;
    });
  return new Mesh(subdivide(grid.x), subdivide(grid.y));
}

/** The nodes of a mesh on a grid's rectangle. */
export function nodesOf(grid: Grid, { x, y }: Mesh): Layout {
  const line = (axis: Axis, points: Float64Array): Line => ({
    axis: axis.withCells(points.length - 1),
    placement: "nodes",
    points,
    weights: points.map((at, i) => ((points[i + 1] ?? at) - (points[i - 1] ?? at)) / 2),
  });
  return { x: line(grid.x, x), y: line(grid.y, y), shape: [x.length, y.length] };
}
