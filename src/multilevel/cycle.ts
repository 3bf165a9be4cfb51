import { runAll } from "../backend/workspace.js";
import { prolongation, restriction } from "../hierarchy/transfers.js";
import type { Reading } from "../kernels/reductions.js";
import { march } from "../stepping/classical.js";
import type { Context, NestedEquation } from "../stepping/equation.js";
import type { Plan } from "../stepping/method.js";
import { type Estimate, Estimator, StepDoubling } from "./estimate.js";
import { Hierarchy, type Transfers } from "./hierarchy.js";

export const DEFAULT_TOLERANCE = 0.25;
export const TRANSFERS: Transfers = { restrict: restriction(4), prolong: prolongation(6) };

/** The share of the truncation error that a run may commit, so as to end within `multilevel.tolerance` of D. */
export function toleranceOf(context: Context, { nesting }: NestedEquation): number {
  return (context.case.multilevel?.tolerance ?? DEFAULT_TOLERANCE) / (nesting.sensitivity ?? 1);
}

export interface CyclePlan extends Plan {
  /** The levels analysed at its end, and how many of them had been analysed at its start. */
  readonly analysed: number;
  readonly compared: number;
  readonly full: boolean;
  /** Whether its first coarse step is also taken in two halves, to measure the error of the longer steps. */
  readonly doubled: boolean;
}

/** The length of a plan's steps on its coarse grid. Its one fine step comes last. */
export function coarseStep({ length, depth, steps }: Plan, dt: number): number {
  return ((length - 1) * dt) / steps[depth];
}

/**
 * Freezes the terms that couple the small scales to the large ones, τ = R F_fine(u) − F_coarse(R u), and steps the large
 * ones on a coarse grid (Calgaro 1996). A steady state of the finest grid is a fixed point.
 */
export class Cycle {
  private readonly hierarchy: Hierarchy;
  readonly estimator: Estimator;
  private readonly doublings: StepDoubling[];

  constructor(context: Context, fine: NestedEquation, deepest: number) {
    this.hierarchy = new Hierarchy(context.space, fine, deepest, TRANSFERS);
    this.estimator = new Estimator(context, this.hierarchy, TRANSFERS.prolong);
    this.doublings = this.hierarchy.levels.map((_, d) => new StepDoubling(context, this.hierarchy, d + 1));
  }

  /** On entry and on return, the levels that the plan watches hold y = R u, and its τ. */
  async run(plan: CyclePlan, time: number, dt: number): Promise<void> {
    const { hierarchy } = this;
    const { fine, levels, space } = hierarchy;
    const { depth, length, steps } = plan;
    if (depth > 0) {
      const [coarse, count, long] = [hierarchy.equationAt(depth), steps[depth], coarseStep(plan, dt)];
      // y₀ = y, and then y′ = F_coarse(y) + τ.
      for (const { keep } of levels.slice(0, depth)) runAll(keep);
      if (plan.doubled) await this.doublings[depth - 1].step(time, long);
      await march(space.backend, coarse, time + Number(plan.doubled) * long, long, count - Number(plan.doubled));
      // u += P (y − y₀). A frozen source feeds the shortest waves: where viscosity does not remove that, a filter does.
      const isFiltered = (coarse.nesting.waveDamping ?? Infinity) * count * long < 1;
      for (let d = depth; d > 0; d--) hierarchy.correct(d, isFiltered && d === depth);
      fine.nesting.impose(time + count * long);
    }
    // u′ = F_fine(u), in which the small scales adjust.
    await march(space.backend, fine, time + (length - steps[0]) * dt, dt, steps[0]);
    this.estimator.refreeze(time + length * dt, plan.analysed, plan.full);
  }

  estimate(plan: CyclePlan, dt: number, reading: Reading): Estimate {
    const { drift, rate, truncation, unrepresented } = this.estimator;
    const scales = unrepresented.slice(0, plan.analysed).map((norm) => norm.of(reading));
    return {
      drift: drift.slice(0, plan.compared).map((norm) => norm.of(reading)),
      peclet: this.estimator.peclet(this.hierarchy.fine.assess(reading).cflRate),
      stepError: plan.doubled ? this.doublings[plan.depth - 1].of(reading, coarseStep(plan, dt)) : undefined,
      full: plan.full
        ? { rate: rate.of(reading), truncation: truncation.of(reading), unrepresented: scales }
        : undefined,
    };
  }
}
