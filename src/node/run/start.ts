// From a case to an engine that is ready to run into a folder. Bad input is refused here, before any file is touched.
import type { Backend } from "../../backend/backend.js";
import { gridOf } from "../../case/resolved.js";
import { checkCapacity, type Resolved, resolveCase } from "../../simulation/resolve.js";
import { Engine, type StartOptions } from "../../simulation/simulation.js";
import { frameGridOf } from "./coarsen.js";
import { domainOf } from "./domain.js";
import { outputFields } from "./fields.js";
import { initialFromFiles } from "./initial.js";
import { withProbes } from "./probes.js";
import { checkSchedule } from "./schedule.js";

export interface CheckedRun extends Resolved {
  readonly initial: StartOptions["initial"];
  /** The reason, if there is one, for `auto` to take the CPU. */
  readonly needsFloat64: string | undefined;
}

/** The checks that need no backend. They take no longer for a large grid. */
export function checkRun(input: unknown): CheckedRun {
  const resolved = resolveCase(input);
  const { case: checked, definition, dimensions } = resolved;
  checkSchedule(checked);
  return {
    ...resolved,
    initial: initialFromFiles(checked, dimensions),
    needsFloat64: definition.needsFloat64?.(checked),
  };
}

/** Sets a run up at t = 0, which makes the rest of the checks. */
export async function startRun(run: CheckedRun, backend: Backend): Promise<Engine> {
  checkCapacity(run, backend);
  const domain = domainOf(gridOf(run.case, run.dimensions, run.constants));
  return checkOutput(await Engine.create(withProbes(run.case, domain), backend, { initial: run.initial }));
}

/** Refuses output of fields that the equation does not have, and then frees the engine. */
export function checkOutput(engine: Engine): Engine {
  try {
    outputFields(engine);
    frameGridOf(engine.case, engine.context.grid);
  } catch (error) {
    engine.dispose();
    throw error;
  }
  return engine;
}
