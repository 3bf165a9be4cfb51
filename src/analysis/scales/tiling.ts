import type { Line } from "../../grid/axis.js";
import type { Layout } from "../../grid/grid.js";

/** Mean squares, by tile. */
export type Means = Float64Array;

/** The weight that one point of a line has in the mean over one tile. */
interface Share {
  readonly point: number;
  readonly tile: number;
  readonly weight: number;
}

/** Each point stands for an interval, which is shared among the tiles that it overlaps. */
function sharesOf({ axis, placement, weights }: Line, count: number, fade?: ArrayLike<number>): Share[] {
  const shares: Share[] = [];
  const inTiles = (length: number): number => (length * count) / axis.length;
  let from = axis.periodic && placement === "nodes" ? -inTiles(weights[0]) / 2 : 0;
  for (const [point, length] of weights.entries()) {
    const to = from + inTiles(length);
    const factor = fade && length > 0 ? (fade[point] * axis.length) / length : 1;
    for (let tile = Math.floor(from); tile < to; tile++) {
      const overlap = Math.min(to, tile + 1) - Math.max(from, tile);
      if (overlap > 1e-9) shares.push({ point, tile: (tile + count) % count, weight: factor * overlap });
    }
    from = to;
  }
  return shares;
}

/** Takes means of functions on each tile of an even split of the domain. Tiles are numbered with x fastest. */
export class Tiling {
  private readonly shares: Share[][];

  /** `meanWeights` replaces the weights of a plain mean along a line. */
  constructor(
    private readonly layout: Layout,
    private readonly split: readonly number[],
    meanWeights?: (line: Line) => ArrayLike<number>,
  ) {
    this.shares = [layout.x, layout.y].map((line, k) => sharesOf(line, split[k], meanWeights?.(line)));
  }

  /**
   * The mean squares on each tile of scale (parts − earlier), summed over the parts. They are added to `sums`,
   * if it is given.
   */
  means(parts: readonly ArrayLike<number>[], earlier?: readonly ArrayLike<number>[], scale = 1, sums?: Means): Means {
    const [columns, rows] = this.shares;
    const count = this.split[0] * this.split[1];
    const squares = sums ?? new Float64Array(count);
    for (const [c, values] of parts.entries()) {
      const before = earlier?.[c];
      for (const row of rows) {
        const start = row.point * this.layout.shape[0];
        const first = row.tile * this.split[0];
        for (const { point, tile, weight } of columns) {
          const size = scale * (values[start + point] - (before ? before[start + point] : 0));
          squares[first + tile] += row.weight * weight * size * size;
        }
      }
    }
    return squares;
  }
}

/** The rms on one tile, or without `tile` on the whole domain. */
export function sizeOf(squares: Means, tile?: number): number {
  return Math.sqrt(tile === undefined ? mean(squares) : squares[tile]);
}

export function mean(values: ArrayLike<number>): number {
  return Array.from(values).reduce((sum, value) => sum + value, 0) / values.length;
}
