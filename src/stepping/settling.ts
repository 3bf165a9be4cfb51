// A rate of change has units, so a small one does not show that a flow has settled. The change that is still to come does:
// the rate, times the time in which it falls by a factor e, as a share of the largest amplitude so far.

/** A flow with more than this share to come has not settled, whatever its rate. */
const UNSETTLED = 1e-2;
/** `time.steady` is then too large for the case's units, and the run goes on until only this share is to come. */
const SETTLED = 1e-4;
/** The rate's fall is measured over the last one or two such shares of the time, which evens out the cycles. */
const PERIOD = 0.1;

interface Mark {
  readonly time: number;
  readonly rate: number;
}

/** The history of the rate of change, as plain data. */
export interface Trend {
  /** When the flow was last disturbed. */
  readonly origin: number;
  /** When the present period began. */
  opened: number;
  /** The highest rate of the period before, and of the present one. */
  highest: [Mark, Mark];
  /** The rate has been under `time.steady` while the flow was far from settled. */
  misled: boolean;
}

export function newTrend(origin: number, time: number, rate: number): Trend {
  const mark = { time, rate };
  return { origin, opened: time, highest: [mark, mark], misled: false };
}

export function extendTrend(trend: Trend, time: number, rate: number): void {
  const [mark, present] = [{ time, rate }, trend.highest[1]];
  if (time - trend.opened > PERIOD * (time - trend.origin))
    Object.assign(trend, { opened: time, highest: [present, mark] });
  else if (rate >= present.rate) trend.highest[1] = mark;
}

/** Whether a flow whose rate is under `time.steady` is near its steady state, in a run that lasts until `end`. */
export function isNearlySteady(trend: Trend, { time, rate }: Mark, end: number, peak: number): boolean {
  const [earlier, present] = trend.highest;
  const top = present.rate > earlier.rate ? present : earlier;
  const decayTime = rate < top.rate ? (time - top.time) / Math.log(top.rate / rate) : Infinity;
  const toCome = rate * Math.min(decayTime, Math.max(end, time));
  if (toCome > UNSETTLED * peak && earlier.time < time) trend.misled = true;
  const isGathering = rate > earlier.rate * 1.001 && rate >= present.rate;
  return !isGathering && toCome <= (trend.misled ? SETTLED : UNSETTLED) * peak;
}
