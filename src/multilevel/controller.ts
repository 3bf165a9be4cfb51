import type { Reading } from "../kernels/reductions.js";
import type { Context, NestedEquation } from "../stepping/equation.js";
import { finePlan, type Method, type Outcome, type Plan, type Situation } from "../stepping/method.js";
import { type Costs, costsOf } from "./costs.js";
import { Cycle, type CyclePlan, measurementOf, strideOf, toleranceOf } from "./cycle.js";
import type { Estimate } from "./estimate.js";
import {
  cheapestCycle,
  DOUBLED_EVERY,
  errorOf,
  errorRatio,
  LANDING,
  LONGEST,
  meanWorkOf,
  SAFETY,
  stableStrides,
} from "./rules.js";
import { firstLength, restAfter, restAfterTrial } from "./trials.js";

/** A cycle whose error is over this many tolerances is rejected. */
const REJECTED = 1.2;
/** A cycle is at most this many times as long as the longest that was kept. */
const GROWTH = 2;
/** A coarse step spans at most this many of the steps that follow the case's data. */
const DATA_STEPS = 4;

export interface ControllerMemory {
  /** The levels whose τ is that of the present state. */
  analysed: number;
  /** By quantity, from the latest cycle that was analysed; and the factor by which they had grown since the one before. */
  estimates: Estimate[];
  trend: number;
  /** The length that the next cycle grows from. */
  length: number;
  sinceDoubled: number;
  /** Fine steps since a cycle that went down was last kept, and the number at which to look at the levels again. */
  idle: number;
  nextTrial: number;
  /** By quantity, the errors of the cycles and D, each summed over the time that the flow remembers. */
  totals: { error: number; truncation: number }[];
}

const unknowing = (): Omit<ControllerMemory, "totals"> => ({
  analysed: 0,
  estimates: [],
  trend: 1,
  length: 0,
  sinceDoubled: DOUBLED_EVERY,
  idle: 0,
  nextTrial: 0,
});

/** Chooses the depth and length of each multilevel cycle by the errors of earlier ones, and rejects it by its own. */
export class Multilevel implements Method<CyclePlan, ControllerMemory> {
  readonly format = "multilevel 3";
  memory: ControllerMemory = { ...unknowing(), totals: [] };
  private readonly cycle: Cycle;
  private readonly costs: Costs;
  private readonly tolerance: number;

  constructor(
    private readonly context: Context,
    private readonly fine: NestedEquation,
    private readonly deepest: number,
  ) {
    this.cycle = new Cycle(context, fine, deepest);
    this.costs = costsOf(this.cycle.hierarchy, context.space.backend);
    this.tolerance = toleranceOf(context);
  }

  get distance(): number {
    return Math.max(0, ...this.memory.totals.map(({ error, truncation }) => error && error / truncation));
  }

  run(plan: CyclePlan, time: number, dt: number): Promise<void> {
    return this.cycle.run(plan, time, dt);
  }

  rebuild(time: number): void {
    this.cycle.hierarchy.refreeze(time, this.memory.analysed);
  }

  plan(situation: Situation<CyclePlan>): CyclePlan {
    const { analysed: held, sinceDoubled } = this.memory;
    const plan = this.mayGoDown(situation) ? this.choose(situation) : undefined;
    if (!plan) return this.onFineGrid(situation);
    // A cycle also looks at the level below its own.
    const analysed = Math.min(this.deepest, plan.depth + 1);
    const fresh = held < plan.depth;
    const doubled = strideOf(plan) > 1 && sinceDoubled + 1 >= DOUBLED_EVERY;
    const work = meanWorkOf(plan, Number(doubled));
    return { ...plan, work, analysed, compared: fresh ? analysed : Math.min(analysed, held), fresh, doubled };
  }

  commit({ depth, length, analysed, doubled }: CyclePlan): void {
    const { memory } = this;
    memory.analysed = analysed;
    if (depth > 0) memory.sinceDoubled = doubled ? 0 : memory.sinceDoubled + 1;
    else memory.idle += length;
    if (depth > 0 || analysed === 0) return;
    memory.nextTrial = memory.idle + restAfter(memory.idle);
    // A trial says nothing about the error of long steps, so the next cycle must measure it.
    memory.sinceDoubled = DOUBLED_EVERY;
  }

  accepts(plan: CyclePlan, dt: number, reading: Reading, start: number): boolean {
    if (plan.depth === 0) return true;
    return errorRatio(this.estimate(plan, dt, reading, start), plan, dt) <= REJECTED * this.toleranceFor(plan);
  }

