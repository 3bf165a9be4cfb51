import { epsilonOf } from "../backend/backend.js";
import { InputError, SolutionError } from "../errors.js";
import type { Assessment, Context, Equation } from "./equation.js";
import { type Leg, planLeg } from "./leg.js";
import { extendTrend, isNearlySteady, newTrend, type Trend } from "./settling.js";
import { LARGEST_VALUE } from "./tabulate.js";

/** The Courant number past which third-order Runge-Kutta is unstable. */
const STABLE_COURANT = Math.sqrt(3);
/** A step that follows the flow grows by this factor a cycle at most. */
const GROWTH = 1.5;
/** Times in a row that such a step is cut before a blow-up counts as real. */
const MOST_CUTS = 6;
/** Such a step has collapsed once it is under this share of the time that has passed. */
const COLLAPSED = 1e-9;
/** Shares of the inner solver's tolerance: above the first it gets one more iteration, below the second one fewer. */
const [RAISE, LOWER] = [0.5, 0.1];
/** That tolerance is relative to the solution, but to no less than this share of its peak so far. */
const LEAST_SCALE = 0.01;
/** A run of more steps than this could never end. */
const MOST_STEPS = 1e11;
/** What an iteration is assumed to gain. */
const CONTRACTION = 8;

export type Fault = "forcing" | "blow-up" | "collapse" | "courant" | "solver";

export interface StepMemory {
  dt: number;
  iterations: number;
  assessment: Assessment;
  /** Cuts of dt since the run last got past `troubleTime`. */
  cuts: number;
  troubleTime: number;
  /** Cycles in a row that the inner solver has had to spare, and how many it takes to drop an iteration. */
  calm: number;
  patience: number;
  /** Cycles in a row under `time.steady`. */
  still: number;
  /** The largest amplitude so far. */
  peak: number;
  /** Absent until a rate of change has been read. */
  trend?: Trend;
}

/** A cycle, as far as the controller cares. */
export interface Span {
  readonly start: number;
  readonly end: number;
  readonly dt: number;
  readonly iterations: number;
}

const short = (value: number): number => Number(value.toPrecision(3));

/** The memory of a run at t = 0, from the assessment of its first state. */
export function firstMemory({ case: input }: Context, equation: Equation, assessment: Assessment): StepMemory {
  return {
    dt: input.time.dt ?? equation.stepSize(assessment, 0),
    iterations: equation.solver?.iterations ?? 0,
    assessment,
    cuts: 0,
    troubleTime: 0,
    calm: 0,
    patience: 1,
    still: 0,
    peak: assessment.amplitude,
  };
}

/** Sets the time step and the inner solver's effort from the readings, and tells when a run has failed or settled. */
export class StepController {
  constructor(
    private readonly context: Context,
    private readonly equation: Equation,
    public memory: StepMemory,
  ) {
    const { dt } = memory;
    const { end } = context.case.time;
    if (!(end <= MOST_STEPS * dt)) {
      const cure = this.adaptive ? "Check the scales of the grid, the viscosity and the speeds" : "Take a longer step";
      const steps = `with steps of ${short(dt)}, a run to t = ${end} would never end`;
      throw new InputError(`${this.adaptive ? "time.end" : "time.dt"}: ${steps}. ${cure}, or stop earlier.`);
    }
  }

  get settled(): boolean {
    return this.memory.still >= 2;
  }

  private get adaptive(): boolean {
    return this.context.case.time.dt === undefined;
  }

  /** The steps from `time` towards `target`, as far as they can be equal. It changes nothing. */
  leg(time: number, target: number): Leg {
    const { equation, memory } = this;
    const stepAfterJump = this.adaptive ? () => equation.stepSize(memory.assessment, time) : undefined;
    const notify = (message: string): void => this.context.notify(message);
    return planLeg(equation.timeline, { time, target, dt: memory.dt, stepAfterJump, notify });
  }

  /** What is wrong with a cycle, if anything. It changes nothing. */
  faultOf({ dt, start }: Span, assessment: Assessment): Fault | undefined {
    const { amplitude, cflRate, forcing } = assessment;
    if (!(forcing < LARGEST_VALUE)) return "forcing";
    const before = this.memory.assessment;
    const runsAway = before.cflRate * dt > 1 && cflRate * dt > 5 * STABLE_COURANT && amplitude > 4 * before.amplitude;
    if (!(amplitude < LARGEST_VALUE) || runsAway) return "blow-up";
    if (this.adaptive && cflRate * COLLAPSED * start > 1) return "collapse";
    if (this.adaptive && cflRate * dt > Math.max(STABLE_COURANT, 1.1 * (this.context.case.time.cfl ?? 1)))
      return "courant";
    return this.solverError(assessment) <= 1 ? undefined : "solver";
  }

