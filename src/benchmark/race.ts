import type { Backend } from "../backend/backend.js";
import type { Case } from "../case/schema/index.js";
import type { FieldData } from "../grid/grid.js";
import { distance } from "../grid/interpolate.js";
import { Engine, type Simulation } from "../simulation/simulation.js";
import { secondsOf } from "./timing.js";

/** Runs take turns of about this length, so that a change in the machine's speed touches both alike. */
const TURN_MS = 500;

export function velocityOf(simulation: Simulation): Promise<FieldData[]> {
  return Promise.all(["u", "v"].map((name) => simulation.read(name)));
}

/** The rms length of the difference between two velocity fields. */
export function separation(a: readonly FieldData[], b: readonly FieldData[]): number {
  return Math.hypot(...a.map((field, k) => distance(field, b[k]).rms));
}

/** A case on another grid. `cells` counts along x; y keeps its proportion, and a fixed dt its ratio to the cell. */
export function resized(input: Case, cells: number): Case {
  const counts = [input.grid.cells].flat();
  const factor = cells / counts[0];
  const dt = input.time?.dt && input.time.dt / factor;
  return { ...input, grid: { ...input.grid, cells: counts.map((n) => n * factor) }, time: { ...input.time, dt } };
}

/** Runs a case to its end, hands the simulation to `use`, and disposes of it. */
export async function withRun<T>(
  input: Case,
  backend: Backend,
  use: (engine: Engine) => Promise<T>,
  signal?: AbortSignal,
): Promise<T> {
  const engine = await Engine.create(input, backend);
  try {
    await engine.advanceTo(engine.case.time.end, { signal });
    return await use(engine);
  } finally {
    engine.dispose();
  }
}

/** A run whose stepping is timed. */
export class TimedRun {
  seconds = 0;

  constructor(readonly engine: Engine) {}

  get done(): boolean {
    return this.engine.settled || this.engine.time >= this.engine.case.time.end;
  }

  /** Steps towards `target` until `enough`. A run that is stopped and goes on takes the same steps as any. */
  async advance(enough: () => boolean, target = this.engine.case.time.end): Promise<void> {
    const { engine } = this;
    const stop = new AbortController();
    const onCycle = (): void => void (enough() && stop.abort());
    this.seconds += await secondsOf(engine.backend, () =>
      engine.advanceTo(target, { signal: stop.signal, onCycle }).catch((error) => {
        if (error !== stop.signal.reason) throw error;
      }),
    );
  }
}

export interface Lap {
  readonly seconds: number;
  /** Steps, in units of one on the finest grid. */
  readonly work: number;
  readonly velocity: FieldData[];
}

export async function lapOf({ engine, seconds }: TimedRun): Promise<Lap> {
  return { seconds, work: engine.driver.clock.work, velocity: await velocityOf(engine) };
}

export interface Course {
  /** The times to land on. By default, the end. */
  readonly times?: readonly number[];
  readonly turnMs?: number;
  readonly signal?: AbortSignal;
}

/** Runs a case classically and by its own method, in turns. */
export async function race(
  input: Case,
  backend: Backend,
  { times, turnMs = TURN_MS, signal }: Course = {},
): Promise<{ classical: Lap; own: Lap }> {
  const runs: TimedRun[] = [];
  try {
    for (const method of ["classical", input.method])
      runs.push(new TimedRun(await Engine.create({ ...input, method }, backend)));
    const [classical, own] = runs;
    for (const target of times ?? [own.engine.case.time.end]) {
      const goesOn = ({ engine }: TimedRun): boolean => !engine.settled && engine.time < target;
      while (goesOn(classical) || goesOn(own)) {
        signal?.throwIfAborted();
        const until = performance.now() + turnMs;
        if (goesOn(classical)) await classical.advance(() => performance.now() > until, target);
        if (!goesOn(classical) || own.engine.time < classical.engine.time) {
          await own.advance(() => goesOn(classical) && own.engine.time >= classical.engine.time, target);
        }
      }
    }
    return { classical: await lapOf(classical), own: await lapOf(own) };
  } finally {
    for (const { engine } of runs) engine.dispose();
  }
}

/** The velocity of the classical run on the grid half as fine. Its separation from the classical run is D. */
export function coarserVelocity(input: Case, backend: Backend, signal?: AbortSignal): Promise<FieldData[]> {
  const half = resized({ ...input, method: "classical" }, [input.grid.cells].flat()[0] / 2);
  return withRun(half, backend, velocityOf, signal);
}
