import type { Range } from "../../case/expression/range.js";
import { InputError } from "../../errors.js";
import {
  type Box,
  DIRECTIONS,
  type Direction,
  describePoint,
  lengthOf,
  type Point,
  pointOn,
  type Shape,
} from "./shape.js";

/** Lines along each axis on which the winding of a polygon is checked. */
const CHECKED_LINES = 64;
/** Lengths under this share of a polygon's size are rounding. */
const ROUNDING = 1e-12;

/** The edges `first` to `end`, in a tree that halves them, so that a search visits few. */
interface Chain {
  readonly first: number;
  readonly end: number;
  readonly box: Box;
  readonly halves?: readonly [Chain, Chain];
}

function chainOf(ring: readonly Point[], first: number, end: number): Chain {
  if (end === first + 1) {
    const [a, b] = [ring[first], ring[end]];
    const range = (d: Direction): Range => [Math.min(a[d], b[d]), Math.max(a[d], b[d])];
    return { first, end, box: [range(0), range(1)] };
  }
  const middle = (first + end) >> 1;
  const [a, b] = [chainOf(ring, first, middle), chainOf(ring, middle, end)];
  const range = (d: Direction): Range => [Math.min(a.box[d][0], b.box[d][0]), Math.max(a.box[d][1], b.box[d][1])];
  return { first, end, box: [range(0), range(1)], halves: [a, b] };
}

/** Twice the area of the triangle abc; positive if it runs anticlockwise. */
const turn = (a: Point, b: Point, c: Point): number => (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);

const areApart = (a: Box, b: Box): boolean =>
  a[0][1] < b[0][0] || b[0][1] < a[0][0] || a[1][1] < b[1][0] || b[1][1] < a[1][0];

/** A closed polygon that may touch itself, as at a cusp, but not cross itself. */
export class Polygon implements Shape {
  readonly bounds: Box;
  /** The corners, with the first again at the end. */
  private readonly ring: readonly Point[];
  private readonly edges: Chain;
  private readonly rounding: number;

  constructor(
    key: string,
    readonly corners: readonly Point[],
  ) {
    const distinct = new Set<string>();
    for (let k = 0; k < corners.length && distinct.size < 3; k++) distinct.add(String(corners[k]));
    if (distinct.size < 3) {
      throw new InputError(`${key}: a polygon needs at least three different points, and this has ${distinct.size}.`);
    }
    this.ring = [...corners, corners[0]];
    this.edges = chainOf(this.ring, 0, corners.length);
    this.bounds = this.edges.box;
    const size = Math.max(...this.bounds.map(lengthOf));
    this.rounding = ROUNDING * Math.max(size, ...this.bounds.flat().map(Math.abs));

    const cure = "List the points in their order around the body.";
    const pair = this.findCrossing(this.edges, this.edges);
    if (pair) {
      const [one, other] = pair.map((k) => `from point ${k + 1} to ${((k + 1) % corners.length) + 1}`);
      throw new InputError(`${key}: the polygon crosses itself: the edge ${one} meets that ${other}. ${cure}`);
    }
    const twist = this.findTwist();
    if (twist)
      throw new InputError(`${key}: the polygon crosses itself, and loops around ${describePoint(twist)}. ${cure}`);
    const area = corners.reduce((sum, point, k) => sum + turn(corners[0], point, this.ring[k + 1]) / 2, 0);
    if (Math.abs(area) <= (this.rounding * size) / 100) {
      throw new InputError(`${key}: the polygon has no area. Give a plate some thickness; it may be far under a cell.`);
    }
  }

  stretches(along: Direction, level: number): Range[] {
    const crossings = this.crossings(along, level);
    return Array.from({ length: crossings.length / 2 }, (_, k) => [crossings[2 * k].at, crossings[2 * k + 1].at]);
  }

  /** Where the edges cross a line, in order, and in which sense. */
  private crossings(along: Direction, level: number): { at: number; sense: number }[] {
    const across = 1 - along;
    const found: { at: number; sense: number }[] = [];
    const visit = ({ first, box, halves }: Chain): void => {
      if (level < box[across][0] || level >= box[across][1]) return;
      for (const half of halves ?? []) visit(half);
      if (halves) return;
      const [a, b] = [this.ring[first], this.ring[first + 1]];
      const at = a[along] + ((level - a[across]) / (b[across] - a[across])) * (b[along] - a[along]);
      found.push({ at, sense: Math.sign(b[across] - a[across]) });
    };
    visit(this.edges);
    return found.sort((a, b) => a.at - b.at);
  }

  /** An edge of each chain that cross each other. */
  private findCrossing(a: Chain, b: Chain): [number, number] | undefined {
    if (a.first >= b.end - 1 || areApart(a.box, b.box)) return undefined;
    if (a.halves && a.end - a.first >= b.end - b.first) {
      return this.findCrossing(a.halves[0], b) ?? this.findCrossing(a.halves[1], b);
    }
    if (b.halves) return this.findCrossing(a, b.halves[0]) ?? this.findCrossing(a, b.halves[1]);
    return this.parts(a.first, b.first) && this.parts(b.first, a.first) ? [a.first, b.first] : undefined;
  }

  /** Whether the ends of the edge m lie clearly on either side of the edge k. */
  private parts(k: number, m: number): boolean {
    const { ring } = this;
    const one = turn(ring[k], ring[k + 1], ring[m]);
    const other = turn(ring[k], ring[k + 1], ring[m + 1]);
    if (one * other >= 0) return false;
    const length = Math.hypot(ring[k + 1][0] - ring[k][0], ring[k + 1][1] - ring[k][1]);
    return Math.min(Math.abs(one), Math.abs(other)) > this.rounding * length;
  }

  /** A point that is circled twice, or against the sense of the rest: the sign of a crossing right at a corner. */
  private findTwist(): Point | undefined {
    for (const along of DIRECTIONS) {
      const range = this.bounds[1 - along];
      let sense = 0;
      for (let line = 0.5; line < CHECKED_LINES; line++) {
        const level = range[0] + (line / CHECKED_LINES) * lengthOf(range);
        const crossings = this.crossings(along, level);
        for (let k = 0, winding = 0; k + 1 < crossings.length; k++) {
          const [from, to] = [crossings[k].at, crossings[k + 1].at];
          winding += crossings[k].sense;
          if (winding === 0 || to - from < 1e3 * this.rounding) continue;
          sense ||= Math.sign(winding);
          if (winding !== sense) return pointOn(along, level, (from + to) / 2);
        }
      }
    }
    return undefined;
  }
}
