// `output.cells`: the means of a field over the cells of a coarser grid.
import { along } from "../../case/resolved.js";
import type { Case } from "../../case/schema/index.js";
import { InputError } from "../../errors.js";
import type { Axis } from "../../grid/axis.js";
import { axesOf, type FieldData, type Grid } from "../../grid/grid.js";
import { resample } from "../../grid/interpolate.js";

/** For each result, the values that make it up and their weights. */
type Weights = readonly (readonly (readonly [index: number, weight: number])[])[];

/** The grid of the frames, if it is not the run's own. It is stretched as that is. */
export function frameGridOf({ output }: Case, grid: Grid): Grid | undefined {
  const cells = output?.cells;
  if (cells === undefined) return undefined;
  const own = axesOf(grid).map((name) => grid[name].cells);
  if ([cells].flat().length > own.length || own.some((count, k) => along(cells, k as 0 | 1) > count)) {
    throw new InputError(
      `output.cells: frames can have no more cells than the grid, which has [${own.join(", ")}], got ${JSON.stringify(cells)}.`,
    );
  }
  const y = grid.dimensions === 2 ? grid.y.withCells(along(cells, 1)) : grid.y;
  return { ...grid, x: grid.x.withCells(along(cells, 0)), y };
}

/**
 * The points at which a field gives its mean over each cell, and those of each cell, which count alike: the two ends
 * if it lives on nodes, else the centre, and Gauss's two points where the scheme is of higher order.
 */
function quadratureOf(axis: Axis, own: Float64Array, isHighOrder: boolean): [Float64Array, (cell: number) => number[]] {
  const centres = axis.line("cells").points;
  if (axis.cells === 1) return [own, () => [0]];
  if (isHighOrder) {
    const gauss = (k: number): number => centres[k >> 1] + ((k % 2) - 0.5) * (axis.widths[k >> 1] / Math.sqrt(3));
    return [Float64Array.from({ length: 2 * axis.cells }, (_, k) => gauss(k)), (cell) => [2 * cell, 2 * cell + 1]];
  }
  return own.includes(axis.edges[1]) ? [axis.edges, (cell) => [cell, cell + 1]] : [centres, (cell) => [cell]];
}

/** The mean over each coarse cell, from the fine cells' means. A fine cell that is cut is taken to have a slope. */
function overlaps(fine: Axis, coarse: Axis): Weights {
  const { edges, widths, cells } = fine;
  const centres = fine.line("cells").points;
  let first = 0;
  return Array.from(coarse.widths, (width, k) => {
    const [low, high] = [coarse.edges[k], coarse.edges[k + 1]];
    const weights: [number, number][] = [];
    while (edges[first + 1] <= low) first++;
    for (let i = first; i < cells && edges[i] < high; i++) {
      const [from, to] = [Math.max(low, edges[i]), Math.min(high, edges[i + 1])];
      const [part, share] = [(to - from) / widths[i], (to - from) / width];
      if (part < 1e-9) continue;
      weights.push([i, share]);
      if (part > 1 - 1e-9) continue;
      const [left, right] = [Math.max(0, i - 1), Math.min(cells - 1, i + 1)];
      const tilt = (share * ((from + to) / 2 - centres[i])) / (centres[right] - centres[left]);
      weights.push([right, tilt], [left, -tilt]);
    }
    return weights;
  });
}

/** The field's mean over each cell of `coarse`, with x varying fastest. Its mean over the domain is kept. */
export function coarsen(field: FieldData, fine: Grid, coarse: Grid): Float64Array {
  const [[xs, columns], [ys, rows]] = (["x", "y"] as const).map((name): [Float64Array, Weights] => {
    const [points, pointsOf] = quadratureOf(fine[name], field[name], field.order !== undefined);
    const spread = ([cell, weight]: readonly [number, number]): [number, number][] =>
      pointsOf(cell).map((index, _, { length }) => [index, weight / length]);
    return [points, overlaps(fine[name], coarse[name]).map((weights) => weights.flatMap(spread))];
  });
  const values = resample(field, xs, ys);
  const [result, row] = [new Float64Array(columns.length * rows.length), new Float64Array(xs.length)];
  for (const [j, weights] of rows.entries()) {
    row.fill(0);
    for (const [index, weight] of weights) {
      for (let i = 0; i < row.length; i++) row[i] += weight * values[index * row.length + i];
    }
    for (const [i, column] of columns.entries()) {
      result[j * columns.length + i] = column.reduce((sum, [index, weight]) => sum + weight * row[index], 0);
    }
  }
  return result;
}
