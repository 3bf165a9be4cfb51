// Streamlines and arrows, in the pixels of a box. The element draws the same ones.
import type { FieldData } from "../../grid/grid.js";
import { edgesOf, onLattice } from "./lattice.js";
import type { Range } from "./layout.js";
import type { Box, Path, Point } from "./marks.js";

/** The velocity at a pixel, with y downwards. It is zero outside the box. */
export type Flow = (x: number, y: number) => Point;

/** Below this share of the largest speed, the direction of a flow is rounding. */
const STILL = 1e-7;

/** Interpolates linearly between points that are `spacing` pixels apart. `isSolid` takes a pixel. */
export function flowIn(
  { left, top, width, height }: Box,
  [xs, [bottom, topmost]]: readonly Range[],
  velocity: readonly FieldData[],
  spacing: number,
  isSolid: (x: number, y: number) => boolean = () => false,
): Flow {
  const [columns, rows] = [Math.ceil(width / spacing), Math.ceil(height / spacing)];
  const [u, v] = velocity.map((field) => onLattice(field, edgesOf(xs, columns), edgesOf([topmost, bottom], rows)));
  const least = STILL * u.reduce((most, value, k) => Math.max(most, Math.abs(value), Math.abs(v[k])), 0);
  return (x, y) => {
    const p = ((x - left) * columns) / width;
    const q = ((y - top) * rows) / height;
    if (!(p >= 0 && q >= 0 && p < columns && q < rows) || isSolid(x, y)) return [0, 0];
    const k = Math.floor(q) * (columns + 1) + Math.floor(p);
    const mix = (f: Float64Array, at: number): number => f[at] + (p % 1) * (f[at + 1] - f[at]);
    const along = (1 - (q % 1)) * mix(u, k) + (q % 1) * mix(u, k + columns + 1);
    const up = (1 - (q % 1)) * mix(v, k) + (q % 1) * mix(v, k + columns + 1);
    return Math.abs(along) + Math.abs(up) > least ? [along, -up] : [0, 0];
  };
}

/** One step of a given length along a flow, by the midpoint rule. Nothing where the flow stops or turns back. */
function advance(flow: Flow, [x, y]: Point, length: number): Point | undefined {
  const [u, v] = flow(x, y);
  const half = length / 2 / Math.sqrt(u * u + v * v);
  const [a, b] = flow(x + half * u, y + half * v);
  const whole = length / Math.sqrt(a * a + b * b);
  return u * a + v * b > 0 ? [x + whole * a, y + whole * b] : undefined;
}

/** The points of the lines so far, in square bins. */
class Crowd {
  private readonly bins = new Map<number, Point[]>();

  constructor(private readonly side: number) {}

  private key(x: number, y: number): number {
    return Math.floor(y / this.side) * 4096 + Math.floor(x / this.side);
  }

  add(point: Point): void {
    const key = this.key(...point);
    if (!this.bins.get(key)?.push(point)) this.bins.set(key, [point]);
  }

  /** `distance` is a bin's side at most. */
  isNear([x, y]: Point, distance: number): boolean {
    for (let k = 0; k < 9; k++) {
      const bin = this.bins.get(this.key(x + ((k % 3) - 1) * this.side, y + (Math.floor(k / 3) - 1) * this.side));
      if (bin?.some((point) => (point[0] - x) ** 2 + (point[1] - y) ** 2 < distance * distance)) return true;
    }
    return false;
  }
}

/**
 * Lines along a flow, each in its direction, about `gap` pixels apart whatever the speed. A line starts a gap away from
 * all others, and ends where it comes close to one or to itself.
 */
export function streamlines(flow: Flow, { left, top, width, height }: Box, gap: number): Path[] {
  const [crowd, lines, step] = [new Crowd(gap), [] as Path[], gap / 10];
  const trace = (seed: Point, length: number, own: Crowd): { points: Point[]; isClosed: boolean } => {
    const points: Point[] = [];
    // A line does not meet its last few points.
    const lag = 6;
    for (let point = advance(flow, seed, length); point; point = advance(flow, point, length)) {
      if (crowd.isNear(point, 0.3 * gap)) break;
      if (points.length > lag && Math.hypot(point[0] - seed[0], point[1] - seed[1]) < step) {
        return { points: [...points, seed], isClosed: true };
      }
      if (own.isNear(point, 0.55 * step) && points.length > lag) break;
      if (points.push(point) > lag) own.add(points[points.length - 1 - lag]);
    }
    return { points, isClosed: false };
  };
  const seeds: Point[] = [];
  for (let x = gap / 4; x < width; x += gap / 3) {
    for (let y = Math.min(gap / 4, height / 2); y < height; y += gap / 3) seeds.push([left + x, top + y]);
  }
  for (const seed of seeds) {
    if (crowd.isNear(seed, 0.9 * gap)) continue;
    const own = new Crowd(step);
    const ahead = trace(seed, step, own);
    const line = [...(ahead.isClosed ? [] : trace(seed, -step, own).points.reverse()), seed, ...ahead.points];
    if (line.length * step < 1.5 * gap) continue;
    for (const point of line) crowd.add(point);
    lines.push(line);
  }
  return lines;
}

/** A triangle with its tip at `tip`, which points away from `tail`. */
export function arrowHead([x0, y0]: Point, [x, y]: Point, size: number): Path {
  const scale = size / Math.hypot(x - x0, y - y0);
  const [dx, dy] = [scale * (x - x0), scale * (y - y0)];
  return [[x, y], ...[0.38, -0.38].map((side): Point => [x - dx - side * dy, y - dy + side * dx])];
}

/** Arrows about the middles of squares of side `gap`. At the speed `unit`, one is as long as that side. */
export function arrows(flow: Flow, { left, top, width, height }: Box, gap: number, unit: number): Path[] {
  const [columns, rows] = [width, height].map((side) => Math.max(1, Math.round(side / gap)));
  return Array.from({ length: columns * rows }, (_, k): Path => {
    const [x, y] = [
      left + (((k % columns) + 0.5) * width) / columns,
      top + ((Math.floor(k / columns) + 0.5) * height) / rows,
    ];
    const [dx, dy] = flow(x, y).map((speed) => (speed * gap) / unit / 2);
    return [-1, 1].map((end): Point => [x + end * dx, y + end * dy]);
  }).filter(([[x0, y0], [x, y]]) => Math.hypot(x - x0, y - y0) >= 1);
}
