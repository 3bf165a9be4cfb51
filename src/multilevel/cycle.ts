import type { Operation } from "../backend/kernel.js";
import { runAll } from "../backend/workspace.js";
import { prolongation, restriction } from "../hierarchy/transfers.js";
import { combine, copyAll } from "../kernels/pointwise.js";
import { march } from "../stepping/classical.js";
import type { Context, NestedEquation } from "../stepping/equation.js";
import { evolvingOf } from "../stepping/fields.js";
import type { Plan } from "../stepping/method.js";
import { Estimator, type Measurement } from "./estimate.js";
import { fieldsOf, Hierarchy, type Transfers } from "./hierarchy.js";

export const TRANSFERS: Transfers = { restrict: restriction(4), prolong: prolongation(8) };

/** Three quarters of the grid's own error, as a share of D, which is 2ᵖ − 1 times that error at order p. */
export const defaultTolerance = (order: number): number => 0.75 / (2 ** order - 1);
export const DEFAULT_TOLERANCE = defaultTolerance(2);

export function toleranceOf({ case: input }: Context): number {
  return input.multilevel?.tolerance ?? defaultTolerance(input.space?.order === 4 ? 4 : 2);
}

export interface CyclePlan extends Plan {
  /** The levels analysed at its end, and how many of them hold their τ at its start. */
  readonly analysed: number;
  readonly compared: number;
  /** Whether that τ has yet to be computed. */
  readonly fresh: boolean;
  /** Whether its first coarse step is also taken in two halves, to measure the error of the longer steps. */
  readonly doubled: boolean;
}

/** The time that a cycle spends on the levels from one down to `last`, in steps of its coarsest grid. */
export function spanOf({ depth, steps }: Plan, last = depth): number {
  return steps.reduce((sum, count, d) => (d > 0 && d <= last ? sum + count * 2 ** (d - depth) : sum), 0);
}

/** The length of a cycle's steps on its coarsest grid, in fine steps. Each level above takes steps half as long. */
export function strideOf(plan: Plan): number {
  return (plan.length - plan.steps[0]) / spanOf(plan);
}

export function measurementOf(plan: CyclePlan, time: number, dt: number): Measurement {
  const { length, depth, analysed, compared } = plan;
  const doubled = plan.doubled ? { depth, step: strideOf(plan) * dt } : undefined;
  return { time: time + length * dt, duration: (depth > 0 ? length : 1) * dt, analysed, compared, doubled };
}

/**
 * Freezes the terms that couple the small scales to the large ones, τ = R F_fine(u) − F_coarse(R u), and steps the large
 * ones on a coarse grid (Calgaro 1996). A steady state of the finest grid is a fixed point.
 */
export class Cycle {
  readonly hierarchy: Hierarchy;
  readonly estimator: Estimator;
  /** By level: rate′ = y, which keeps a step's result; and rate = y − rate′. */
  private readonly doubling: { store: Operation[]; subtract: Operation[] }[];

  constructor(context: Context, fine: NestedEquation, deepest: number) {
    const { space } = context;
    this.hierarchy = new Hierarchy(space, fine, deepest, TRANSFERS);
    this.estimator = new Estimator(context, this.hierarchy);
    this.doubling = this.hierarchy.levels.map(({ equation }) => {
      const y = fieldsOf(evolvingOf(equation));
      const whole = y.map(({ shape }) => space.field(shape));
      const subtract = equation.nesting.rate.map((to, k) => combine(space, to, { x: y[k], b: -1, y: whole[k] }));
      return { store: copyAll(space, y, whole), subtract };
    });
  }

  /** On return, the levels that the plan analyses hold y = R u, and its τ. */
  async run(plan: CyclePlan, time: number, dt: number): Promise<void> {
    const { hierarchy } = this;
    const { fine, levels, space } = hierarchy;
    const { depth, length, steps } = plan;
    // A trial on the fine grid compares τ across its last step.
    const before = depth === 0 && plan.fresh ? length - 1 : 0;
    await march(space.backend, fine, time, dt, before);
    if (plan.fresh) hierarchy.refreeze(time + before * dt, plan.compared);
    if (depth > 0) {
      const coarse = hierarchy.equationAt(depth);
      const [first, count] = [Number(plan.doubled), steps[depth]];
      let long = strideOf(plan) * dt;
      // y₀ = y, and then y′ = F_coarse(y) + τ.
      for (const { keep } of levels.slice(0, depth)) runAll(keep);
      if (plan.doubled) await this.doubleStep(depth, time, long);
      await march(space.backend, coarse, time + first * long, long, count - first);
      let now = time + count * long;
      // u += P (y − y₀). A frozen source feeds the shortest waves: where viscosity does not remove that, a filter does.
      hierarchy.correct(depth, (coarse.nesting.waveDamping ?? Infinity) * count * long < 1);
      // On the way up each level takes a step or a few, in which the scales that it adds adjust.
      for (let d = depth - 1; d > 0; d--) {
        long /= 2;
        await march(space.backend, hierarchy.equationAt(d), now, long, steps[d]);
        now += steps[d] * long;
        hierarchy.correct(d);
      }
      fine.nesting.impose(now);
    }
    // u′ = F_fine(u).
    await march(space.backend, fine, time + (length - steps[0] + before) * dt, dt, steps[0] - before);
    if (plan.analysed > 0) this.estimator.measure(measurementOf(plan, time, dt));
  }

  /** Takes a level's first step after its `keep` both whole and in two halves, and goes on from the halves. */
  async doubleStep(depth: number, time: number, dt: number): Promise<void> {
    const { hierarchy } = this;
    const coarse = hierarchy.equationAt(depth);
    const { store, subtract } = this.doubling[depth - 1];
    coarse.step(time, dt);
    runAll([...store, ...hierarchy.levels[depth - 1].recall]);
    await march(hierarchy.space.backend, coarse, time, dt / 2, 2);
    runAll(subtract);
    // What the inner solver has left of the constraint is cleared later, and is no error of the step.
    coarse.nesting.constrain(false);
    this.estimator.measureStep(depth);
  }
}
