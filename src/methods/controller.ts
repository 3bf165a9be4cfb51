// Chooses the depth and length of each multilevel cycle. docs/method.md gives the reasons for the rules.
import { BATCH, finePlan, type Plan, type Situation } from "./method.js";

export const TUNE = {
  drift: 1.2,
  unrep: 1,
  probe: 0.4,
  rate: 1,
  log: false,
  fixDepth: 0,
  fixSpan: 0,
  r: 4,
  p: 6,
  filter: true,
};

/** A cycle that passes a limit this many times over is taken back. */
const FAULT = 5;
/** A cycle is at most this much longer than the last one read. */
const GROWTH = 1.5;
const LONGEST = 256;
/** Matched advection moves its fastest wave 1.4 times as fast, so RK3's limit of √3 comes down to this. */
const COARSE_COURANT = 1.25;
/** The work of a cycle's transfers and norms, and of a matched step over a plain one, in steps of the same grid. */
const OVERHEAD = 1;
const MATCHED_WORK = 1.25;
/** Freezing must bring the work down to this share, or it is left off. */
const WORTHWHILE = 0.85;
const SURVEY_EVERY = 4;
/** The most steps on the finest grid between two trials, while freezing does not pay. */
const LONGEST_REST = 64;

export interface MultilevelPlan extends Plan {
  /** The levels analysed at its end, and how many of them had been analysed at its start. */
  readonly analysed: number;
  readonly compared: number;
  readonly survey: boolean;
  /** Whether its first coarse step is also taken in two halves, to measure the error of the longer steps. */
  readonly probe: boolean;
}

/** The norms read after a cycle. The lists go by level, from one level down. */
export interface Findings {
  readonly drift: readonly number[];
  readonly survey?: { readonly rate: number; readonly truncation: number; readonly unrepresented: readonly number[] };
  /** The error of one coarse step. */
  readonly stepError?: number;
}

export interface ControllerMemory {
  /** The levels whose τ is that of the present state. */
  analysed: number;
  /** The rate of error allowed, from the last survey. */
  budget: number;
  /** The levels that represent the rate well enough. */
  admitted: number;
  /** By level, the time for which τ may stay frozen. */
  freezing: number[];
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
  resolvingStep(time: number, dt: number, steps: number): number;
}

export class Controller {
  memory: ControllerMemory = {
    analysed: 0,
    budget: 0,
    admitted: 0,
    freezing: [],
    longestStep: 0,
    lastLength: 0,
    sinceSurvey: 0,
    rest: 0,
    nextRest: 2,
  };

  constructor(private readonly options: ControllerOptions) {}

  plan(situation: Situation): MultilevelPlan {
    const { analysed, admitted, rest, sinceSurvey, longestStep } = this.memory;
    const fine = (length: number, levels: number, survey: boolean): MultilevelPlan => ({
      ...finePlan(Math.min(length, situation.available)),
      analysed: levels,
      compared: Math.min(levels, analysed),
      survey,
      probe: false,
    });
    const best = this.choose(situation, analysed || admitted);
    if (!best) return rest > 0 ? fine(Math.min(BATCH, rest), 0, false) : fine(1, 1, analysed > 0);
    if (analysed === 0) return fine(1, best.depth, false);

    const { depth, length, count } = best;
    const survey = sinceSurvey + 1 >= SURVEY_EVERY;
    // The level below is watched while it is admitted, and tested for admission in a survey.
    const levels = Math.min(this.options.deepest, survey || admitted > depth ? depth + 1 : depth);
    return {
      length,
      depth,
      steps: [1, ...Array<number>(depth - 1).fill(0), count],
      analysed: levels,
      compared: Math.min(levels, analysed),
      survey,
      probe: length - 1 > count && (survey || longestStep === 0),
    };
  }

  commit({ depth, length, analysed, survey }: MultilevelPlan): void {
    const { memory } = this;
    memory.analysed = analysed;
    memory.sinceSurvey = survey ? 0 : memory.sinceSurvey + 1;
    memory.rest = Math.max(0, memory.rest - length);
    if (depth > 0 || !survey) return;
    memory.rest = memory.nextRest;
    memory.nextRest = Math.min(LONGEST_REST, 4 * memory.nextRest);
  }

  accepts(plan: MultilevelPlan, dt: number, findings: Findings): boolean {
    if (plan.depth === 0) return true;
    const limit = FAULT * Math.max(this.memory.budget, this.budgetOf(findings));
    const stepErrorRate = (findings.stepError ?? 0) / coarseStep(plan, dt);
    return findings.drift[plan.depth - 1] <= TUNE.drift * limit && stepErrorRate <= TUNE.probe * limit;
  }

