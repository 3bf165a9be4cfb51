// A run that stops at `time.steady` is still about rate / λ from the steady flow, where λ is its slowest rate of decay.
import { isTable } from "../../case/check.js";
import type { ResolvedCase } from "../../case/resolved.js";
import { normalOf, SIDES } from "../../grid/grid.js";
import { variesInTime } from "./detail.js";
import { type Outcome, scaleOf } from "./outcome.js";
import { type Setting, tablesOf } from "./settings.js";

/** The share of a trial's error that is left to its settling. */
const SHARE = 0.2;
/** A run that starts from another is given this many times 1 / λ to settle. */
const PATIENCE = 15;

/** Whether the steady flow forgets its start: nothing is conserved, such as a mean that a coarse grid has got wrong. */
function forgetsItsStart(input: ResolvedCase): boolean {
  const { boundary, grid } = input;
  const isHeld = (side: (typeof SIDES)[number]): boolean =>
    !grid.periodic?.includes(normalOf(side)) && (boundary?.[side]?.type ?? boundary?.all?.type) !== "slip";
  const hasValue = ({ boundary: sides }: Record<string, unknown>): boolean =>
    Object.values(sides ?? {}).some((side) => isTable(side) && side.value !== undefined);
  const isBraked = SIDES.some(isHeld) || tablesOf(input, "bodies").length > 0 || "drag" in input;
  return isBraked && tablesOf(input, "scalars").every(hasValue) && !variesInTime(input);
}

/** Decides how closely each trial must settle, and whether it may start from the one before. */
export class Settling {
  /** λ: half of the slowest decay seen so far. */
  private decay = Number.POSITIVE_INFINITY;
  private isWarm: boolean;
  /** The time at which the flow came to rest, where an error relative to its speed would lose its meaning. */
  private restTime: number | undefined;

  constructor(private readonly input: ResolvedCase) {
    this.isWarm = forgetsItsStart(input);
  }

  /** Takes in a run that has moved by `change` from its start. False if it is not the answer to the case, after all. */
  accepts(outcome: Outcome, change: number): boolean {
    const { settled, time, setting, peak } = outcome;
    if (!settled) {
      // The coarse grids' flow was steady, and this grid's is not. It must come from the case's own start.
      this.isWarm &&= !setting.warm;
      return !setting.warm;
    }
    const scale = Math.min(scaleOf(outcome), peak);
    const foldings = Math.log((change * scale) / (settled.rate * time));
    this.decay = Math.min(this.decay, Math.max(foldings || 1, 1) / (2 * time));
    const isAtRest = !setting.warm && scale < peak / 10 && scale * this.decay < 10 * settled.rate;
    if (isAtRest) this.restTime = time;
    return !isAtRest;
  }

  /** The relative error of having stopped, and the part of it that rounding forces. */
  errorOf(outcome: Outcome): { error: number; rounding: number } {
    const { rate = 0, hidden = 0 } = outcome.settled ?? {};
    const unit = 1 / (this.decay * scaleOf(outcome));
    return { error: rate * unit, rounding: hidden * unit };
  }

  /** The keys for a trial after `last`, whose error is expected to be `error`. */
  after(last: Outcome, error: number): Pick<Setting, "time" | "warm"> {
    const { steady, end } = this.input.time;
    if (this.restTime !== undefined) return { time: { end: this.restTime, steady: 0 } };
    if (!steady || !Number.isFinite(this.decay)) return { time: {} };
    const time = { steady: Math.min(steady, Number((SHARE * error * scaleOf(last) * this.decay).toPrecision(2))) };
    if (!this.isWarm || !last.settled) return { time };
    return { time: { ...time, end: Math.max(end, Math.ceil(PATIENCE / this.decay)) }, warm: true };
  }
}
