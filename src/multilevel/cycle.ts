import { type Backend, epsilonOf } from "../backend/backend.js";
import type { Operation } from "../backend/kernel.js";
import { runAll } from "../backend/workspace.js";
import { prolongation, restriction } from "../hierarchy/transfers.js";
import { combine, copyAll } from "../kernels/pointwise.js";
import type { Reading } from "../kernels/reductions.js";
import { march } from "../stepping/classical.js";
import type { Context, NestedEquation } from "../stepping/equation.js";
import type { Method, Situation } from "../stepping/method.js";
import { Controller, type ControllerMemory, coarseStep, type Findings, type MultilevelPlan } from "./controller.js";
import { Ladder } from "./ladder.js";
import { Norm, type Transfers } from "./level.js";

export const DEFAULT_TOLERANCE = 0.25;

/** The share of the truncation error that a run may commit, so as to end within `multilevel.tolerance` of D. */
export function toleranceOf(context: Context, { nesting }: NestedEquation): number {
  return (context.case.multilevel?.tolerance ?? DEFAULT_TOLERANCE) / (nesting.sensitivity ?? 1);
}

export const TRANSFERS: Transfers = { restrict: restriction(4), prolong: prolongation(6) };

/** Compares one coarse step with two of half the length. */
interface Probe {
  readonly store: Operation[];
  readonly subtract: Operation[];
  readonly difference: Norm;
}

/**
 * Freezes the terms that couple the small scales to the large ones, and steps the large ones on a coarse grid. A cycle
 * takes steps of y′ = F_coarse(y) + τ, adds P (y_new − y) to the solution, takes one fine step so that the small scales
 * adjust, and freezes τ anew. A steady state of the finest grid is a fixed point.
 */
export class Multilevel implements Method<MultilevelPlan, ControllerMemory> {
  readonly format = "multilevel 1";
  private readonly backend: Backend;
  private readonly ladder: Ladder;
  private readonly controller: Controller;
  private readonly probes: Probe[];

  constructor(context: Context, fine: NestedEquation, deepest: number) {
    const { space } = context;
    const { nesting } = fine;
    this.backend = space.backend;
    this.ladder = new Ladder(context, fine, deepest, TRANSFERS);
    this.controller = new Controller({
      tolerance: toleranceOf(context, fine),
      deepest,
      allowsLongSteps: nesting.allowsLongSteps,
      stages: nesting.stages,
      longestCycle: nesting.longestCycle,
      peclet: (cflRate) => this.ladder.peclet(cflRate),
      resolvingStep: (time, dt, steps) => nesting.resolvingStep(time, dt, steps),
    });
    this.probes = this.ladder.levels.map(({ equation, spare }) => {
      const state = spare.map((_, k) => equation.state[k].field);
      const trial = state.map(({ shape }) => space.field(shape));
      const { rate } = equation.nesting;
      return {
        store: copyAll(space, state, trial),
        subtract: rate.map((result, k) => combine(space, result, { x: state[k], b: -1, y: trial[k] })),
        difference: new Norm(context, "step error", equation.state, rate),
      };
    });
  }

  get memory(): ControllerMemory {
    return this.controller.memory;
  }

  set memory(memory: ControllerMemory) {
    this.controller.memory = memory;
  }

  plan(situation: Situation): MultilevelPlan {
    return this.controller.plan(situation);
  }

  async run(plan: MultilevelPlan, time: number, dt: number): Promise<void> {
    const [fineSteps] = plan.steps;
    if (plan.depth > 0) await this.runCoarse(plan, time, coarseStep(plan, dt));
    await march(this.backend, this.ladder.fine, time + (plan.length - fineSteps) * dt, dt, fineSteps);
    if (plan.analysed > 0) this.ladder.analyse(time + plan.length * dt, plan.analysed, plan.survey);
  }

  accepts(plan: MultilevelPlan, dt: number, reading: Reading): boolean {
    return this.controller.accepts(plan, this.findings(plan, dt, reading));
  }

  learn(plan: MultilevelPlan, dt: number, reading: Reading): void {
    this.controller.learn(plan, dt, this.findings(plan, dt, reading));
  }

  commit(plan: MultilevelPlan): void {
    this.controller.commit(plan);
  }

  reject(cycle?: { plan: MultilevelPlan; dt: number }): void {
    this.controller.reject(cycle);
  }

  rebuild(time: number): void {
    if (this.memory.analysed > 0) this.ladder.analyse(time, this.memory.analysed, false);
  }

  private async runCoarse({ depth, steps, probe }: MultilevelPlan, time: number, dt: number): Promise<void> {
    const { ladder, backend } = this;
    const coarse = ladder.equationAt(depth);
    for (let d = 0; d < depth; d++) runAll(ladder.levels[d].keep);
    if (probe) {
      coarse.step(time, dt);
      runAll(this.probes[depth - 1].store);
      runAll(ladder.levels[depth - 1].recall);
      await march(backend, coarse, time, dt / 2, 2);
      runAll(this.probes[depth - 1].subtract);
      // What the inner solver has left of the constraint is cleared later, and is no error of the step.
      coarse.nesting.constrain(false);
      this.probes[depth - 1].difference.run();
    }
    const done = Number(probe);
    await march(backend, coarse, time + done * dt, dt, steps[depth] - done);
    // A frozen source feeds the shortest waves a little in each cycle. Where viscosity does not remove that, a filter does.
    const isFiltered = (coarse.nesting.waveDamping ?? Infinity) * steps[depth] * dt < 1;
    for (let d = depth; d > 0; d--) ladder.correct(d, isFiltered && d === depth);
    ladder.fine.nesting.impose(time + steps[depth] * dt);
  }

  private findings(plan: MultilevelPlan, dt: number, reading: Reading): Findings {
    const { ladder } = this;
    const { levels, rate, truncation, fine } = ladder;
    const { amplitude, cflRate } = fine.assess(reading);
    const difference = plan.probe ? this.probes[plan.depth - 1].difference.size(reading) : undefined;
    const asRate = (size: number): number =>
      Math.max(0, size - epsilonOf(this.backend) * amplitude) / coarseStep(plan, dt);
    return {
      drift: levels.slice(0, plan.compared).map(({ drift }) => drift.size(reading)),
      peclet: ladder.peclet(cflRate),
      stepError: difference && [asRate(difference[0]), asRate(difference[1])],
      survey: plan.survey
        ? {
            rate: rate.size(reading),
            truncation: truncation.size(reading),
            unrepresented: levels.slice(0, plan.analysed).map(({ unrepresented }) => unrepresented.size(reading)),
          }
        : undefined,
    };
  }
}
