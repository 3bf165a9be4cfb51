import type { CellAxis } from "../solver.js";

/**
 * The second difference along an axis, times the cells' widths, as a chain of conductances:
 *
 *     widths[j] (Δx)[j] = links[j − 1] (x[j − 1] − x[j]) + links[j] (x[j + 1] − x[j]) − leaks[j] x[j]
 *
 * The last link closes a periodic axis, and is otherwise 0. Elimination in this form only adds positive numbers, so
 * the longest waves keep their accuracy where a diagonal entry, −2 − λ h², would round λ away.
 */
export interface Chain {
  readonly widths: Float64Array;
  readonly links: Float64Array;
  /** The conductance to an open end. */
  readonly leaks: Float64Array;
}

export function chainOf({ axis, open }: CellAxis): Chain {
  const { widths, cells, periodic } = axis;
  const links = widths.map((width, j) => (periodic || j < cells - 1 ? 2 / (width + axis.width(j + 1)) : 0));
  const leaks = new Float64Array(cells);
  if (open[0]) leaks[0] += 2 / widths[0];
  if (open[1]) leaks[cells - 1] += 2 / widths[cells - 1];
  return { widths, links, leaks };
}
