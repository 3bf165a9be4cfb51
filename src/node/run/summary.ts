import type { Vortex } from "../../analysis/structure.js";
import type { Engine } from "../../simulation/simulation.js";

export const VORTEX_COLUMNS = ["x", "y", "psi", "omega"] as const;

/** Wall time, summed over all the processes that have worked on a run. */
export interface Timings {
  setupSeconds: number;
  /** Stepping, with the GPU's work finished. */
  stepSeconds: number;
  writeSeconds: number;
}

/** How a run ended. `run --json` prints it, and run.json keeps it. */
export interface Summary extends Readonly<Timings> {
  readonly status: "finished" | "stopped" | "failed";
  /** Why it stopped or failed. */
  readonly message?: string;
  readonly time: number;
  readonly settled: boolean;
  readonly steps: number;
  /** The steps in units of one on the finest grid, and the cycles taken back. */
  readonly work: number;
  readonly takenBack: number;
  /** With `multilevel`, its estimate of the distance from the classical run, as a share of D. */
  readonly estimatedDistance?: number;
  readonly equation: string;
  readonly method: string;
  readonly cells: readonly number[];
  readonly backend: "cpu" | "gpu";
  readonly adapter: string;
  /** The most that a kernel ran on: 1 on the reference backend and on a GPU. */
  readonly threads: number;
  /** True for a WebGPU adapter that runs on the CPU. */
  readonly software: boolean;
  readonly fields: readonly string[];
  readonly diagnostics: Readonly<Record<string, number>>;
  readonly notices: readonly string[];
  /** For incompressible flows; the spectrum only on grids that are periodic both ways. */
  readonly vortices?: readonly Vortex[];
  readonly spectrum?: { readonly wavenumber: readonly number[]; readonly energy: readonly number[] };
}

export type Ending = Pick<Summary, "status" | "message">;

export function summarise(engine: Engine, ending: Ending, timings: Timings, notices: Iterable<string>): Summary {
  const { time, settled, steps, method, fields, diagnostics, backend, driver } = engine;
  const { dimensions, x, y } = engine.context.grid;
  return {
    ...ending,
    time,
    settled,
    steps,
    work: driver.clock.work,
    takenBack: driver.takenBack,
    estimatedDistance: engine.estimatedDistance,
    equation: engine.case.equation,
    method,
    cells: [x.cells, y.cells].slice(0, dimensions),
    backend: backend.kind,
    adapter: backend.adapter.name,
    threads: backend.threads,
    software: backend.kind === "gpu" && backend.adapter.software,
    ...timings,
    fields,
    diagnostics,
    notices: [...notices],
  };
}
