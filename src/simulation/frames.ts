// The times at which a run is looked at. A program and the command line land on the same ones, and so on the same bits.
import { InputError } from "../errors.js";
import type { AdvanceOptions } from "./driver.js";

/** Times closer than this share of an interval are one time, so that no sliver of a step lies between them. */
export const SLACK = 1e-6;

export interface FramesOptions extends AdvanceOptions {
  /** The time between two frames. */
  readonly every: number;
  /** The time of the last: `time.end` by default. It may be Infinity. */
  readonly until?: number;
}

/** The first multiple of `interval` after `time`, as one would write it: 0.3, not 0.30000000000000004. */
export function multipleAfter(time: number, interval = Number.POSITIVE_INFINITY): number {
  return Number(((Math.floor(time / interval + SLACK) + 1) * interval).toPrecision(15));
}

/** The frame after `time`: the next multiple of `every`, or else `end`. */
export function frameAfter(time: number, every: number | undefined, end: number): number {
  const multiple = multipleAfter(time, every);
  return multiple < end - SLACK * (every ?? 0) ? multiple : end;
}

export function checkFrames({ every, until, ...rest }: FramesOptions, time: number): void {
  const unknown = Object.keys(rest).find((name) => name !== "signal" && name !== "onCycle");
  if (unknown) throw new InputError(`${unknown}: unknown option. Choose from: every, until, signal, onCycle.`);
  if (!Number.isFinite(every) || !(every > 0 && multipleAfter(time, every) > time)) {
    throw new InputError(`every: expected the time between two frames, above 0, got ${every}.`);
  }
  if (typeof until !== "number" || !(until >= time)) {
    throw new InputError(`until: expected a time, not before the present ${time}, got ${until}.`);
  }
}
