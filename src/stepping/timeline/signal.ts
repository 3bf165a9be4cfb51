import { OPERATORS } from "../../case/expression/functions.js";
import type { Range } from "../../case/expression/range.js";
import { dependsOn, type Expression, evaluate } from "../../case/expression/tree.js";
import type { Grid } from "../../grid/grid.js";
import { type Box, boundsOf, largestOf } from "./bounds.js";
import { type Found, find, type Point, type Search, WITHIN } from "./search.js";

/** The briefest feature that is looked for, as a share of the time at which it comes. */
const BRIEFEST = 2 ** -40;
/** A term that is under this share of its whole expression is followed only as closely as one of that size. */
export const NEGLIGIBLE = 1e-3;

/** The steps in a block, and the most verdicts on blocks that are kept. */
const [BLOCK, MOST_VERDICTS] = [256, 4096];

const SUMS = [OPERATORS.get("+"), OPERATORS.get("-")];

function termsOf(expression: Expression): Expression[] {
  if (!dependsOn(expression, "t")) return [];
  return expression.kind === "call" && SUMS.includes(expression.builtin)
    ? expression.args.flatMap(termsOf)
    : [expression];
}

/** An expression that changes in time, on the part of the grid where it acts, in a run that lasts until `end`. */
export class Signal {
  private known: { size: number; terms: { term: Expression; swing: number }[] } | undefined;

  private readonly verdicts = new Map<string, number>();

  constructor(
    readonly key: string,
    readonly expression: Expression,
    readonly region: Omit<Box, "t">,
    private readonly grid: Grid,
    private readonly end: number,
  ) {}

  /** Its size within some times, to a factor of 2, if that is over `least`. What lasts less than dt may be missed. */
  largest(times: Range, least: number, dt: number): number | undefined {
    const around = this.overBlocks("size", times, dt, (block, step) => this.searchLargest(block, 0, step) ?? 0);
    return around > least ? this.searchLargest(times, least, dt) : undefined;
  }

  private searchLargest(times: Range, least: number, dt = 0): number | undefined {
    const { expression } = this;
    const bound = (box: Box): number => largestOf(boundsOf(expression, box).range);
    const value = ({ x, y, t }: Point): number => Math.abs(evaluate(expression, x, y, t));
    return find({ ...this.over(expression, times, dt), bound, value, least }, "largest")?.value;
  }

  /** Whether it stays within `change` of its first values, and within a negligible share of its size. */
  staysWithin(times: Range, change: number): boolean {
    return !this.departure(this.expression, times, Math.min(change, NEGLIGIBLE * this.scales.size), "any");
  }

  /**
   * A time at which one of its terms turns by more than `angle` in a step of dt, if there is one. A front that moves by
   * less than a cell a step does not count, however sharp: the grid follows it no better.
   */
  sharpTurn(times: Range, dt: number, angle: number): number | undefined {
    const turns = (block: Range, step: number): number => Number(this.searchTurn(block, step, angle) !== undefined);
    return this.overBlocks(`turn ${angle}`, times, dt, turns) > 0 ? this.searchTurn(times, dt, angle) : undefined;
  }

  /**
   * The highest verdict on the blocks of steps that cover some times. Blocks are fixed, and their step is dt rounded up to
   * one of four in an octave. So one search serves many cycles, and what has been kept changes no answer.
   */
  private overBlocks(
    name: string,
    [from, to]: Range,
    dt: number,
    judge: (block: Range, step: number) => number,
  ): number {
    const step = 2 ** (Math.ceil(4 * Math.log2(dt)) / 4);
    const [first, last] = [from, to].map((time) => Math.floor(time / (BLOCK * step)));
    if (!(last - first < BLOCK && step < Infinity)) return Infinity;
    if (this.verdicts.size > MOST_VERDICTS) this.verdicts.clear();
    let highest = 0;
    for (let k = 0; k <= last - first; k++) {
      const [key, start] = [`${name} ${step} ${first + k}`, (first + k) * BLOCK * step];
      const verdict = this.verdicts.get(key) ?? judge([Math.max(0, start - step), start + (BLOCK + 1) * step], step);
      this.verdicts.set(key, verdict);
      highest = Math.max(highest, verdict);
    }
    return highest;
  }

  private searchTurn([from, to]: Range, dt: number, angle: number): number | undefined {
    for (const { term, swing } of this.scales.terms) {
      const least = 2 * angle ** 2 * swing;
      const bound = (box: Box): number => boundsOf(term, box, dt).bend;
      const value = (point: Point): number => {
        const h = Math.min(dt, point.t - from, to - point.t);
        return Math.max(this.bendAt(term, point, h), this.bendAt(term, point, WITHIN * h));
      };
      const found = find({ ...this.over(term, [from, to]), bound, value, least }, "any");
      if (found) return found.time;
    }
    return undefined;
  }

  /** Its size over the run, and how far each term swings. */
  private get scales(): NonNullable<Signal["known"]> {
    if (this.known) return this.known;
    const run: Range = [0, this.end];
    const size = this.searchLargest(run, 0) ?? 0;
    const terms = termsOf(this.expression).map((term) => ({
      term,
      swing: Math.max(this.departure(term, run, 0, "largest")?.value ?? 0, NEGLIGIBLE * size),
    }));
    this.known = { size, terms };
    return this.known;
  }

  /** Looks for a change of more than `least` from the values at the first of the times. */
  private departure(part: Expression, times: Range, least: number, goal: "any" | "largest"): Found | undefined {
    const [start] = times;
    const bound = (box: Box): number => {
      const [now, then] = [boundsOf(part, box).range, boundsOf(part, { ...box, t: [start, start] }).range];
      const apart = Math.max(now[1] - then[0], then[1] - now[0]);
      return Math.min(apart >= 0 ? apart : Infinity, boundsOf(part, { ...box, t: [start, box.t[1]] }).change);
    };
    const value = ({ x, y, t }: Point): number => Math.abs(evaluate(part, x, y, t) - evaluate(part, x, y, start));
    return find({ ...this.over(part, times), bound, value, least }, goal);
  }

  /** The second difference in time, as far as it takes the term beyond its values in the cells around. */
  private bendAt(term: Expression, { x, y, t }: Point, h: number): number {
    const [before, now, after] = [evaluate(term, x, y, t - h), evaluate(term, x, y, t), evaluate(term, x, y, t + h)];
    const around = (at: number, axis: "x" | "y"): Range => [
      Math.max(this.region[axis][0], at - this.grid[axis].spacing),
      Math.min(this.region[axis][1], at + this.grid[axis].spacing),
    ];
    const [low, high] = boundsOf(term, { x: around(x, "x"), y: around(y, "y"), t: [t, t] }).range;
    const beyond = Math.max(low - before, low - after, before - high, after - high);
    return Math.min(Math.abs(after - 2 * now + before), 2 * beyond);
  }

  private over(part: Expression, t: Range, dt = 0): Pick<Search, "box" | "finest"> {
    const finest = (axis: "x" | "y"): number => (dependsOn(part, axis) ? this.grid[axis].spacing / 4 : Infinity);
    return { box: { ...this.region, t }, finest: { x: finest("x"), y: finest("y"), t: Math.max(dt, BRIEFEST * t[1]) } };
  }
}
