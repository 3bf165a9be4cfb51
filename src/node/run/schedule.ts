import type { ResolvedCase } from "../../case/resolved.js";
import { InputError } from "../../errors.js";
import { frameAfter, multipleAfter, SLACK } from "../../simulation/frames.js";

/** More stops than this are a slip of the exponent. */
const MOST_STOPS = 1e6;

/** A time that the run lands on exactly. */
export interface Stop {
  readonly time: number;
  /** An output has a frame and a checkpoint, and reads the probes. A sample only adds to the means. */
  readonly kind: "output" | "probes" | "sample";
}

/** Whether a time is at `output.start` or after it. */
export function hasStarted({ output: { start = 0, every = 0 } = {} }: ResolvedCase, time: number): boolean {
  return time >= start - SLACK * Math.min(every, start);
}

/**
 * The stop after the one at `last`. It depends on nothing else, so a resumed run keeps to the same times. The multiples
 * of `every` before `start` are landed on too, so that leaving frames out does not change those that are left.
 */
export function nextStop(input: ResolvedCase, last: number): Stop {
  const { every, probe_every, start = 0, average } = input.output ?? {};
  const frame = frameAfter(last, every, input.time.end);
  let stop: Stop = { time: frame, kind: hasStarted(input, frame) ? "output" : "probes" };
  const isBefore = (time: number, interval = 0): boolean => time < stop.time - SLACK * interval;
  if (!hasStarted(input, last) && isBefore(start, every) && (average || every === undefined)) {
    stop = { time: start, kind: every === undefined ? "output" : "probes" };
  }
  const probe = multipleAfter(last, probe_every);
  return isBefore(probe, probe_every) ? { time: probe, kind: "probes" } : stop;
}

export function checkSchedule(input: ResolvedCase): void {
  const {
    output = {},
    time: { end },
  } = input;
  for (const key of ["probe_every", "probe_names"] as const) {
    if (output[key] !== undefined && output.probes === undefined) {
      throw new InputError(`output.${key}: there are no probes. Give output.probes, or remove this key.`);
    }
  }
  for (const key of ["every", "probe_every"] as const) {
    if (end / (output[key] ?? end) > MOST_STOPS) {
      throw new InputError(`output.${key}: a run may have ${MOST_STOPS} such times. Use ${end / MOST_STOPS} or more.`);
    }
  }
  if ((output.start ?? 0) > end) {
    throw new InputError(
      `output.start: ${output.start} is after time.end, which is ${end}. Start earlier, or end later.`,
    );
  }
  if (output.formats?.length === 0 && output.cells !== undefined) {
    throw new InputError("output.cells: there are no frames. Name a format in output.formats, or remove this key.");
  }
}
