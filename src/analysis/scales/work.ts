// The work that freezing would leave, as a share of the classical run's. A step d levels down counts 4⁻ᵈ.
import type { Estimate } from "../../multilevel/estimate.js";
import { cheapestCycle, errorRatio, LONGEST, meanWorkOf } from "../../multilevel/rules.js";
import { restAfter, restAfterTrial } from "../../multilevel/trials.js";
import { BATCH } from "../../stepping/method.js";
import type { TiledEstimate } from "./source.js";
import { type Means, mean, sizeOf } from "./tiling.js";

/** The shares of the error allowed that a tile may take. */
const SHARES = [1 / 16, 1 / 8, 1 / 4, 1 / 2, 1, Math.SQRT2, 2, 4, 8];

/** The work at one time: with one schedule for the whole domain, and with one for each tile. */
export interface Work {
  readonly whole: number;
  readonly tiles: readonly number[];
}

/** A cycle's work, and the square of its ratio: its error over the most that the method aims at. */
interface Option {
  readonly work: number;
  readonly error: number;
}

/** The method's estimates for the domain, or those for one tile, scaled by its part in the rms of each defect. */
function estimatesOn({ estimates, levels }: TiledEstimate, tile?: number): Estimate[] {
  const part = (means: Means): number => sizeOf(means, tile) / sizeOf(means) || 0;
  return estimates.map((whole) => ({
    ...whole,
    drift: whole.drift.map((size, d) => size * part(levels[d].sourceVariation)),
    unrepresented: whole.unrepresented.map((size, d) => size * part(levels[d].unrepresented)),
  }));
}

/** The time in which the drift of τ on level d, from 0, takes all the error allowed: on one tile, or on the domain. */
export function freezingTimeOf(estimate: TiledEstimate, dt: number, d: number, tile?: number): number {
  const times = estimatesOn(estimate, tile).map(({ truncation, unsteadiness, drift }) =>
    drift[d] > 0 ? (estimate.allowed * truncation * unsteadiness) / drift[d] : Infinity,
  );
  return Math.min(...times, 4 * LONGEST * dt);
}

/** The cycle that the method would choose, if it were allowed that share of its error. */
function optionOf(estimate: TiledEstimate, dt: number, share: number, tile?: number): Option {
  const { allowed, strides, costs } = estimate;
  const estimates = estimatesOn(estimate, tile);
  const unhurried = { most: LONGEST, available: Infinity };
  const plan = cheapestCycle({ estimates, allowed: share * allowed, dt, strides, costs, ...unhurried });
  if (!plan) return { work: 1, error: 0 };
  return { work: meanWorkOf(plan) / plan.length, error: (errorRatio(estimates, plan, dt) / allowed) ** 2 };
}

/**
 * The multilevel method's work, by its own rules. Tiles share the error that it allows in the way that costs least,
 * found by a Lagrange multiplier, and their edges cost nothing: it is the best case.
 */
export function multilevelWork(estimate: TiledEstimate | undefined, dt: number, count: number): Work {
  if (!estimate) return { whole: 1, tiles: Array(count).fill(1) };
  const whole = optionOf(estimate, dt, 1).work;
  const options = Array.from({ length: count }, (_, tile) => [
    { work: 1, error: 0 },
    ...SHARES.map((share) => optionOf(estimate, dt, share, tile)),
  ]);
  const choose = (price: number): Option[] =>
    options.map((all) =>
      all.reduce((best, one) => (one.work + price * one.error < best.work + price * best.error ? one : best)),
    );
  let [low, high] = [1e-9, 1e9];
  while (high > 1.001 * low) {
    const price = Math.sqrt(low * high);
    if (mean(choose(price).map(({ error }) => error)) > 1) low = price;
    else high = price;
  }
  const chosen = choose(high).map(({ work }) => work);
  return { whole, tiles: mean(chosen) < whole ? chosen : chosen.fill(whole) };
}

/** Cycles double in length every other time, so the steps gone by are about this many times the longest. */
const RAMP = 3;

/** The multilevel method's work over a whole run, which must also start, lengthen its cycles, and land on its end. */
export function runWork(samples: readonly { time: number; dt: number; estimate?: TiledEstimate }[]): number {
  const ends: number[] = [];
  for (const [k, { time, dt }] of samples.entries()) {
    ends.push((ends[k - 1] ?? 0) + Math.max(1, Math.round((time - (samples[k - 1]?.time ?? 0)) / dt)));
  }
  const total = ends[ends.length - 1];
  let [steps, work, idle] = [0, 0, 0];
  for (const [k, { dt, estimate }] of samples.entries()) {
    while (steps < ends[k]) {
      const limits = { dt, most: Math.min(LONGEST, Math.max(BATCH, steps / RAMP)), available: total - steps };
      const plan = estimate && steps > 0 ? cheapestCycle({ ...estimate, ...limits }) : undefined;
      const rest = estimate && steps > 0 ? restAfterTrial(idle, { ...estimate, dt }) : restAfter(idle);
      const length = plan?.length ?? Math.min(BATCH * Math.ceil(rest / BATCH), total - steps);
      idle = plan ? 0 : idle + length;
      steps += length;
      work += plan ? meanWorkOf(plan) : length;
    }
  }
  return work / total;
}

/** The work of the two-level algorithm, which takes two fine steps after each τ_L. */
export function twoLevelWork(linear: number, nonlinear: number, dt: number): number {
  const coarse = Math.max(0, Math.floor(Math.min(linear / dt, nonlinear / dt - 2)));
  return (2 + coarse / 4) / (2 + coarse);
}

/** The work of a series of V-cycles that goes `depth` levels down and lasts `time`, with its two fine steps. */
export function vCycleWork(depth: number, time: number, dt: number): number {
  const cycles = depth > 0 ? Math.max(0, Math.floor((time / dt - 1) / (2 * depth))) : 0;
  return (2 + (cycles * 5 * (1 - 4 ** -depth)) / 3) / (2 + 2 * depth * cycles);
}
