// The mean and the frequency of a signal that is given at uneven times.

export interface Oscillation {
  /** Cycles in unit time. */
  readonly frequency: number;
  /** The first and the last upward crossing of the mean, between which lie whole periods. */
  readonly span: readonly [number, number];
}

/** No period may differ from their mean by more than this share. */
const REGULAR = 0.2;

/** The mean over a span of time of the line through the points. */
export function meanOver(times: readonly number[], values: readonly number[], [from, to]: readonly number[]): number {
  let sum = 0;
  for (let k = 1; k < times.length; k++) {
    const [start, end] = [Math.max(from, times[k - 1]), Math.min(to, times[k])];
    const share = ((start + end) / 2 - times[k - 1]) / (times[k] - times[k - 1]);
    if (end > start) sum += (end - start) * (values[k - 1] + share * (values[k] - values[k - 1]));
  }
  return to > from ? sum / (to - from) : values[values.length - 1];
}

/**
 * From the times at which a signal rises through its mean, after a fall to well below it. Nothing if it swings by less
 * than `noise`, or has not been through two periods of about one length.
 */
export function oscillationOf(
  times: readonly number[],
  values: readonly number[],
  noise: number,
): Oscillation | undefined {
  const whole = [times[0], times[times.length - 1]];
  const mean = meanOver(times, values, whole);
  const squares = values.map((value) => (value - mean) ** 2);
  const margin = Math.max(noise, Math.sqrt(meanOver(times, squares, whole)) / 4);
  const rises: number[] = [];
  let hasFallen = false;
  for (const [k, value] of values.entries()) {
    if (hasFallen && value > mean) {
      rises.push(times[k] - ((times[k] - times[k - 1]) * (value - mean)) / (value - values[k - 1]));
      hasFallen = false;
    }
    hasFallen ||= value < mean - margin;
  }
  if (rises.length < 3) return undefined;
  const span = [rises[0], rises[rises.length - 1]] as const;
  const frequency = (rises.length - 1) / (span[1] - span[0]);
  const isRegular = rises.slice(1).every((time, k) => Math.abs((time - rises[k]) * frequency - 1) <= REGULAR);
  return isRegular ? { frequency, span } : undefined;
}
