import { BATCH, finePlan, type Plan, type Situation } from "../stepping/method.js";
import type { Size } from "./level.js";
import { budgetOf, cycleWork, driftLoad, LONGEST, longestStride, scaleLoads, stepLoad, WORTHWHILE } from "./rules.js";

/** A cycle is at most this much longer than the longest of those read, whose lengths fade by the second each cycle. */
const GROWTH = 1.6;
const FADE = 0.9;
const FIRST_LENGTH = 9;
/** Coarse steps a cycle on a level that has just been admitted, until a survey has seen its small scales lag. */
const ENTRY_STEPS = 5;
/** A cycle with this much load is taken back. */
const FAULT = 6;
/** Coarse steps worth this many fine ones make the rest of a cycle cheap: a longer one would only add error. */
const MOST_COARSE_WORK = 7;
const SURVEY_EVERY = 3;
/** A deeper level is less accurate, so it is taken only if it does this many times less work. */
const DEEPER_GAIN = 1.1;
/** The fewest and the most steps on the finest grid between two trials, while freezing does not pay. */
const [SHORTEST_REST, LONGEST_REST] = [2, 64];

export interface MultilevelPlan extends Plan {
  /** The levels analysed at its end, and how many of them had been analysed at its start. */
  readonly analysed: number;
  readonly compared: number;
  readonly survey: boolean;
  /** Whether its first coarse step is also taken in two halves, to measure the error of the longer steps. */
  readonly probe: boolean;
}

/** The norms read after a cycle, all of them rates of change. The lists go by level, from one level down. */
export interface Findings {
  readonly drift: readonly Size[];
  readonly survey?: { readonly rate: Size; readonly truncation: Size; readonly unrepresented: readonly Size[] };
  /** The error of one coarse step, over its length. */
  readonly stepError?: Size;
  /** The cell Péclet number of each level. */
  readonly peclet: readonly number[];
}

export interface ControllerMemory {
  /** The levels whose τ is that of the present state. */
  analysed: number;
  /** The rate of error allowed, from the last survey. */
  budget: Size;
  /** By level, the longest cycle that its drift allows, and that its unrepresented rate allows, as times. */
  byDrift: number[];
  byScales: number[];
  /** The longest accurate coarse step; 0 until it has been measured. */
  longestStep: number;
  lastLength: number;
  sinceSurvey: number;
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

export interface ControllerOptions {
  readonly tolerance: number;
  readonly deepest: number;
  readonly allowsLongSteps: boolean;
  readonly stages?: number;
  readonly longestCycle?: number;
  /** The cell Péclet number of each level. */
  peclet(cflRate: number): readonly number[];
  resolvingStep(time: number, dt: number, steps: number): number;
}

/** The length of a plan's steps on its coarse grid. Its one fine step comes last. */
export function coarseStep({ length, depth, steps }: Plan, dt: number): number {
  return ((length - 1) * dt) / steps[depth];
}

/** Chooses the depth and length of each multilevel cycle, from the readings of earlier ones. */
export class Controller {
  memory: ControllerMemory = {
    analysed: 0,
    budget: [0, 0],
    byDrift: [],
    byScales: [],
    longestStep: 0,
    lastLength: 0,
    sinceSurvey: 0,
    rest: 0,
    nextRest: SHORTEST_REST,
  };

  constructor(private readonly options: ControllerOptions) {}

  plan(situation: Situation): MultilevelPlan {
    const { analysed, byScales, rest, sinceSurvey, longestStep } = this.memory;
    const watch = (levels: number): { analysed: number; compared: number } => ({
      analysed: levels,
      compared: Math.min(levels, analysed),
    });
    const fine = (length: number, levels: number, survey: boolean): MultilevelPlan => ({
      ...finePlan(Math.min(length, situation.available)),
      ...watch(levels),
      survey,
      probe: false,
    });
    const best = this.choose(situation, analysed || this.options.deepest);
    // A trial is two single steps: one to compute τ, and one to see it drift.
    if (!best) return rest > 0 ? fine(Math.min(BATCH, rest), 0, false) : fine(1, 1, analysed > 0);
    if (analysed === 0) return fine(1, best.depth, false);

    const { depth, length, count } = best;
    const survey = sinceSurvey + 1 >= SURVEY_EVERY;
    // The level below is watched while it is admitted, and tested for admission in a survey.
    const levels = Math.min(this.options.deepest, survey || byScales[depth] > 0 ? depth + 1 : depth);
    const steps = [1, ...Array<number>(depth - 1).fill(0), count];
    return {
      length,
      depth,
      steps,
      ...watch(levels),
      survey,
      probe: length - 1 > count && (survey || longestStep === 0),
    };
  }

