import type { Reading } from "../kernels/reductions.js";
import type { Context, NestedEquation, Nesting } from "../stepping/equation.js";
import { BATCH, finePlan, type Method, type Plan, type Situation } from "../stepping/method.js";
import { Cycle, type CyclePlan, coarseStep, toleranceOf } from "./cycle.js";
import type { Estimate, Size } from "./estimate.js";
import {
  cycleWork,
  driftRatio,
  LONGEST,
  longestStride,
  scaleRatios,
  stepRatio,
  toleranceRate,
  WORTHWHILE,
} from "./rules.js";

/** A cycle is at most this much longer than the longest of those read, whose lengths fade by the second each cycle. */
const GROWTH = 1.6;
const FADE = 0.9;
const FIRST_LENGTH = 9;
/** Coarse steps a cycle on a level that has just been admitted, until a full estimate has seen its small scales lag. */
const ENTRY_STEPS = 5;
/** A cycle with this much ratio is taken back. */
const FAULT = 6;
/** Coarse steps worth this many fine ones make the rest of a cycle cheap: a longer one would only add error. */
const MOST_COARSE_WORK = 7;
const FULL_EVERY = 3;
/** A deeper level is less accurate, so it is taken only if it does this many times less work. */
const DEEPER_GAIN = 1.1;
/** The fewest and the most steps on the finest grid between two trials, while freezing does not pay. */
const [SHORTEST_REST, LONGEST_REST] = [2, 64];

export interface ControllerMemory {
  /** The levels whose τ is that of the present state. */
  analysed: number;
  /** The rate of error allowed, from the last full estimate. */
  allowed: Size;
  /** By level, the longest cycle that its drift allows, and that its unrepresented rate allows, as times. */
  byDrift: number[];
  byScales: number[];
  /** The longest accurate coarse step; 0 until it has been measured. */
  longestStep: number;
  lastLength: number;
  sinceFull: number;
  /** Fine steps to go until the next trial, and the length of the rest after that. */
  rest: number;
  nextRest: number;
}

interface Choice {
  readonly depth: number;
  readonly length: number;
  readonly count: number;
  readonly work: number;
}

/** Chooses the depth and length of each multilevel cycle, from the readings of earlier ones. */
export class Multilevel implements Method<CyclePlan, ControllerMemory> {
  readonly format = "multilevel 2";
  memory: ControllerMemory = {
    analysed: 0,
    allowed: [0, 0],
    byDrift: [],
    byScales: [],
    longestStep: 0,
    lastLength: 0,
    sinceFull: 0,
    rest: 0,
    nextRest: SHORTEST_REST,
  };
  private readonly cycle: Cycle;
  private readonly tolerance: number;
  private readonly nesting: Nesting;

  constructor(
    context: Context,
    fine: NestedEquation,
    private readonly deepest: number,
  ) {
    this.cycle = new Cycle(context, fine, deepest);
    this.tolerance = toleranceOf(context, fine);
    this.nesting = fine.nesting;
  }

  run(plan: CyclePlan, time: number, dt: number): Promise<void> {
    return this.cycle.run(plan, time, dt);
  }

  rebuild(time: number): void {
    this.cycle.estimator.refreeze(time, this.memory.analysed);
  }

  plan(situation: Situation): CyclePlan {
    const { analysed, byScales, rest, sinceFull, longestStep } = this.memory;
    const watch = (levels: number): { analysed: number; compared: number } => ({
      analysed: levels,
      compared: Math.min(levels, analysed),
    });
    const fine = (length: number, levels: number, full: boolean): CyclePlan => ({
      ...finePlan(Math.min(length, situation.available)),
      ...watch(levels),
      full,
      doubled: false,
    });
    const best = this.choose(situation, analysed || this.deepest);
    // A trial is two single steps: one to compute τ, and one to see it drift.
    if (!best) return rest > 0 ? fine(Math.min(BATCH, rest), 0, false) : fine(1, 1, analysed > 0);
    if (analysed === 0) return fine(1, best.depth, false);

    const { depth, length, count } = best;
    const full = sinceFull + 1 >= FULL_EVERY;
    // The level below is watched while it is admitted, and tested for admission in a full estimate.
    const levels = Math.min(this.deepest, full || byScales[depth] > 0 ? depth + 1 : depth);
    const steps = [1, ...Array<number>(depth - 1).fill(0), count];
    return {
      length,
      depth,
      steps,
      ...watch(levels),
      full,
      doubled: length - 1 > count && (full || longestStep === 0),
    };
  }

  commit({ depth, length, analysed, full }: CyclePlan): void {
    const { memory } = this;
    memory.analysed = analysed;
    memory.sinceFull = full ? 0 : memory.sinceFull + 1;
    memory.rest = Math.max(0, memory.rest - length);
    if (depth > 0) memory.nextRest = Math.max(SHORTEST_REST, Math.floor(0.9 * memory.nextRest));
    if (depth > 0 || !full) return;
    memory.rest = memory.nextRest;
    memory.nextRest = Math.max(memory.nextRest, Math.min(LONGEST_REST, 4 * memory.nextRest));
  }

