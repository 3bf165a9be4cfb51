import type { Backend, Counters } from "../backend/backend.js";
import { runAll } from "../backend/workspace.js";
import { copyAll } from "../kernels/pointwise.js";
import { Engine } from "../simulation/simulation.js";
import { driftingFlows, velocityError } from "./exact.js";
import { secondsOf, summarise, type Timing, timeRuns } from "./timing.js";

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

/** Times classical steps of an exact solution on cells² cells, as a run takes them, and checks the result. */
export async function timeSteps(
  backend: Backend,
  equation: FlowName,
  cells: number,
  samples: number,
): Promise<StepResult> {
  const exact = driftingFlows[equation];
  const dt = Math.min(0.5 / cells, LONGEST_RUN / (1 + 2 * WARM_ROUNDS + samples * MOST_STEPS));
  // Both backends solve for the pressure to f32's tolerance, so that they do the same work.
  const pressure = equation === "navier-stokes" ? { tolerance: 4e-6 } : undefined;
  const started = performance.now();
  const input = { ...exact.case, method: "classical", grid: { ...exact.case.grid, cells }, time: { dt }, pressure };
  const engine = await Engine.create(input, backend);
  try {
    const setupSeconds = (performance.now() - started) / 1000;
    const take = async (steps: number): Promise<number> =>
      (await secondsOf(backend, () => engine.advanceTo(engine.time + steps * dt))) / steps;
    // The warm-up lets the pressure solver find its pace, too.
    const warm = performance.now() + 1000 * WARM_SECONDS;
    let last = await take(1);
    for (let k = 0; k < WARM_ROUNDS && performance.now() < warm; k++) last = await take(2);
    const steps = Math.min(MOST_STEPS, Math.max(2, Math.ceil(SAMPLE_SECONDS / last)));
    const before = { ...backend.counters };
    const seconds: number[] = [];
    while (seconds.length < samples) seconds.push(await take(steps));
    const counts = countsBetween(before, backend.counters, samples * steps, cells * cells);

    const error = await velocityError(exact, engine);
    const allowed = Math.max(ALLOWED_ERROR, 4 * ((2 * Math.PI) / cells) ** 2);
    const correct = error < allowed * (await velocityError(exact, engine, 0));
    const velocity = engine.equation.state.slice(0, 2).map(({ field }) => field);
    const copies = copyAll(engine.context.space, velocity, engine.equation.nesting?.rate ?? []);
    const copy = await timeRuns(backend, () => runAll(copies), { samples });
    return { equation, cells, setupSeconds, step: summarise(seconds), copy, counts, error, correct };
  } finally {
    engine.dispose();
  }
}