  /** Prepares to run a faulty cycle again, or throws if nothing is left to try. */
  remedy(fault: Fault, span: Span, assessment: Assessment): void {
    const { memory, equation } = this;
    if (fault === "forcing") {
      const key = this.context.case.scalars ? "forcing, or a source in scalars" : "forcing";
      throw new InputError(`${key}: it is not finite at t = ${short(span.end)}. Make it so at every point and time.`);
    }
    if (fault === "solver" && equation.solver) {
      const { mostIterations, name, advice } = equation.solver;
      if (span.iterations >= mostIterations) {
        const error = `after ${span.iterations} iterations its error is ${short(this.solverError(assessment))} times the tolerance`;
        throw new SolutionError(`${name} did not converge after t = ${short(span.start)}: ${error}. ${advice}`);
      }
      const more = Math.ceil(Math.log(this.solverError(assessment) / RAISE) / Math.log(CONTRACTION)) || mostIterations;
      this.raise(span.iterations + more);
      return;
    }
    if (fault === "collapse") {
      throw new SolutionError(
        `The solution blew up at t = ${short(span.start)}: it grew to ${assessment.amplitude.toExponential(0)} however ` +
          "short the step. Unless the equation itself has no solution past then, use more cells, or more viscosity.",
      );
    }
    memory.troubleTime = Math.max(memory.troubleTime, span.end);
    const cut = fault === "courant" ? Math.max(span.dt / 8, equation.stepSize(assessment, span.start)) : span.dt / 2;
    memory.dt = this.adaptive ? Math.min(cut, 0.8 * span.dt) : memory.dt;
    if (this.adaptive && ++memory.cuts <= (fault === "courant" ? 4 : 1) * MOST_CUTS) return;
    const safe = Math.min(span.dt / 2, equation.stepSize(memory.assessment, span.start));
    const cure = this.adaptive
      ? "a finer grid or more viscosity"
      : "leave time.dt out so that the step follows the flow";
    throw new SolutionError(
      `The solution blew up between t = ${short(span.start)} and ${short(span.end)}, with dt = ${short(span.dt)}. ` +
        `Try time.dt = ${Number(safe.toPrecision(2))}, or ${cure}. The last good state is that at t = ${short(span.start)}.`,
    );
  }

  /** Takes in a good cycle. `rate` is the rms rate of change over it, if `time.steady` is set. */
  learn(span: Span, assessment: Assessment, rate: number | undefined): void {
    const { memory } = this;
    memory.assessment = assessment;
    memory.peak = Math.max(memory.peak, assessment.amplitude);
    if (span.end > memory.troubleTime) memory.cuts = 0;
    if (this.adaptive) {
      memory.dt = Math.min(this.equation.stepSize(assessment, span.end), memory.dt * (memory.cuts > 0 ? 1 : GROWTH));
    } else if (assessment.cflRate * span.dt > STABLE_COURANT) {
      this.context.notify(
        "time.dt gives a Courant number over 1.73, past which only viscosity keeps the scheme stable. " +
          "Check the result against a run without time.dt.",
      );
    }
    if (span.iterations === memory.iterations) this.tuneSolver(this.solverError(assessment));
    if (rate !== undefined) this.watchRate(rate, span);
  }

  /** A flow that passes through rest has only rounding errors left to measure its solver's error against. */
  private solverError({ solverError, amplitude }: Assessment): number {
    const least = LEAST_SCALE * this.memory.peak;
    return amplitude < least ? (solverError * amplitude) / least : solverError;
  }

  private raise(iterations: number): void {
    const { memory } = this;
    memory.iterations = Math.min(this.equation.solver?.mostIterations ?? 0, Math.max(memory.iterations, iterations));
    memory.patience = Math.min(64, 2 * memory.patience);
    memory.calm = 0;
  }

  private tuneSolver(error: number): void {
    const { memory } = this;
    if (error > RAISE) this.raise(memory.iterations + 1);
    memory.calm = error < LOWER ? memory.calm + 1 : 0;
    // An error that is three iterations' gain under the tolerance need not wait, as after a body's sudden start.
    const isAmple = memory.iterations > 3 && error < LOWER / CONTRACTION ** 2;
    if ((memory.calm < memory.patience && !isAmple) || memory.iterations <= 1) return;
    memory.iterations--;
    memory.calm = 0;
  }

  private watchRate(rate: number, { dt, start, end }: Span): void {
    const { memory } = this;
    const { backend } = this.context.space;
    const wanted = this.context.case.time.steady ?? 0;
    // A change of less than a rounding error a step is lost, so slower rates cannot be told from none.
    const floor = (epsilonOf(backend) * memory.assessment.amplitude) / (4 * dt);
    if (!memory.trend || this.equation.timeline?.jumpAt(start)) memory.trend = newTrend(start, end, rate);
    else extendTrend(memory.trend, end, rate);
    const isStill =
      rate < Math.max(wanted, floor) &&
      this.equation.isConstantFrom(end, wanted) &&
      (rate < floor || isNearlySteady(memory.trend, { time: end, rate }, this.context.case.time.end, memory.peak));
    memory.still = isStill ? memory.still + 1 : 0;
    if (memory.trend.misled) {
      this.context.notify(
        "The rate of change was under time.steady while the flow was far from steady, so the run went on. " +
          "time.steady has the units of the solution over time: lower it to suit this case.",
      );
    }
    if (!this.settled || floor <= wanted) return;
    const cure = backend.precision === 4 ? " The CPU backend can settle further." : "";
    this.context.notify(
      `time.steady is below what rounding resolves: the run stopped at a rate of ${floor.toPrecision(1)}.${cure}`,
    );
  }
}
