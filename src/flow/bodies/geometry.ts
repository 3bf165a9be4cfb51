// Where bodies lie on one grid. It serves any layout: the components of the velocity, or a scalar.
import type { Range } from "../../case/expression/range.js";
import type { Axis, Line } from "../../grid/axis.js";
import type { Grid, Layout } from "../../grid/grid.js";
import type { Body } from "./body.js";
import { countBelow, DIRECTIONS, type Direction, overlap, type Point, pointOn } from "./shape.js";

/** A body is grown by this share of the box, so that what lies right on its surface is inside, whatever the rounding. */
const MARGIN = 1e-9;

/** A body, or its image beyond a periodic edge. The body's formulas and centroid apply to a point less `shift`. */
export interface Part {
  readonly body: Body;
  readonly shift: Point;
}

/** A stretch of a grid line that lies in a body. */
export interface Span {
  readonly from: number;
  readonly to: number;
  /** An index into `parts`. */
  readonly part: number;
}

/** The link from a point in the fluid to its neighbour, where a surface lies between the two. */
export interface Link {
  readonly point: number;
  readonly neighbour: number;
  readonly along: Direction;
  /** −1 towards the lower neighbour, 1 towards the upper. */
  readonly side: number;
  /** θ: the distance to the surface over that to the neighbour. It may be tiny. */
  readonly share: number;
  readonly part: number;
  /** Where it meets the surface. */
  readonly at: Point;
}

/** The bodies on one layout. Points are numbered with x varying fastest. */
export interface Cuts {
  /** For each point, the part that it lies in, or −1. */
  readonly inside: Int32Array;
  readonly links: readonly Link[];
}

/** Puts the spans of a line in order, and leaves what two of them share to the one that starts first. */
function disjoint(spans: Span[]): Span[] {
  const result: Span[] = [];
  for (const span of spans.sort((a, b) => a.from - b.from)) {
    const last = result.at(-1);
    if (!last || span.from > last.to) result.push(span);
    else if (span.to <= last.to) continue;
    else if (span.part === last.part) result[result.length - 1] = { ...last, to: span.to };
    else result.push({ ...span, from: last.to });
  }
  return result;
}

/** The first of a line's spans that meets a range. */
export function spanOver(spans: readonly Span[], a: number, b = a): Span | undefined {
  let [low, high] = [0, spans.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (spans[middle].to < Math.min(a, b)) low = middle + 1;
    else high = middle;
  }
  return spans[low]?.from <= Math.max(a, b) ? spans[low] : undefined;
}

export class Geometry {
  readonly parts: readonly Part[];
  readonly axes: readonly Axis[];
  private readonly scans = new Map<string, Span[][]>();

  constructor(
    readonly bodies: readonly Body[],
    readonly grid: Grid,
  ) {
    this.parts = bodies.flatMap((body) => body.shifts.map((shift) => ({ body, shift })));
    this.axes = [grid.x, grid.y];
  }

  /** The spans of the lines that run `along`, one line through each point of `levels`. */
  spans(along: Direction, levels: Line): readonly (readonly Span[])[] {
    const key = `${along} ${levels.placement} ${levels.points.length}`;
    const lines = this.scans.get(key) ?? this.scan(along, levels.points);
    this.scans.set(key, lines);
    return lines;
  }

  /** A point of the box in the coordinates of a part's body. */
  unshift(part: number, [x, y]: Point): Point {
    const { shift } = this.parts[part];
    return [x - shift[0], y - shift[1]];
  }

  cuts({ x, y, shape }: Layout): Cuts {
    const inside = new Int32Array(shape[0] * shape[1]).fill(-1);
    const links = new Map<number, Link>();
    for (const along of DIRECTIONS) {
      const [{ points, axis }, levels] = along === 0 ? [x, y] : [y, x];
      const n = points.length;
      for (const [m, spans] of this.spans(along, levels).entries()) {
        const index = (i: number): number => (along === 0 ? m * n + ((i + n) % n) : ((i + n) % n) * shape[0] + m);
        const coordinate = (i: number): number => points[(i + n) % n] + Math.floor(i / n) * axis.length;
        const cut = (i: number, side: number, at: number, part: number): void => {
          if (!axis.periodic && (Math.min(i, i + side) < 0 || Math.max(i, i + side) >= n)) return;
          const share = (at - coordinate(i)) / (coordinate(i + side) - coordinate(i));
          const key = 4 * index(i) + 2 * along + Number(side > 0);
          if (share >= (links.get(key)?.share ?? Infinity)) return;
          const ends = { point: index(i), neighbour: index(i + side) };
          links.set(key, { ...ends, along, side, share, part, at: pointOn(along, levels.points[m], at) });
        };
        for (const { from, to, part } of spans) {
          let i = countBelow(points, from);
          cut(i - 1, 1, from, part);
          for (; i < n && points[i] <= to; i++) if (inside[index(i)] < 0) inside[index(i)] = part;
          cut(i, -1, to, part);
        }
      }
    }
    return { inside, links: [...links.values()].filter(({ point }) => inside[point] < 0) };
  }

  private scan(along: Direction, levels: Float64Array): Span[][] {
    const across = 1 - along;
    const [reach, margin] = [along, across].map((d) => MARGIN * this.axes[d].length);
    const lines = Array.from(levels, (): Span[] => []);
    for (const [part, { body, shift }] of this.parts.entries()) {
      const [low, high] = body.shape.bounds[across].map((end) => end + shift[across]);
      for (let m = countBelow(levels, low - margin); levels[m] <= high + margin; m++) {
        const level = levels[m] - shift[across];
        for (const stretch of [-margin, margin].flatMap((offset) => body.shape.stretches(along, level + offset))) {
          const grown: Range = [stretch[0] + shift[along] - reach, stretch[1] + shift[along] + reach];
          const [from, to] = overlap(grown, this.axes[along].extent);
          if (from <= to) lines[m].push({ from, to, part });
        }
      }
    }
    return lines.map(disjoint);
  }
}
