// What the view knows of a simulation, whether that runs on this thread or in a worker.
import type { Backend } from "../../backend/backend.js";
import type { ResolvedCase } from "../../case/resolved.js";
import type { Grid } from "../../grid/grid.js";
import type { Engine, Simulation } from "../../simulation/simulation.js";

export interface Facts {
  readonly case: ResolvedCase;
  readonly fields: readonly string[];
  readonly grid: Grid;
  readonly backend: Pick<Backend, "kind" | "adapter" | "precision" | "threads">;
  /** The step of the finest grid. */
  readonly dt: number;
  /** The largest magnitude in the state. */
  readonly amplitude: number;
}

export function factsOf(simulation: Simulation): Facts {
  if ("facts" in simulation) return simulation.facts as Facts;
  const { context, fields, equation, backend, driver } = simulation as Engine;
  const { kind, adapter, precision, threads } = backend;
  const { dt, assessment } = driver.controller.memory;
  return {
    case: context.case,
    fields,
    grid: equation.grid,
    backend: { kind, adapter, precision, threads },
    dt,
    amplitude: assessment.amplitude,
  };
}
