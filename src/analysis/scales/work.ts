// The work that freezing would leave, as a share of the classical run's. A step d levels down counts 4⁻ᵈ.
import { cycleWork, driftRatio, LONGEST, longestStride, scaleRatios, WORTHWHILE } from "../../multilevel/rules.js";
import type { TiledEstimate } from "./source.js";
import { mean, sizeOf } from "./tiling.js";

/** The coarse steps of the cycles that are tried. */
const COUNTS = [1, 2, 3, 4, 6, 8, 11, 15, 21, 31, 42, 63];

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

/** The ratio of the drift of τ over a time, on level d from 0: on one tile, or without `tile` on the whole domain. */
export function driftOver(time: number, { levels, allowed, peclet }: TiledEstimate, d: number, tile?: number): number {
  const [rms, magnitude] = sizeOf(levels[d].sourceVariation, tile);
  return driftRatio([time * rms, time * magnitude], allowed, peclet[d]);
}

function optionsOf(estimate: TiledEstimate, dt: number, tile?: number): Option[] {
  const left = estimate.levels.map(({ unrepresented }) => sizeOf(unrepresented, tile));
  const cycles = scaleRatios(left, estimate.allowed, estimate.peclet).flatMap((ratio, d) =>
    COUNTS.flatMap((count) => {
      const length = 1 + Math.floor(count * longestStride(d + 1, estimate.cflRate * dt, estimate.peclet[d]));
      const work = cycleWork(d + 1, count, length);
      if (length > LONGEST || work >= WORTHWHILE) return [];
      return { work, error: Math.max(ratio, driftOver(length * dt, estimate, d, tile)) ** 2 };
    }),
  );
  return [{ work: 1, error: 0 }, ...cycles];
}

/**
 * The multilevel method's work, by its own rules. Tiles share the error that it allows in the way that costs least,
 * found by a Lagrange multiplier, and their edges cost nothing: it is the best case.
 */
export function multilevelWork(estimate: TiledEstimate | undefined, dt: number, count: number): Work {
  if (!estimate) return { whole: 1, tiles: Array(count).fill(1) };
  const whole = Math.min(...optionsOf(estimate, dt).map(({ work, error }) => (error <= 1 ? work : 1)));
  const options = Array.from({ length: count }, (_, tile) => optionsOf(estimate, dt, tile));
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
