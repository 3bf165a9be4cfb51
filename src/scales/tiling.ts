import type { Line } from "../grid/axis.js";
import type { Layout } from "../grid/grid.js";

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

/** The mean square of functions on each tile of an even split of the domain. Tiles are numbered with x fastest. */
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

  /** Adds the mean of (scale (values − earlier))² on each tile to `squares`. */
  addSquares(squares: Float64Array, values: ArrayLike<number>, earlier?: ArrayLike<number>, scale = 1): void {
    const [columns, rows] = this.shares;
    for (const row of rows) {
      const start = row.point * this.layout.shape[0];
      const first = row.tile * this.split[0];
      for (const { point, tile, weight } of columns) {
        const value = scale * (values[start + point] - (earlier ? earlier[start + point] : 0));
        squares[first + tile] += row.weight * weight * value * value;
      }
    }
  }
}

export function mean(values: ArrayLike<number>): number {
  return Array.from(values).reduce((sum, value) => sum + value, 0) / values.length;
}
