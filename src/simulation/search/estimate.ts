// The error of a run, from how it differs from runs on coarser grids. All errors are relative, as `accuracy` is.
import type { Order } from "../../case/schema/space.js";
import type { FieldData } from "../../grid/grid.js";
import { resample } from "../../grid/interpolate.js";

/** A run's place in a sequence of grids. */
export interface Refinement {
  /** How many times finer its grid is than the one before, and its distance from the run on that one. */
  readonly ratio: number;
  readonly difference: number;
}

/** Factors of safety: Roache's, for an order seen on three grids; and for one that has held or risen over four. */
const [SAFETY, LESS_SAFETY] = [1.25, 1.1];
/** An observed order under this counts as no convergence. */
export const LEAST_ORDER = 0.5;
/** The most that a spectral run is credited with. Its order grows with the grid, until a kink in the data takes over. */
const SPECTRAL_ORDER = 8;

/** The highest order that a scheme is trusted to have, and the largest ratio of grids over which it is trusted. */
export function trustIn(order: Order): { order: number; ratio: number } {
  return order === "spectral" ? { order: SPECTRAL_ORDER, ratio: 4 / 3 } : { order, ratio: 2 };
}

/** The length that each point stands for, by the trapezoidal rule, as a share of the whole. */
function sharesOf(points: Float64Array, period: number): Float64Array {
  const last = points.length - 1;
  if (period > 0 || last === 0) return points.map(() => 1 / points.length);
  const length = points[last] - points[0];
  return points.map((_, i) => (points[Math.min(i + 1, last)] - points[Math.max(i - 1, 0)]) / (2 * length));
}

export function largestOf(fields: readonly FieldData[]): number {
  let largest = 0;
  for (const { values } of fields) for (const value of values) largest = Math.max(largest, Math.abs(value));
  return largest;
}

/** The rms over the domain and over the components of `fine` − `coarse`, which is interpolated as `sample` would. */
export function rmsBetween(coarse: readonly FieldData[], fine: readonly FieldData[]): number {
  let squares = 0;
  for (const [c, { x, y, period, values }] of fine.entries()) {
    const other = resample(coarse[c], x, y);
    const [alongX, alongY] = [sharesOf(x, period[0]), sharesOf(y, period[1])];
    for (let j = 0, k = 0; j < y.length; j++) {
      for (let i = 0; i < x.length; i++, k++) squares += alongX[i] * alongY[j] * (values[k] - other[k]) ** 2;
    }
  }
  return Math.sqrt(squares / fine.length);
}

/** The p for which errors C hᵖ give these two differences in a row: d₁ / d₂ = (r₁ᵖ − 1) / (1 − r₂⁻ᵖ). */
export function observedOrder(first: Refinement, second: Refinement): number {
  let [low, high] = [0, 32];
  while (high - low > 1e-3) {
    const p = (low + high) / 2;
    if ((first.ratio ** p - 1) * second.difference > (1 - second.ratio ** -p) * first.difference) high = p;
    else low = p;
  }
  return low;
}

export interface Estimate {
  /** Of the finest run. */
  readonly error: number;
  /** The order seen on the last three grids; 0 if there are only two. */
  readonly observed: number;
  /** The order that the estimate assumes, and the one that the next grids are likely to show. */
  readonly assumed: number;
  readonly likely: number;
}

/**
 * Richardson's estimate for the last run of a sequence, e = d / (rᵖ − 1). Grids that are too coarse can show any
 * order by chance, so it is believed to rise only by a quarter of the scheme's own, and from first order.
 */
export function estimateError(sequence: readonly Refinement[], trust: { order: number; ratio: number }): Estimate {
  const seen = sequence.slice(1).map((second, k) => observedOrder(sequence[k], second));
  const [before, now] = [1, 1, ...seen].slice(-2).map((p) => Math.min(p, trust.order));
  const assumed = Math.max(LEAST_ORDER, Math.min(now, before + trust.order / 4));
  const { ratio, difference } = sequence[sequence.length - 1];
  const safety = seen.length > 1 && now >= before ? LESS_SAFETY : SAFETY;
  const error = (safety * difference) / (Math.min(ratio, trust.ratio) ** assumed - 1);
  const likely = now > before + 0.1 ? (now + trust.order) / 2 : Math.max(now, assumed);
  return { error, observed: seen.at(-1) ?? 0, assumed, likely };
}

/** Of a spectral run: the error that its tail shows, the share of its data that the grid drops, and the error that its
 * step leaves however small the tail. */
export interface Tail {
  readonly truncation: number;
  readonly dropped: number;
  readonly ofStep: number;
}

/**
 * The error of the last of three or more spectral runs, if it falls as exp(−a n) with the cells n; and that a, per
 * share of the last grid's cells. The tail and the differences must both show the fall, since a chaotic flow has only
 * the first. It holds no lower than what falls slowly: the step's error, and that of data with a kink.
 */
export function exponentialFall(
  sequence: readonly Refinement[],
  before: Tail,
  now: Tail,
): { error: number; rate: number } | undefined {
  const [first, second] = sequence.slice(-2);
  if (!second) return undefined;
  const [earlier, later] = [1 - 1 / first.ratio, second.ratio - 1];
  const fall = Math.max(
    now.truncation / before.truncation,
    (second.difference / first.difference) ** (later / earlier),
  );
  if (!(fall < 0.5 && fall > 0)) return undefined;
  const error = Math.max((SAFETY * second.difference * fall) / (1 - fall), now.dropped, now.ofStep);
  return { error, rate: -Math.log(fall) / (1 - 1 / second.ratio) };
}