  commit({ depth, length, analysed, survey }: MultilevelPlan): void {
    const { memory } = this;
    memory.analysed = analysed;
    memory.sinceSurvey = survey ? 0 : memory.sinceSurvey + 1;
    memory.rest = Math.max(0, memory.rest - length);
    if (depth > 0) memory.nextRest = Math.max(SHORTEST_REST, Math.floor(0.9 * memory.nextRest));
    if (depth > 0 || !survey) return;
    memory.rest = memory.nextRest;
    memory.nextRest = Math.max(memory.nextRest, Math.min(LONGEST_REST, 4 * memory.nextRest));
  }

  accepts({ depth }: MultilevelPlan, findings: Findings): boolean {
    if (depth === 0) return true;
    const { drift, stepError, peclet } = findings;
    const fits = (budget: Size): boolean =>
      Math.max(driftLoad(drift[depth - 1], budget, peclet[depth - 1]), stepError ? stepLoad(stepError, budget) : 0) <=
      FAULT;
    return fits(this.memory.budget) || fits(this.budgetAfter(findings));
  }

  learn(plan: MultilevelPlan, dt: number, findings: Findings): void {
    const { memory } = this;
    const { drift, survey, stepError, peclet } = findings;
    const duration = plan.length * dt;
    const budget = this.budgetAfter(findings);
    memory.budget = budget;
    if (plan.depth > 0) memory.lastLength = Math.max(plan.length, FADE * memory.lastLength);
    if (drift.length > 0) memory.byDrift = drift.map((size, d) => duration / driftLoad(size, budget, peclet[d]));
    if (survey) {
      memory.byScales = scaleLoads(survey.unrepresented, budget, peclet).map((load, d) => {
        // Small scales that have been left frozen lag, by more in a longer cycle: there, a shorter one may still do.
        if (d < plan.depth) return duration / load ** 2;
        if (!(load < 1)) return 0;
        return dt * (plan.depth === 0 ? LONGEST : 1 + ENTRY_STEPS * 2 ** (d + 1));
      });
    }
    if (stepError !== undefined) {
      // The error goes as the square or the cube of the step: assume whichever is safer.
      const spare = 1 / stepLoad(stepError, budget);
      memory.longestStep = coarseStep(plan, dt) * Math.min(Math.sqrt(spare), Math.cbrt(spare));
    } else if (survey) {
      // Steps that were too short to be probed get another chance.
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

  private budgetAfter({ survey }: Findings): Size {
    return survey ? budgetOf(this.options.tolerance, survey) : this.memory.budget;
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
    const { allowsLongSteps, longestCycle = LONGEST, resolvingStep } = this.options;
    const grown = Math.min(longestCycle, Math.max(FIRST_LENGTH, GROWTH * lastLength));
    const allowed = Math.min(byDrift[depth - 1] / dt, byScales[depth - 1] / dt, grown);
    const stable = dt * longestStride(depth, cflRate * dt, this.options.peclet(cflRate)[depth - 1]);
    const wanted = Math.max(dt, Math.min(stable, longestStep || stable));
    const step = allowsLongSteps ? resolvingStep(time, wanted, Math.ceil((allowed * dt) / wanted)) : dt;
    const stride = Math.max(1, step / dt);
    // Whole coarse steps, in cycles of even length up to the time to land on.
    const steps = Math.min(MOST_COARSE_WORK * 4 ** depth, Math.max(0, Math.floor((allowed - 1) / stride + 0.25)));
    const whole = 1 + Math.floor(steps * stride + 1e-9);
    const length = Math.ceil(available / Math.ceil(available / whole));
    const count = Math.ceil((length - 1) / stride - 1e-9);
    return { depth, length, count, work: cycleWork(depth, count, length, this.options.stages) };
  }
}
