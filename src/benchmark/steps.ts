import { type Backend, type Counters, zeroCounters } from "../backend/backend.js";
import type { Operation } from "../backend/kernel.js";
import { runAll } from "../backend/workspace.js";
import { copyAll } from "../kernels/pointwise.js";
import { Engine } from "../simulation/simulation.js";
import { driftingFlows, velocityError } from "./exact.js";
import { secondsOf, secondsOfRuns, summarise, type Timing } from "./timing.js";

export type FlowName = keyof typeof driftingFlows;

/** What a classical step costs, in the terms that carry over from one device to another. */
export interface StepCounts {
  readonly dispatches: number;
  readonly submits: number;
  readonly readbacks: number;
  readonly allocations: number;
  readonly bytesMovedPerCell: number;
  readonly bytesHeldPerCell: number;
}

export interface StepResult {
  readonly equation: FlowName;
  readonly cells: number;
  /** Compiling and set-up. */
  readonly setupSeconds: number;
  /** Seconds for one classical step, and for one copy of the velocity. */
  readonly step: Timing;
  readonly copy: Timing;
  readonly counts: StepCounts;
  /** The rms distance from the exact solution after the timed steps, and whether that is what the grid should give. */
  readonly error: number;
  readonly correct: boolean;
}

/** The error must be under this share of how far the solution has moved, or under what a coarse grid explains. */
const ALLOWED_ERROR = 0.02;
/** All steps together take no longer, so that the drifting solution does not come back to where it was. */
const LONGEST_RUN = 0.25;
/** A sample lasts at least this long, if up to `MOST_STEPS` steps can fill it. */
const SAMPLE_SECONDS = 0.1;
const MOST_STEPS = 200;
/** Copies timed for each step. A much shorter sample would be favoured by a busy machine's scheduler. */
const COPIES = 8;
/** The warm-up ends at whichever of these comes first. */
const [WARM_SECONDS, WARM_ROUNDS] = [1, 20];

/** The counts of the steps taken between two readings of a backend's counters. */
export function countsBetween(before: Counters, after: Counters, steps: number, cells: number): StepCounts {
  const perStep = (name: keyof Counters): number => (after[name] - before[name]) / steps;
  return {
    dispatches: perStep("dispatches"),
    submits: perStep("submits"),
    readbacks: perStep("readbacks"),
    allocations: perStep("allocations"),
    bytesMovedPerCell: perStep("bytesMoved") / cells,
    bytesHeldPerCell: after.bytesHeld / cells,
  };
}

/** Classical steps of an exact solution on cells² cells, timed as a run takes them, in turns with copies. */
class StepTrial {
  private readonly copies: Operation[];
  private readonly stepSeconds: number[] = [];
  private readonly copySeconds: number[] = [];
  /** What the timed steps have added to the backend's counters, and the bytes that this trial holds. */
  private readonly used: Counters;
  private steps = 1;

  private constructor(
    private readonly engine: Engine,
    private readonly subject: Pick<StepResult, "equation" | "cells" | "setupSeconds">,
    private readonly dt: number,
    bytesHeld: number,
  ) {
    const { state, nesting } = engine.equation;
    const velocity = state.slice(0, 2).map(({ field }) => field);
    this.copies = copyAll(engine.context.space, velocity, nesting?.rate ?? []);
    this.used = { ...zeroCounters(), bytesHeld };
  }

  /** Sets it up for so many samples at most. */
  static async create(backend: Backend, equation: FlowName, cells: number, samples: number): Promise<StepTrial> {
    const exact = driftingFlows[equation];
    const dt = Math.min(0.5 / cells, LONGEST_RUN / (1 + 2 * WARM_ROUNDS + samples * MOST_STEPS));
    // Both backends solve for the pressure to f32's tolerance, so that they do the same work.
    const pressure = equation === "navier-stokes" ? { tolerance: 4e-6 } : undefined;
    const input = { ...exact.case, method: "classical", grid: { ...exact.case.grid, cells }, time: { dt }, pressure };
    const [started, held] = [performance.now(), backend.counters.bytesHeld];
    const engine = await Engine.create(input, backend);
    const setupSeconds = (performance.now() - started) / 1000;
    return new StepTrial(engine, { equation, cells, setupSeconds }, dt, backend.counters.bytesHeld - held);
  }

  /** Lets the compilers and the pressure solver find their pace, and sets the length of a sample. */
  async warmUp(): Promise<void> {
    const until = performance.now() + 1000 * WARM_SECONDS;
    runAll(this.copies);
    let last = await this.take(1);
    for (let k = 0; k < WARM_ROUNDS && performance.now() < until; k++) last = await this.take(2);
    this.steps = Math.min(MOST_STEPS, Math.max(2, Math.ceil(SAMPLE_SECONDS / last)));
  }

  async sample(): Promise<void> {
    const { backend } = this.engine;
    const before = { ...backend.counters };
    this.stepSeconds.push(await this.take(this.steps));
    for (const name of Object.keys(before) as (keyof Counters)[])
      this.used[name] += backend.counters[name] - before[name];
    const count = COPIES * this.steps;
    this.copySeconds.push((await secondsOfRuns(backend, () => runAll(this.copies), count)) / count);
  }

  /** The samples so far, with a check of where they have led. */
  async result(): Promise<StepResult> {
    const { engine, subject, stepSeconds } = this;
    const { equation, cells } = subject;
    const error = await velocityError(driftingFlows[equation], engine);
    const allowed = Math.max(ALLOWED_ERROR, 4 * ((2 * Math.PI) / cells) ** 2);
    return {
      ...subject,
      step: summarise(stepSeconds),
      copy: summarise(this.copySeconds),
      counts: countsBetween(zeroCounters(), this.used, stepSeconds.length * this.steps, cells * cells),
      error,
      correct: error < allowed * (await velocityError(driftingFlows[equation], engine, 0)),
    };
  }

  dispose(): void {
    this.engine.dispose();
  }

  private async take(steps: number): Promise<number> {
    const { engine, dt } = this;
    return (await secondsOf(engine.backend, () => engine.advanceTo(engine.time + steps * dt))) / steps;
  }
}

export async function timeSteps(
  backend: Backend,
  equation: FlowName,
  cells: number,
  samples: number,
): Promise<StepResult> {
  const trial = await StepTrial.create(backend, equation, cells, samples);
  try {
    await trial.warmUp();
    for (let k = 0; k < samples; k++) await trial.sample();
    return await trial.result();
  } finally {
    trial.dispose();
  }
}
