// The work that freezing would leave, as a share of the classical run's. A step d levels down counts 4⁻ᵈ.
import type { SourceSquares } from "./source.js";
import { mean } from "./tiling.js";

export const DRIFT_SHARE = 1.2;
const LONGEST = 256;
export const WORTHWHILE = 0.85;
const cycleWork = (depth: number, count: number, length: number): number => (2 + 1.25 * count * 4 ** -depth) / length;

/** The work at one time: with one schedule for the whole domain, and with one for each tile. */
export interface Work {
  readonly whole: number;
  readonly tiles: readonly number[];
}

/** A cycle's work, and by tile the square of its error over the budget. */
interface Option {
  readonly work: number;
  readonly errors: Float64Array;
}

function optionsOf(levels: readonly SourceSquares[], budget: number, dt: number, tiles: number): Option[] {
  const options: Option[] = [{ work: 1, errors: new Float64Array(tiles) }];
  for (const [d, { sourceVariation, unrepresented }] of levels.entries()) {
    for (let count = 1, length = 1 + 2 ** (d + 1); length <= LONGEST; length = 1 + ++count * 2 ** (d + 1)) {
      const work = cycleWork(d + 1, count, length);
      const drift = ((length * dt) / DRIFT_SHARE) ** 2;
      // A flow that does not change has no budget, and needs none.
      const errors = unrepresented.map((left, k) => Math.max(left, drift * sourceVariation[k]) / budget ** 2 || 0);
      if (work < WORTHWHILE) options.push({ work, errors });
    }
  }
  return options;
}

/**
 * The multilevel method's work. Both schedules keep the mean square of the error within its budget. Tiles share that
 * budget in the way that costs least, found by a Lagrange multiplier, and their edges cost nothing: it is the best case.
 */
export function multilevelWork(levels: readonly SourceSquares[], budget: number, dt: number, tiles: number): Work {
  const options = optionsOf(levels, budget, dt, tiles);
  const whole = Math.min(...options.filter(({ errors }) => mean(errors) <= 1).map(({ work }) => work));
  const choose = (price: number): Option[] =>
    Array.from({ length: tiles }, (_, k) =>
      options.reduce((best, one) =>
        one.work + price * one.errors[k] < best.work + price * best.errors[k] ? one : best,
      ),
    );
  let [low, high] = [1e-12, 1e12];
  while (high > 1.001 * low) {
    const price = Math.sqrt(low * high);
    if (mean(choose(price).map(({ errors }, k) => errors[k])) > 1) low = price;
    else high = price;
  }
  const chosen = choose(high).map(({ work }) => work);
  return { whole, tiles: mean(chosen) < whole ? chosen : chosen.fill(whole) };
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
