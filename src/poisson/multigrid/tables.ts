// The host's float64 tables for the kernels of the multigrid solver.

import { type Axis, secondDifference } from "../../grid/axis.js";
import type { CellAxis } from "../solver.js";

/** The lower and the upper coefficient of each cell, in turn. */
export function stencilOf({ axis, open }: CellAxis): number[] {
  const { lower, upper } = secondDifference(axis.line("cells"));
  const last = axis.cells - 1;
  if (open[0]) lower[0] = 2 / axis.widths[0] ** 2;
  if (open[1]) upper[last] = 2 / axis.widths[last] ** 2;
  return Array.from(lower).flatMap((value, i) => [value, upper[i]]);
}

/** For each coarse cell, the first fine cell under it and the shares of three; and the most that any cell needs. */
export function overlapsOf(fine: Axis, coarse: Axis): { table: number[]; taps: number } {
  let taps = 1;
  const table = Array.from(coarse.widths).flatMap((_, i) => {
    // Both axes divide one map into equal parts, so which cells overlap is a matter of integers.
    const first = Math.floor((i * fine.cells) / coarse.cells);
    const count = Math.ceil(((i + 1) * fine.cells) / coarse.cells) - first;
    const [low, high] = [coarse.edges[i], coarse.edges[i + 1]];
    const share = (k: number): number =>
      k < count ? (Math.min(high, fine.edges[first + k + 1]) - Math.max(low, fine.edges[first + k])) / (high - low) : 0;
    taps = Math.max(taps, count);
    return [first, share(0), share(1), share(2)];
  });
  return { table, taps };
}

/** For each fine cell, the coarse cell below it and the weights of that cell and of the next. */
export function neighboursOf(fine: Axis, { axis, open }: CellAxis): number[] {
  const centres = axis.line("cells").points;
  const last = axis.cells - 1;
  let below = -1;
  return Array.from(fine.line("cells").points).flatMap((at) => {
    while (below < last && centres[below + 1] <= at) below++;
    if (axis.periodic || (below >= 0 && below < last)) {
      const low = centres[below] ?? centres[0] - axis.spacing;
      const share = (at - low) / ((centres[below + 1] ?? low + axis.spacing) - low);
      return [below < 0 ? last : below, 1 - share, share];
    }
    const [end, cell] = below < 0 ? [0, 0] : [1, last];
    return [cell, open[end] ? (at - axis.extent[end]) / (centres[cell] - axis.extent[end]) : 1, 0];
  });
}

/** The bands of A on every line along one axis, line after line. What couples the lines stays on the diagonal. */
export function lineBands(along: CellAxis, across: CellAxis): Float64Array[] {
  const [own, other] = [stencilOf(along), stencilOf(across)];
  const { cells, periodic } = along.axis;
  const band = (entry: (i: number, line: number) => number): Float64Array =>
    new Float64Array(cells * across.axis.cells).map((_, k) => entry(k % cells, Math.floor(k / cells)));
  return [
    band((i) => (periodic || i > 0 ? own[2 * i] : 0)),
    band((i, line) => -(own[2 * i] + own[2 * i + 1] + other[2 * line] + other[2 * line + 1])),
    band((i) => (periodic || i < cells - 1 ? own[2 * i + 1] : 0)),
  ];
}
