// Finds the cheapest run of a flow that has a given accuracy. docs/accuracy.md gives the method.
import type { Backend } from "../../backend/backend.js";
import { checkCase } from "../../case/check.js";
import type { Case } from "../../case/schema/index.js";
import { type Order, orderOf } from "../../case/schema/space.js";
import { InputError, SolutionError } from "../../errors.js";
import { checkCapacity, resolveCase } from "../resolve.js";
import type { Engine, Simulation, StartOptions } from "../simulation.js";
import { outcomeOf } from "./outcome.js";
import { Planner, type Shortfall } from "./planner.js";
import { bestOrder, caseFor, firstCells, refuseUnsearchable, type Setting, sizeOf } from "./settings.js";

/** One run of a search. */
export interface Trial {
  readonly order: Order;
  readonly cells: readonly number[];
  readonly steps: number;
  readonly seconds: number;
  /** As the finer trials show it. A trial that failed or was cut off has none. */
  readonly estimatedError?: number;
}

export interface ConvergeOptions {
  /** The rms error of u and v at the end, over the largest |u| or |v| there; and the same for each scalar. */
  readonly accuracy: number;
  /** Seconds after which the search stops, with its best run so far. */
  readonly wallTime?: number;
  /** Ends the search, which then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Called after each trial, with the estimate as it then stands. */
  readonly onTrial?: (trial: Trial) => void;
}

export interface Convergence {
  /** The best run, at its end. Dispose of it when you are done. */
  readonly simulation: Simulation;
  /** Infinity if the search ended before it could tell. */
  readonly estimatedError: number;
  /** Present if the accuracy was not reached. The simulation's notices say so too. */
  readonly shortfall?: Shortfall;
  readonly order: Order;
  readonly trials: readonly Trial[];
  readonly searchSeconds: number;
}

/** How trials are started and run. The command line writes each to a folder. */
export interface Bench {
  /** Sets a trial up. `warm` takes the place of the case's own start. */
  start(input: Case, warm: StartOptions["initial"]): Promise<Engine>;
  /** Takes an engine to its end, or returns why it stopped short. */
  run(engine: Engine): Promise<Shortfall | undefined>;
  /** The seconds that are left. */
  left(): number;
  /** The trial that has just run is the best so far. */
  keep?(): Promise<void>;
}

export const OUT_OF_TIME: Shortfall = { cause: "wall-time", message: "The wall time ran out." };

/** Why a backend cannot hold a case, if it cannot. */
function refusalOf(input: Case, backend: Backend): string | undefined {
  try {
    checkCapacity(resolveCase(input), backend);
    return undefined;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return error.message.replace(/^grid\.cells: |\. Use .*$|\.$/g, "");
  }
}

export async function search(
  given: unknown,
  backend: Backend,
  { accuracy, onTrial }: ConvergeOptions,
  bench: Bench,
): Promise<Convergence & { readonly simulation: Engine }> {
  const began = performance.now();
  const input = checkCase(given);
  refuseUnsearchable(input);
  const resolved = resolveCase(input);
  const caseOf = (setting: Setting): Case => caseFor(input, setting, accuracy, backend.precision);
  const planner = new Planner(input, resolved, accuracy, (setting) => refusalOf(caseOf(setting), backend));
  const order = input.space?.order === undefined ? bestOrder(resolved) : orderOf(input);
  const cells = firstCells(resolved, accuracy);
  // Without viscosity, Euler's scheme has no step of its own.
  const dt = input.time?.scheme === "euler" && input.time.dt;
  let setting: Setting | undefined = {
    order,
    cells,
    time: dt ? { dt: (dt * sizeOf(resolved.cells)) / sizeOf(cells) } : {},
  };

  const trials: { -readonly [K in keyof Trial]: Trial[K] }[] = [];
  /** The trials that count, each with its distance from the one before. */
  const chain: [(typeof trials)[number], number][] = [];
  let best: Engine | undefined;
  let engine: Engine | undefined;
  let shortfall: Shortfall | undefined;
  try {
    while (setting) {
      const start = performance.now();
      const trial: (typeof trials)[number] = { order: setting.order, cells: setting.cells, steps: 0, seconds: 0 };
      const { fields } = planner.last ?? {};
      engine = undefined;
      try {
        engine = await bench.start(caseOf(setting), setting.warm ? () => ({ ...fields }) : undefined);
        shortfall = await bench.run(engine);
        const outcome = shortfall ? undefined : await outcomeOf(engine, setting);
        // A trial's cost grows as the cube of its size.
        const mostRatio = Math.cbrt(bench.left() / ((performance.now() - start) / 500));
        if (outcome) ({ next: setting, shortfall } = planner.judge(outcome, mostRatio));
        else setting = undefined;
        if (outcome ? planner.last === outcome : !best) {
          best?.dispose();
          best = engine;
          await bench.keep?.();
          chain.push([trial, planner.difference]);
          if (Number.isFinite(planner.error)) trial.estimatedError = planner.error;
        }
      } catch (error) {
        // A grid that is coarser than the case's own may blow up, or be too coarse for a body, through no fault of the case.
        const mayPass = error instanceof SolutionError || (error instanceof InputError && "bodies" in input);
        if (!setting || !mayPass) throw error;
        if (sizeOf(setting.cells) < sizeOf(resolved.cells)) setting = planner.afterFailure(setting);
        else if (!best || error instanceof InputError) throw error;
        else {
          shortfall = {
            cause: "no-convergence",
            message: `The run on ${setting.cells.join(" × ")} cells failed. ${error.message}`,
          };
          setting = undefined;
        }
      }
      if (engine !== best) engine?.dispose();
      trials.push(Object.assign(trial, { steps: engine?.steps ?? 0, seconds: (performance.now() - start) / 1000 }));
      onTrial?.({ ...trial });
    }
  } catch (error) {
    for (const held of [engine, best]) held?.dispose();
    throw error;
  }

  const simulation = best as Engine;
  // No trial is further from the truth than its distance from the next, plus that one's error.
  let bound = planner.error;
  for (const [trial, difference] of chain.toReversed()) {
    if (Number.isFinite(bound)) trial.estimatedError = bound;
    bound += difference;
  }
  const { list, add: notify } = simulation.told;
  // The estimate has taken the place of this guess.
  const guess = list.findIndex((notice) => notice.startsWith("The flow is under-resolved"));
  if (guess >= 0 && Number.isFinite(planner.error)) list.splice(guess, 1);
  if (planner.last?.setting.warm)
    notify("This run started from the steady flow on a coarser grid, and its time counts from there.");
  if (input.time?.dt !== undefined) notify("The search for an accuracy has chosen its own step, in place of time.dt.");
  if (shortfall) notify(`The accuracy of ${accuracy.toExponential()} was not reached. ${shortfall.message}`);
  return {
    simulation,
    estimatedError: planner.error,
    ...(shortfall && { shortfall }),
    order,
    trials,
    searchSeconds: (performance.now() - began) / 1000,
  };
}
