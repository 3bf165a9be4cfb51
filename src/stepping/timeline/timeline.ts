import type { Range } from "../../case/expression/range.js";
import { dependsOn, type Expression } from "../../case/expression/tree.js";
import { type Grid, normalOf, SIDES, type Side } from "../../grid/grid.js";
import { findJump, type Switch, switchesOf } from "./jumps.js";
import { Signal } from "./signal.js";

/** A jump at time t is given this share of t on either side, so that no rounding of a stage's time crosses it. */
const MARGIN = 2 ** -48;
/** Near t = 0, that margin is taken of this share of the run. */
const EARLIEST = 1e-9;

/** An expression of a case that may depend on time: a forcing or a source, or a value on one `side`. */
export interface Datum {
  readonly key: string;
  readonly expression: Expression;
  readonly side?: Side;
}

/** The data have their old values up to `before`, and their new ones from `after`. `time` lies between. */
export interface Jump {
  readonly key: string;
  readonly before: number;
  readonly time: number;
  readonly after: number;
}

/** What a case's data do in time, anywhere on the grid. Each answer depends on the question alone, so runs repeat. */
export class Timeline {
  /** The data that depend on time. */
  readonly signals: readonly Signal[];
  /** The angle by which the data may turn in a step. It shrinks as the grid is refined. */
  readonly angle: number;
  private readonly switches: readonly (readonly [Signal, Switch])[];

  constructor(
    data: readonly Datum[],
    grid: Grid,
    private readonly end: number,
  ) {
    const rangeOf = (axis: "x" | "y", side?: Side): Range => {
      const { extent } = grid[axis];
      if (!side || normalOf(side) !== axis) return extent;
      const level = extent[SIDES.indexOf(side) % 2];
      return [level, level];
    };
    this.signals = data
      .filter(({ expression }) => dependsOn(expression, "t"))
      .map(({ key, expression, side }) => {
        return new Signal(key, expression, { x: rangeOf("x", side), y: rangeOf("y", side) }, grid, end);
      });
    this.switches = this.signals.flatMap((signal) => switchesOf(signal.expression).map((it) => [signal, it] as const));
    this.angle = Math.min(0.25, (8 * Math.PI) / Math.max(grid.x.cells, grid.y.cells));
  }

  /** The jump on which a run stands at this time, if any. */
  jumpAt(time: number): Jump | undefined {
    const reach = 4 * this.margin(time);
    return this.search([Math.max(0, time - reach), time + reach], "last");
  }

  /** The first jump after the one on which a run stands, up to one at the time `until`. */
  nextJump(time: number, until: number): Jump | undefined {
    return this.search([time + 4 * this.margin(time), until + 2 * this.margin(until)], "first");
  }

  /** The time of the latest jump that a run has reached, or else 0. */
  lastJump(time: number): number {
    return Math.min(time, this.search([0, time + 4 * this.margin(time)], "last")?.time ?? 0);
  }

  /** The times from `time` on, for `span` at most, within which nothing jumps. */
  piece(time: number, span: number): Range {
    const from = Math.max(time, this.jumpAt(time)?.after ?? time);
    return [from, Math.max(from, this.nextJump(time, time + span)?.before ?? time + span)];
  }

  /** Where steps of dt are too long to follow the data, if anywhere within some times that hold no jump. */
  sharpTurn(times: Range, dt: number, angle = this.angle): { key: string; time: number } | undefined {
    for (const signal of this.signals) {
      const time = signal.sharpTurn(times, dt, angle);
      if (time !== undefined) return { key: signal.key, time };
    }
    return undefined;
  }

  private margin(time: number): number {
    return MARGIN * Math.max(time, EARLIEST * this.end, Number.MIN_VALUE / MARGIN);
  }

  private search(within: Range, which: "first" | "last"): Jump | undefined {
    let [times, key] = [within, ""];
    let found: Range | undefined;
    for (const [signal, part] of this.switches) {
      if (!(times[0] < times[1])) break;
      const next = findJump(part, { ...signal.region, t: times }, (time) => this.margin(time) / 8, which);
      if (!next) continue;
      [found, key] = [next, signal.key];
      times = which === "first" ? [times[0], next[1]] : [next[0], times[1]];
    }
    if (!found) return undefined;
    const [before, after] = [found[0] - this.margin(found[1]), found[1] + this.margin(found[1])];
    // A jump at t = 0.3 is reported there, and not a rounding error away.
    const round = Number(after.toPrecision(12));
    return { key, before, time: before <= round && round <= after ? round : found[0], after };
  }
}
