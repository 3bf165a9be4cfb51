// The error and the cost of a cycle, and the choice of the cheapest that is accurate enough. docs/multilevel.md explains.
import { type Plan, workOf } from "../stepping/method.js";
import { type Costs, costOf } from "./costs.js";
import { spanOf, strideOf } from "./cycle.js";
import type { Estimate } from "./estimate.js";
import type { Hierarchy } from "./hierarchy.js";

/** A cycle is planned for this share of the tolerance, since its estimate is good to a factor of about two. */
export const SAFETY = 0.5;
/** The error of the coarse steps is measured in one cycle of so many. */
export const DOUBLED_EVERY = 4;
/** The longest cycle, in fine steps. */
export const LONGEST = 256;

/**
 * Matched advection moves its fastest wave 1.4 times as fast, so RK3's limit of √3 comes down to the first of these.
 * Viscosity raises it by up to the second, a bound from below on von Neumann's analysis. The third leaves the flow room
 * to speed up before the next reading.
 */
const COARSE_COURANT = 1.25;
const VISCOUS_ROOM = 0.45;
const MARGIN = 0.85;

/** A cycle must cost less than this share of the fine steps that it stands for. */
const WORTHWHILE = 0.85;
/**
 * Before an output, errors must be this many times smaller, and each finer level takes this many steps. The pressure
 * needs that: it feels the latest error and the shortest waves.
 */
export const LANDING = 3;

/** All that the choice of a cycle goes by. */
export interface Outlook {
  readonly estimates: readonly Estimate[];
  /** The error ratio to aim at. */
  readonly allowed: number;
  readonly dt: number;
  /** By level, the longest step that it may take, in fine steps. */
  readonly strides: readonly number[];
  /** The most fine steps that the cycle may span, and those until the time to land on. */
  readonly most: number;
  readonly available: number;
  readonly costs: Costs;
}

/** The three errors of a cycle, added in squares: τ drifts, small scales stand still, and coarse steps are long. */
export function errorOf({ drift, unrepresented, stepping }: Estimate, plan: Plan, dt: number): number {
  const { length, depth, steps } = plan;
  if (depth === 0) return 0;
  const stride = strideOf(plan);
  const lags = unrepresented
    .slice(0, depth)
    .map((size, d) => size * (1 - (steps[0] + stride * spanOf(plan, d)) / length));
  return Math.hypot(drift[depth - 1] * (length - steps[0]) * dt, ...lags, stepping * (stride * dt) ** 2);
}

/** The largest error of any quantity, over its D; or, near a steady state, over the change that is left. */
export function errorRatio(estimates: readonly Estimate[], plan: Plan, dt: number): number {
  const ratios = estimates.map((one) => {
    const error = errorOf(one, plan, dt);
    return error === 0 ? 0 : error / (one.truncation * one.unsteadiness);
  });
  return Math.max(0, ...ratios);
}

/** The work of a cycle, in fine steps, if that share of such cycles take their first step twice more. */
export function meanWorkOf(plan: Plan, doubled = 1 / DOUBLED_EVERY): number {
  return workOf(plan) + (2 * doubled) / 4 ** plan.depth;
}

/**
 * The longest stable step `depth` levels down, in fine steps of the given Courant number. It is 2ᵈ where that is stable,
 * and up to twice as much where there is room to spare.
 */
export function longestStride(depth: number, courant: number, peclet: number): number {
  const room = (COARSE_COURANT * (1 + VISCOUS_ROOM / (1 + peclet / 10))) / courant;
  return 2 ** depth * Math.min(room, Math.max(1, MARGIN * room), 2);
}

/** The same for each level of a hierarchy, given the finest grid's CFL rate. */
export function stableStrides({ levels }: Hierarchy, cflRate: number, dt: number): number[] {
  return levels.map(({ equation: { nesting } }, d) => {
    const peclet = (2 ** (1 - d) * cflRate) / (nesting.waveDamping ?? Infinity) || 0;
    return nesting.allowsLongSteps ? longestStride(d + 1, cflRate * dt, peclet) : 1;
  });
}

/** The cycle of that length with the fewest steps of at most `stride` on its coarsest grid, and `above` on the others. */
export function cycleOf(depth: number, length: number, stride: number, above = 1): Plan {
  const count = Math.max(1, Math.ceil((length - above) / stride - above * (1 - 2 ** (1 - depth)) - 1e-9));
  return { length, depth, steps: [...Array<number>(depth).fill(above), count] };
}

/** The longest stride whose own error takes up no more than half of what is allowed. */
function accurateStride({ estimates, allowed, dt }: Outlook): number {
  const steps = estimates.map(({ truncation, unsteadiness, stepping }) =>
    stepping > 0 ? Math.sqrt((allowed * truncation * unsteadiness) / (2 * stepping)) : Infinity,
  );
  return Math.min(...steps) / dt;
}

/** The length, up to `most`, of the cheapest cycle that `isAccurate`; 0 if there is none. */
function bestLength(
  costs: Costs,
  depth: number,
  stride: number,
  most: number,
  isAccurate: (plan: Plan) => boolean,
): number {
  let [low, high] = [1, Math.floor(most) + 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (isAccurate(cycleOf(depth, middle, stride))) low = middle;
    else high = middle;
  }
  if (low === 1) return 0;
  // One coarse step fewer, each at its full length, may cost less.
  const longest = cycleOf(depth, low, stride);
  const shorter = 1 + Math.floor(stride * (spanOf(longest) - 1) + 1e-9);
  return longest.steps[depth] > 1 && costOf(costs, cycleOf(depth, shorter, stride)) < costOf(costs, longest)
    ? shorter
    : low;
}

/** The cycle that costs least for the time that it covers, if any is accurate enough and pays. */
export function cheapestCycle(outlook: Outlook): Plan | undefined {
  const { estimates, allowed, dt, strides, most, available, costs } = outlook;
  let [best, least]: [Plan | undefined, number] = [undefined, WORTHWHILE];
  for (let depth = 1; depth <= (estimates[0]?.drift.length ?? 0); depth++) {
    const stride = Math.max(1, Math.min(strides[depth - 1], accurateStride(outlook)));
    const within = (ratio: number): number =>
      bestLength(costs, depth, stride, most, (plan) => errorRatio(estimates, plan, dt) <= ratio);
    // The errors of the last two cycles have no time to fade before they are seen, so they are allowed less.
    const usual = within(allowed);
    const longest = available > 2 * usual ? usual : within(allowed / LANDING);
    if (longest === 0) continue;
    // Cycles of even length up to the time to land on.
    const cycles = Math.ceil((available - LANDING + 1) / longest);
    const plan =
      cycles > 1
        ? cycleOf(depth, Math.min(longest, Math.ceil(available / cycles) || longest), stride)
        : cycleOf(depth, available, stride, LANDING);
    const cost = costOf(costs, plan, 2 / DOUBLED_EVERY);
    if (cost < least && strideOf(plan) >= 1) [best, least] = [plan, cost];
  }
  return best;
}