  learn(plan: MultilevelPlan, dt: number, findings: Findings): void {
    const { memory } = this;
    memory.budget = this.budgetOf(findings);
    if (findings.survey) {
      const refused = findings.survey.unrepresented.findIndex((size) => !(size < TUNE.unrep * memory.budget));
      memory.admitted = refused < 0 ? plan.analysed : refused;
    }
    if (plan.compared > 0) {
      const longest = LONGEST * dt;
      const share = (drift: number): number => (drift > 0 ? (TUNE.drift * memory.budget) / drift : LONGEST);
      const measured = findings.drift.map((drift) => Math.min(longest, plan.length * dt * share(drift)));
      memory.freezing = measured;
      if (plan.depth > 0) memory.lastLength = plan.length;
    }
    this.learnStep(plan, dt, findings);
    if (plan.depth > 0) memory.nextRest = Math.max(2, Math.floor(memory.nextRest * 0.9));
    if (TUNE.log && findings.survey)
      console.log(
        JSON.stringify(
          { plan: [plan.depth, plan.length, plan.steps.at(-1)], findings, longest: memory.longestStep / dt },
          (_, v) => (typeof v === "number" ? Number(v.toPrecision(2)) : v),
        ),
      );
  }

  /** Keeps to the finest grid for `steps` steps at least, and then starts over. */
  retreat(steps: number): void {
    const { memory } = this;
    Object.assign(memory, { analysed: 0, admitted: 0, freezing: [], lastLength: 0 });
    memory.rest = Math.max(steps, memory.nextRest);
    memory.longestStep /= 2;
    if (steps > 0) memory.nextRest = Math.min(4 * LONGEST_REST, 4 * memory.nextRest);
  }

  private learnStep(plan: MultilevelPlan, dt: number, { stepError, survey }: Findings): void {
    const { memory } = this;
    if (stepError === undefined) {
      // Steps that were too short to be probed get another chance.
      if (survey) memory.longestStep = Math.min(GROWTH * memory.longestStep, LONGEST * dt);
      return;
    }
    const step = coarseStep(plan, dt);
    const room = stepError > 0 ? (TUNE.probe * memory.budget * step) / stepError : LONGEST;
    // The error goes as the square or the cube of the step: assume whichever is safer.
    memory.longestStep = step * Math.min(4, Math.sqrt(room), Math.cbrt(room));
  }

  private budgetOf({ survey }: Findings): number {
    if (!survey) return this.memory.budget;
    return this.options.tolerance * Math.min(survey.truncation, TUNE.rate * survey.rate);
  }

  /** The cycle with the least work for the time that it covers, if any pays. */
  private choose(situation: Situation, analysed: number): Choice | undefined {
    const { admitted, freezing } = this.memory;
    if (TUNE.fixDepth)
      return {
        depth: TUNE.fixDepth,
        length: Math.min(TUNE.fixSpan + 1, situation.available),
        count: TUNE.fixSpan / 2 ** TUNE.fixDepth,
        work: 0,
      };
    let best: Choice | undefined;
    for (let depth = 1; depth <= Math.min(admitted, analysed, freezing.length); depth++) {
      const choice = this.cycleAt(depth, situation);
      if (choice.work < (best?.work ?? WORTHWHILE)) best = choice;
    }
    return best;
  }

  private cycleAt(depth: number, { time, dt, available, assessment }: Situation): Choice {
    const { freezing, lastLength, longestStep } = this.memory;
    const { allowsLongSteps, resolvingStep } = this.options;
    const allowed = Math.min(freezing[depth - 1] / dt, Math.max(5, GROWTH * lastLength));
    const nominal = Math.min(2 ** depth * Math.min(dt, COARSE_COURANT / assessment.frequency), longestStep || Infinity);
    const stride = allowsLongSteps
      ? Math.max(1, resolvingStep(time, nominal, Math.ceil((allowed * dt) / nominal)) / dt)
      : 1;
    // Whole coarse steps, in cycles of even length up to the time to land on.
    const whole = 1 + Math.max(0, Math.floor(Math.round((allowed - 1) / stride - 0.25) * stride + 1e-9));
    const length = Math.ceil(available / Math.ceil(available / whole));
    const count = Math.ceil((length - 1) / stride - 1e-9);
    return { depth, length, count, work: (1 + OVERHEAD + MATCHED_WORK * count * 4 ** -depth) / length };
  }
}

/** The length of a plan's steps on its coarse grid. Its one fine step comes last. */
export function coarseStep({ length, depth, steps }: Plan, dt: number): number {
  return ((length - 1) * dt) / steps[depth];
}
