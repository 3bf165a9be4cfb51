import type { ResolvedCase } from "../../case/resolved.js";
import { InputError } from "../../errors.js";
import { frameAfter, multipleAfter, SLACK } from "../../simulation/frames.js";

/** More stops than this are a slip of the exponent. */
const MOST_STOPS = 1e6;

/** A time that the run lands on exactly. */
export interface Stop {
  readonly time: number;
  /** If not, only the probes are read. */
  readonly isOutput: boolean;
}

/** The stop after the one at `last`. It depends on nothing else, so a resumed run keeps to the same times. */
export function nextStop({ output: { every, probe_every } = {}, time: { end } }: ResolvedCase, last: number): Stop {
  const nextOutput = frameAfter(last, every, end);
  const probe = multipleAfter(last, probe_every);
  const isOutput = probe >= nextOutput - SLACK * (probe_every ?? 0);
  return { time: isOutput ? nextOutput : probe, isOutput };
}

export function checkSchedule({ output = {}, time: { end } }: ResolvedCase): void {
  if (output.probe_every !== undefined && output.probes === undefined) {
    throw new InputError("output.probe_every: there are no probes. Give output.probes, or remove this key.");
  }
  for (const key of ["every", "probe_every"] as const) {
    if (end / (output[key] ?? end) > MOST_STOPS) {
      throw new InputError(`output.${key}: a run may have ${MOST_STOPS} such times. Use ${end / MOST_STOPS} or more.`);
    }
  }
}