  accepts(plan: CyclePlan, dt: number, reading: Reading): boolean {
    const { depth } = plan;
    if (depth === 0) return true;
    const estimate = this.cycle.estimate(plan, dt, reading);
    const { drift, stepError, peclet } = estimate;
    const fits = (allowed: Size): boolean =>
      Math.max(
        driftRatio(drift[depth - 1], allowed, peclet[depth - 1]),
        stepError ? stepRatio(stepError, allowed) : 0,
      ) <= FAULT;
    return fits(this.memory.allowed) || fits(this.toleranceAfter(estimate));
  }

  learn(plan: CyclePlan, dt: number, reading: Reading): void {
    const estimate = this.cycle.estimate(plan, dt, reading);
    const { memory } = this;
    const { drift, full, stepError, peclet } = estimate;
    const duration = plan.length * dt;
    const allowed = this.toleranceAfter(estimate);
    memory.allowed = allowed;
    if (plan.depth > 0) memory.lastLength = Math.max(plan.length, FADE * memory.lastLength);
    if (drift.length > 0) memory.byDrift = drift.map((size, d) => duration / driftRatio(size, allowed, peclet[d]));
    if (full) {
      memory.byScales = scaleRatios(full.unrepresented, allowed, peclet).map((ratio, d) => {
        // Small scales that have been left frozen lag, by more in a longer cycle: there, a shorter one may still do.
        if (d < plan.depth) return duration / ratio ** 2;
        if (!(ratio < 1)) return 0;
        return dt * (plan.depth === 0 ? LONGEST : 1 + ENTRY_STEPS * 2 ** (d + 1));
      });
    }
    if (stepError !== undefined) {
      // The error goes as the square or the cube of the step: assume whichever is safer.
      const spare = 1 / stepRatio(stepError, allowed);
      memory.longestStep = coarseStep(plan, dt) * Math.min(Math.sqrt(spare), Math.cbrt(spare));
    } else if (full) {
      // Steps that were too short to be doubled get another chance.
      memory.longestStep = Math.min(GROWTH * memory.longestStep, LONGEST * dt);
    }
  }

  /** Starts over. After a failed cycle it keeps to the finest grid for as long at least, and halves the coarse step. */
  reject(failed?: { plan: Plan; dt: number }): void {
    const { memory } = this;
    Object.assign(memory, { analysed: 0, byDrift: [], byScales: [], lastLength: 0, rest: 0 });
    if (!failed?.plan.depth) return;
    memory.rest = Math.max(failed.plan.length, memory.nextRest);
    memory.longestStep = (memory.longestStep || coarseStep(failed.plan, failed.dt)) / 2;
    memory.nextRest = Math.min(4 * LONGEST_REST, 4 * memory.nextRest);
  }

  private toleranceAfter({ full }: Estimate): Size {
    return full ? toleranceRate(this.tolerance, full) : this.memory.allowed;
  }

  /** The cycle with the least work for the time that it covers, if any pays. */
  private choose(situation: Situation, analysed: number): Choice | undefined {
    const { byDrift, byScales } = this.memory;
    let best: Choice | undefined;
    for (let depth = 1; depth <= Math.min(analysed, byDrift.length, byScales.length); depth++) {
      const choice = this.cycleAt(depth, situation);
      if (choice.work < (best ? best.work / DEEPER_GAIN : WORTHWHILE)) best = choice;
    }
    return best;
  }

  private cycleAt(depth: number, { time, dt, available, assessment: { cflRate } }: Situation): Choice {
    const { byDrift, byScales, lastLength, longestStep } = this.memory;
    const { allowsLongSteps, longestCycle = LONGEST } = this.nesting;
    const grown = Math.min(longestCycle, Math.max(FIRST_LENGTH, GROWTH * lastLength));
    const allowed = Math.min(byDrift[depth - 1] / dt, byScales[depth - 1] / dt, grown);
    const stable = dt * longestStride(depth, cflRate * dt, this.cycle.estimator.peclet(cflRate)[depth - 1]);
    const wanted = Math.max(dt, Math.min(stable, longestStep || stable));
    const step = allowsLongSteps ? this.nesting.resolvingStep(time, wanted, Math.ceil((allowed * dt) / wanted)) : dt;
    const stride = Math.max(1, step / dt);
    // Whole coarse steps, in cycles of even length up to the time to land on.
    const steps = Math.min(MOST_COARSE_WORK * 4 ** depth, Math.max(0, Math.floor((allowed - 1) / stride + 0.25)));
    const whole = 1 + Math.floor(steps * stride + 1e-9);
    const length = Math.ceil(available / Math.ceil(available / whole));
    const count = Math.ceil((length - 1) / stride - 1e-9);
    return { depth, length, count, work: cycleWork(depth, count, length, this.nesting.stages) };
  }
}
