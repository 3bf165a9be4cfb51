// What the multilevel method allows a cycle, and what it expects one to cost. docs/method.md gives the reasons.
import type { Size } from "./estimate.js";

/** The longest cycle, in fine steps. */
export const LONGEST = 256;
/** Freezing must bring the work down to this share, or it is left off. */
export const WORTHWHILE = 0.75;

/** Limits, in tolerances: on the drift of τ over a cycle, on the unrepresented rate, and on the error of long steps. */
const DRIFT = 1.8;
const UNREPRESENTED = 1.7;
const STEP_ERROR = 0.25;
/** Scales that a deeper level leaves out are larger and last longer, so each level counts this much more. */
const DEEPER = 2.5;
/**
 * What a level gets wrong in thin viscous layers is soon damped, which earns it leniency. That takes a cell Péclet
 * number under about the first of these, and a truncation error whose rms is well above its mean.
 */
const DAMPED_PECLET = 12;
const PEAKED = 1.6;
const MOST_LENIENCY = 10;
/** Drift lasts longer than small scales do, so it gets only this power of the leniency. */
const DRIFT_LENIENCY = 0.38;
/**
 * Matched advection moves its fastest wave 1.4 times as fast, so RK3's limit of √3 comes down to the first of these.
 * Viscosity raises it by up to the second, a bound from below on von Neumann's analysis. The third leaves the flow room
 * to speed up before the next reading.
 */
const COARSE_COURANT = 1.25;
const VISCOUS_ROOM = 0.45;
const SAFETY = 0.85;
/** The work of a cycle's transfers and norms, in stages of a fine step; and of a matched step over a plain one. */
const OVERHEAD = 3.6;
const MATCHED_WORK = 1.25;

/**
 * The rate of error allowed: a share of the truncation error, which is what drives D. Near a steady state it is a share
 * of the rate itself, so that the run settles.
 */
export function toleranceRate(tolerance: number, { rate, truncation }: { rate: Size; truncation: Size }): Size {
  return [tolerance * Math.min(truncation[0], rate[0]), tolerance * Math.min(truncation[1], rate[1])];
}

/** A size in tolerances, by the stricter of the two norms. It is kept finite, so that JSON can hold what follows from it. */
function errorRatio(size: Size, allowed: Size): number {
  const share = (k: 0 | 1): number => (size[k] < LONGEST * allowed[k] ? size[k] / allowed[k] : LONGEST);
  return Math.max(share(0), share(1), 1 / LONGEST);
}

function leniency([rms, mean]: Size, peclet: number): number {
  return Math.min(MOST_LENIENCY, Math.max(1, (PEAKED * rms) / mean || 0), 1 + (DAMPED_PECLET / peclet) ** 2);
}

// An error ratio is a size over its limit: 1 is the most that is aimed at.

export function driftRatio(drift: Size, allowed: Size, peclet: number): number {
  return errorRatio(drift, allowed) / (DRIFT * leniency(allowed, peclet) ** DRIFT_LENIENCY);
}

/** For each depth, the ratio of all the rate that it leaves out. */
export function scaleRatios(unrepresented: readonly Size[], allowed: Size, peclet: readonly number[]): number[] {
  let ratio = 0;
  return unrepresented.map((size, d) => {
    ratio = Math.hypot(
      ratio,
      (DEEPER ** d * errorRatio(size, allowed)) / (UNREPRESENTED * leniency(allowed, peclet[d])),
    );
    return ratio;
  });
}

export function stepRatio(stepError: Size, allowed: Size): number {
  return errorRatio(stepError, allowed) / STEP_ERROR;
}

/** The work of a cycle with `count` coarse steps, over that of the `length` fine steps that it stands for. */
export function cycleWork(depth: number, count: number, length: number, stages = 3): number {
  return (1 + OVERHEAD / stages + MATCHED_WORK * count * 4 ** -depth) / length;
}

/**
 * The longest stable step `depth` levels down, in fine steps of the given Courant number. It is 2ᵈ where that is stable,
 * and up to twice as much where there is room to spare.
 */
export function longestStride(depth: number, courant: number, peclet: number): number {
  const room = (COARSE_COURANT * (1 + VISCOUS_ROOM / (1 + peclet / 10))) / courant;
  return 2 ** depth * Math.min(room, Math.max(1, SAFETY * room), 2);
}