  learn(plan: CyclePlan, dt: number, reading: Reading, start: number): void {
    const { memory } = this;
    const duration = plan.length * dt;
    const earlier = errorRatio(memory.estimates, plan, dt);
    if (plan.analysed > 0) memory.estimates = this.estimate(plan, dt, reading, start);
    // Estimates are two cycles old when they are used, so one that is growing is taken to grow on.
    memory.trend = Math.min(GROWTH, Math.max(1, errorRatio(memory.estimates, plan, dt) / earlier || 1));
    if (plan.depth > 0) Object.assign(memory, { length: Math.max(plan.length, memory.length), idle: 0, nextTrial: 0 });
    else if (plan.analysed > 0) {
      const found = { estimates: memory.estimates, allowed: SAFETY * this.tolerance, dt, costs: this.costs };
      memory.nextTrial = memory.idle + restAfterTrial(memory.idle, found);
    }

    const kept = Math.exp(-duration * this.cycle.estimator.forgetting(reading, start + duration));
    if (memory.estimates.length === 0) return;
    memory.totals = memory.estimates.map((estimate, k) => ({
      error: kept * (memory.totals[k]?.error ?? 0) + duration * errorOf(estimate, plan, dt),
      truncation: kept * (memory.totals[k]?.truncation ?? 0) + duration * estimate.truncation,
    }));
    if (this.distance <= this.tolerance) return;
    this.context.notify(
      "The multilevel method could not keep multilevel.tolerance throughout, by its own estimate. " +
        'Check the result against a run with a smaller one, or with method = "classical".',
    );
  }

  reject(failed?: Outcome<CyclePlan>): void {
    const { memory } = this;
    if (!failed?.plan.depth) return void Object.assign(memory, unknowing());
    const { plan, dt, reading, start } = failed;
    const estimates = this.estimate(plan, dt, reading, start);
    const ratio = errorRatio(estimates, plan, dt) / this.toleranceFor(plan);
    memory.analysed = 0;
    // A cycle that blew up says nothing about the next.
    memory.estimates = ratio > 1 && Number.isFinite(ratio) ? estimates : [];
    memory.length = plan.length / GROWTH ** 2;
    memory.idle += plan.length;
    memory.nextTrial = memory.idle + restAfter(memory.idle);
  }

  /** The cycle that lands on an output is held to less, as it was planned to be. */
  private toleranceFor(plan: Plan): number {
    return this.tolerance / (plan.steps[0] === LANDING ? LANDING : 1);
  }

  /** Until a cycle has paid, these are the batches of a classical run, so the result is the same to the bit. */
  private onFineGrid(situation: Situation<CyclePlan>): CyclePlan {
    const { available, batch, previous } = situation;
    const { analysed: held, idle, nextTrial } = this.memory;
    const length = Math.min(available, held > 0 && idle === 0 ? 1 : batch);
    const isDue = !previous && this.mayGoDown(situation) && idle + length >= nextTrial;
    const awaited = isDue && available >= firstLength(this.costs);
    const analysed = Number(awaited);
    const fresh = awaited && (held === 0 || length > 1);
    return { ...finePlan(length), awaited, analysed, compared: analysed, fresh, doubled: false };
  }

  /** The estimate is blind to the errors of a front that is thinner than a cell, and of waves that ring. */
  private mayGoDown({ assessment, dt }: Situation<CyclePlan>): boolean {
    return !assessment.hasThinFront && dt <= (this.fine.nesting.longestDamping ?? Infinity);
  }

  private estimate(plan: CyclePlan, dt: number, reading: Reading, start: number): Estimate[] {
    const { estimates: earlier } = this.memory;
    const estimates = this.cycle.estimator.of(reading, measurementOf(plan, start, dt));
    if (plan.doubled || plan.depth === 0) return estimates;
    return estimates.map((estimate, k) => ({ ...estimate, stepping: earlier[k]?.stepping ?? 0 }));
  }

  private choose({ time, dt, available, assessment, previous }: Situation<CyclePlan>): Plan | undefined {
    const { nesting } = this.fine;
    const { length, trend } = this.memory;
    const estimates = previous
      ? this.estimate(previous.plan, previous.dt, previous.reading, previous.start)
      : this.memory.estimates;
    const allowed = (SAFETY * this.tolerance) / (previous ? 1 : trend);
    const most = Math.min(LONGEST, Math.max(firstLength(this.costs), GROWTH * length));
    const strides = stableStrides(this.cycle.hierarchy, assessment.cflRate, dt);
    const outlook = { estimates, allowed, dt, strides, most, available, costs: this.costs };
    const plan = cheapestCycle(outlook);
    if (!plan) return undefined;
    // A step that the run chose follows the case's data. A coarse one must not step over a pulse in them.
    const part = (strideOf(plan) * dt) / DATA_STEPS;
    if (part <= dt && this.context.case.time.dt === undefined) return plan;
    const resolving = nesting.resolvingStep(time, part, Math.ceil((plan.length * dt) / part));
    if (resolving >= part) return plan;
    return cheapestCycle({ ...outlook, strides: strides.map((one) => Math.min(one, (DATA_STEPS * resolving) / dt)) });
  }
}
