import type { Backend } from "../../backend/backend.js";
import { checkCase } from "../../case/check.js";
import type { Case } from "../../case/schema/index.js";
import { initialFileKeys } from "../../case/schema/output.js";
import { InputError } from "../../errors.js";
import { Engine } from "../simulation.js";
import type { Shortfall } from "./planner.js";
import { type Convergence, type ConvergeOptions, OUT_OF_TIME, search } from "./search.js";

/**
 * Runs a flow on finer and finer grids until its estimated error is within `accuracy`. If that cannot be reached, it
 * returns its best run with a `shortfall`.
 */
export async function converge(input: Case, backend: Backend, options: ConvergeOptions): Promise<Convergence> {
  const { accuracy, signal, wallTime = Number.POSITIVE_INFINITY } = options ?? {};
  if (!(typeof accuracy === "number" && accuracy > 0 && accuracy < 1)) {
    throw new InputError(`accuracy: expected a relative error between 0 and 1, as in 1e-4, got ${String(accuracy)}.`);
  }
  if (!(wallTime > 0)) throw new InputError(`wallTime: expected a positive number of seconds, got ${wallTime}.`);
  if (typeof backend?.field !== "function")
    throw new InputError("backend: expected the result of `await createBackend()`.");
  const fromFile = Object.keys(checkCase(input).initial ?? {}).find((name) => name in initialFileKeys);
  if (fromFile) throw new InputError(`initial.${fromFile}: only the command line reads files. Give expressions.`);
  const deadline = performance.now() + 1000 * wallTime;
  const left = (): number => (deadline - performance.now()) / 1000;
  const run = async (engine: Engine): Promise<Shortfall | undefined> => {
    signal?.throwIfAborted();
    const stop = new AbortController();
    const onCycle = (): void => void ((signal?.aborted || left() <= 0) && stop.abort());
    try {
      await engine.advanceTo(engine.case.time.end, { signal: stop.signal, onCycle });
      return undefined;
    } catch (error) {
      signal?.throwIfAborted();
      if (!stop.signal.aborted || error !== stop.signal.reason) throw error;
      return OUT_OF_TIME;
    }
  };
  const found = await search(input, backend, options, {
    start: (trial, initial) => Engine.create(trial, backend, { initial }),
    run,
    left,
  });
  found.simulation.told.unread(input);
  return found;
}
