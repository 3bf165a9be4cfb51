import { type Backend, epsilonOf } from "../backend/backend.js";
import type { Operation } from "../backend/kernel.js";
import { runAll } from "../backend/workspace.js";
import type { Context, NestedEquation } from "../equations/equation.js";
import { prolongation, restriction } from "../grid/transfers.js";
import type { Reading } from "../kernels/gauges.js";
import { copyAll } from "../kernels/pointwise.js";
import { march } from "./classical.js";
import {
  Controller,
  type ControllerMemory,
  coarseStep,
  type Findings,
  type MultilevelPlan,
  TUNE,
} from "./controller.js";
import { Ladder } from "./ladder.js";
import { Norm } from "./level.js";
import type { Method, Situation } from "./method.js";

export const DEFAULT_TOLERANCE = 0.25;

/** Compares one coarse step with two of half the length. */
interface Probe {
  readonly store: Operation[];
  readonly difference: Norm;
}

/**
 * Freezes the terms that couple the small scales to the large ones, and steps the large ones on a coarse grid. A cycle
 * takes steps of y′ = F_coarse(y) + τ, adds P (y_new − y) to the solution, takes one fine step so that the small scales
 * adjust, and freezes τ anew. A steady state of the finest grid is a fixed point.
 */
export class Multilevel implements Method<MultilevelPlan, ControllerMemory> {
  private readonly backend: Backend;
  private readonly ladder: Ladder;
  private readonly controller: Controller;
  private readonly probes: Probe[];

  constructor(context: Context, fine: NestedEquation, deepest: number) {
    const { space } = context;
    const { nesting } = fine;
    this.backend = space.backend;
    this.ladder = new Ladder(context, fine, deepest, {
      restrict: restriction(TUNE.r as 2),
      prolong: prolongation(TUNE.p),
    });
    this.controller = new Controller({
      tolerance: context.case.multilevel?.tolerance ?? DEFAULT_TOLERANCE,
      deepest,
      allowsLongSteps: nesting.allowsLongSteps,
      resolvingStep: (time, dt, steps) => nesting.resolvingStep(time, dt, steps),
    });
    this.probes = this.ladder.levels.map(({ equation, spare }) => {
      const state = spare.map((_, k) => equation.state[k].field);
      const trial = state.map(({ shape }) => space.field(shape));
      return { store: copyAll(space, state, trial), difference: new Norm(context, equation.state, state, trial) };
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
    return this.controller.accepts(plan, dt, this.findings(plan, reading));
  }

  learn(plan: MultilevelPlan, dt: number, reading: Reading): void {
    this.controller.learn(plan, dt, this.findings(plan, reading));
  }

  commit(plan: MultilevelPlan): void {
    this.controller.commit(plan);
  }

  retreat(plan?: MultilevelPlan): void {
    this.controller.retreat(plan?.depth ? plan.length : 0);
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
      this.probes[depth - 1].difference.run();
    }
    const done = Number(probe);
    await march(backend, coarse, time + done * dt, dt, steps[depth] - done);
    for (let d = depth; d > 0; d--) ladder.correct(d, TUNE.filter && d === depth);
    ladder.fine.nesting.impose(time + steps[depth] * dt);
  }

  private findings(plan: MultilevelPlan, reading: Reading): Findings {
    const { levels, rate, truncation, fine } = this.ladder;
    const rounding = epsilonOf(this.backend) * fine.assess(reading).amplitude;
    return {
      drift: levels.slice(0, plan.compared).map(({ drift }) => drift.rms(reading)),
      stepError: plan.probe ? Math.max(0, this.probes[plan.depth - 1].difference.rms(reading) - rounding) : undefined,
      survey: plan.survey
        ? {
            rate: rate.rms(reading),
            truncation: truncation.rms(reading),
            unrepresented: levels.slice(0, plan.analysed).map(({ unrepresented }) => unrepresented.rms(reading)),
          }
        : undefined,
    };
  }
}
