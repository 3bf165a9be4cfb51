// The region where a formula is negative. Sampling would step over a thin plate, so it is searched by bisection with
// bounds on the formula, which also passes over empty space at once.
import { type Range, rangeOf } from "../../case/expression/range.js";
import { type Expression, evaluate } from "../../case/expression/tree.js";
import { type Box, type Direction, lengthOf, type Point, type Shape } from "./shape.js";

/** A search for a sliver, in a piece whose ends are both outside, halves it this often and takes so many tries. */
const SLIVER_HALVINGS = 32;
const SLIVER_TRIES = 96;
/** A crossing is found to this share of a piece. */
const ROOT_SHARE = 2 ** -32;

/** Lines that lie nearer than this share of the resolution are the same. */
const SAME_LINE = 1e-10;

const middleOf = ([from, to]: Range): number => (from + to) / 2;
const halvesOf = (range: Range): [Range, Range] => [
  [range[0], middleOf(range)],
  [middleOf(range), range[1]],
];

/** Where f stops being negative, by the Illinois method. It bisects where that stalls, as at a jump. */
function rootOf(f: (at: number) => number, inside: number, outside: number): number {
  let [a, b, atA, atB, last] = [inside, outside, f(inside), f(outside), 0];
  const least = Math.max(ROOT_SHARE * Math.abs(b - a), 4 * Number.EPSILON * Math.abs(a));
  for (let k = 0; Math.abs(b - a) > 2 * least; k++) {
    const margin = least / Math.abs(b - a);
    const share = k < 8 && atB - atA < Infinity ? atA / (atA - atB) : 0.5;
    const at = a + (b - a) * Math.min(Math.max(share, margin), 1 - margin);
    const value = f(at);
    if (value < 0) [a, atA, atB, last] = [at, value, last < 0 ? atB / 2 : atB, -1];
    else [b, atB, atA, last] = [at, value, last > 0 ? atA / 2 : atA, 1];
  }
  return (a + b) / 2;
}

export class Formula implements Shape {
  /** Empty, with its ends the wrong way round, if there is no such region. */
  readonly bounds: Box;
  private readonly known = [new Map<number, Range[]>(), new Map<number, Range[]>()];
  private readonly range: (x: Range, y: Range) => Range;

  /** The region is cut off at `window`. Gaps in it that are narrower than `resolution` along x or y may be missed. */
  constructor(
    private readonly expression: Expression,
    window: Box,
    private readonly resolution: Point,
  ) {
    this.range = rangeOf(expression);
    const bounds = [0, 1].map(() => [Infinity, -Infinity]);
    const visit = (x: Range, y: Range): void => {
      if (x[0] >= bounds[0][0] && x[1] <= bounds[0][1] && y[0] >= bounds[1][0] && y[1] <= bounds[1][1]) return;
      const [least, most] = this.range(x, y);
      if (least >= 0) return;
      const [wide, tall] = [lengthOf(x) / resolution[0], lengthOf(y) / resolution[1]];
      if (most < 0 || Math.max(wide, tall) <= 1) {
        for (const [d, [from, to]] of [x, y].entries()) {
          bounds[d] = [Math.min(bounds[d][0], from), Math.max(bounds[d][1], to)];
        }
      } else if (wide > tall) for (const half of halvesOf(x)) visit(half, y);
      else for (const half of halvesOf(y)) visit(x, half);
    };
    visit(...window);
    this.bounds = bounds as unknown as Box;
  }

  /** Most lines of a coarse grid are lines of the finest, up to rounding, so what is found is kept. */
  stretches(along: Direction, level: number): Range[] {
    const key = Math.round(level / (SAME_LINE * this.resolution[1 - along]));
    const found = this.known[along].get(key) ?? this.search(along, level);
    this.known[along].set(key, found);
    return found;
  }

  private search(along: Direction, level: number): Range[] {
    const { expression } = this;
    const line: Range = [level, level];
    const rangeOver = (piece: Range): Range => (along === 0 ? this.range(piece, line) : this.range(line, piece));
    const valueAt = (at: number): number =>
      along === 0 ? evaluate(expression, at, level, 0) : evaluate(expression, level, at, 0);
    const isInside = (at: number): boolean => valueAt(at) < 0;
    const surface = (inside: number, outside: number): number => rootOf(valueAt, inside, outside);

    let tries = 0;
    const sliverIn = (piece: Range, halvings: number): number | undefined => {
      if (isInside(middleOf(piece))) return middleOf(piece);
      if (halvings === 0 || --tries < 0) return undefined;
      const halves = halvesOf(piece).map((half) => ({ half, least: rangeOver(half)[0] }));
      if (halves[1].least < halves[0].least) halves.reverse();
      const [first, second] = halves;
      return (
        (first.least < 0 ? sliverIn(first.half, halvings - 1) : undefined) ??
        (second.least < 0 ? sliverIn(second.half, halvings - 1) : undefined)
      );
    };

    const found: [number, number][] = [];
    const add = (from: number, to: number): void => {
      const last = found.at(-1);
      if (last?.[1] === from) last[1] = to;
      else found.push([from, to]);
    };
    const visit = (piece: Range): void => {
      const [least, most] = rangeOver(piece);
      if (least >= 0) return;
      const [from, to] = piece;
      // Where a formula is not a number, as a root of less than 0, is outside. The bounds say nothing of that.
      const [starts, ends] = [isInside(from), isInside(to)];
      const isShort = to - from <= this.resolution[along];
      if (starts && ends && (most < 0 || isShort)) add(from, to);
      else if (!isShort) halvesOf(piece).forEach(visit);
      else if (starts) add(from, surface(from, to));
      else if (ends) add(surface(to, from), to);
      else {
        tries = SLIVER_TRIES;
        const inside = sliverIn(piece, SLIVER_HALVINGS);
        if (inside !== undefined) add(surface(inside, from), surface(inside, to));
      }
    };
    const [low, high] = this.bounds[1 - along];
    if (level >= low && level <= high) visit(this.bounds[along]);
    return found;
  }
}
