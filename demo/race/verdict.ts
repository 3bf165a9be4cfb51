// What a race shows: how much sooner one runner reaches an error than another, if that is more than noise.
import { summarise } from "../../src/benchmark/timing.js";

export interface Lap {
  readonly cells: readonly number[];
  /** The times of several equal runs. */
  readonly seconds: readonly number[];
  readonly error: number;
}

/** A runner's laps, on ever finer grids. */
export interface Standing {
  readonly name: string;
  readonly laps: readonly Lap[];
}

export interface Verdict {
  /** The error at which the two are compared. */
  readonly error: number;
  /** The rival's time over the runner's. It is absent if their times may be the same. */
  readonly gain?: number;
  /** That is a bound: the faster of the two was past this error on its coarsest grid. */
  readonly isBound?: boolean;
}

/** A few runs understate the noise, so each time is taken as unsure by this share and so many seconds more. */
const [LEAST_NOISE, CLOCK] = [0.05, 1e-3];
/** Errors within this factor of each other count as equal. */
const SAME_ERROR = 1.1;

/** The least, the median and the most that a lap may take. */
function timesOf({ seconds }: Lap): number[] {
  const [least, most] = [Math.min(...seconds), Math.max(...seconds)];
  return [
    Math.max(1e-6, (1 - LEAST_NOISE) * least - CLOCK),
    summarise(seconds).median,
    (1 + LEAST_NOISE) * most + CLOCK,
  ];
}

/** Those times for an error that the laps reach, along the straight lines of a log-log plot. */
function timesTo(laps: readonly Lap[], error: number): { times: number[]; isPast: boolean } {
  const k = laps.findIndex((lap) => lap.error <= SAME_ERROR * error);
  const isPast = SAME_ERROR * laps[k].error < error;
  if (k === 0 || !isPast) return { times: timesOf(laps[k]), isPast };
  const [before, after] = [laps[k - 1], laps[k]];
  const share = Math.log(before.error / error) / Math.log(before.error / after.error);
  return { times: timesOf(before).map((time, m) => time * (timesOf(after)[m] / time) ** share), isPast: false };
}

/** Compares two runners at the least error that both have reached. */
export function verdictOf(runner: Standing, rival: Standing): Verdict | undefined {
  if (runner.laps.length === 0 || rival.laps.length === 0) return undefined;
  const error = Math.max(...[runner, rival].map(({ laps }) => Math.min(...laps.map((lap) => lap.error))));
  const [own, other] = [runner, rival].map(({ laps }) => timesTo(laps, error));
  const [faster, slower] = own.times[1] < other.times[1] ? [own, other] : [other, own];
  // A runner that is past the error might have reached it sooner on a coarser grid, so it is not known to be slower.
  if (faster.times[2] >= slower.times[0] || slower.isPast) return { error };
  return { error, gain: other.times[1] / own.times[1], isBound: faster.isPast };
}
