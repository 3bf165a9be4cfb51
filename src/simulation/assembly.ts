// One case set up on a backend. A simulation holds one assembly at a time: `update` builds the next beside it.
import type { Backend } from "../backend/backend.js";
import { Workspace } from "../backend/workspace.js";
import { gridOf } from "../case/resolved.js";
import { InputError } from "../errors.js";
import { Reductions } from "../kernels/reductions.js";
import { firstMemory, StepController, type StepMemory } from "../stepping/controller.js";
import type { Context, Equation, Variable } from "../stepping/equation.js";
import { writeAll } from "../stepping/tabulate.js";
import { Driver, type DriverMemory } from "./driver.js";
import { createMethod } from "./methods.js";
import { checkCapacity, type Resolved } from "./resolve.js";
import { type SavedRun, valuesFor } from "./saved.js";
import { type FieldValues, pointValues, settable, startFrom } from "./values.js";

export interface Assembly {
  readonly context: Context;
  readonly equation: Equation;
  readonly driver: Driver;
  /** The name of the method in use. */
  readonly method: string;
}

/** Sets the state of a new equation, and says what its driver is to remember. Without a clock, it is at t = 0. */
export type Beginning = (context: Context, equation: Equation) => Promise<DriverMemory | { controller: StepMemory }>;

type Initial = ArrayLike<number>[] | FieldValues;

export interface StartOptions {
  /** Starts from these values in place of the case's initial ones: those of the leading variables, or any by name. */
  readonly initial?: (variables: readonly Variable[]) => Promise<Initial> | Initial;
  /** Goes on from a saved run of the same case. No initial state is computed. */
  readonly saved?: SavedRun;
}

/** Measures a state that has been set from outside, and returns what the step controller makes of it. */
export async function freshMemory(context: Context, equation: Equation, time: number): Promise<StepMemory> {
  equation.measure(time);
  const assessment = equation.assess(await context.reductions.read());
  const memory = firstMemory(context, equation, assessment);
  return time === 0 ? memory : { ...memory, dt: context.case.time.dt ?? equation.stepSize(assessment, time, true) };
}

export function beginningOf({ initial, saved }: StartOptions): Beginning {
  return async (context, equation) => {
    if (saved) {
      writeAll(context.space.backend, equation.state, valuesFor(equation.state, saved));
      return saved.memory;
    }
    const given = await initial?.(settable(equation, 0));
    if (given === undefined || Array.isArray(given)) await equation.start(given);
    else {
      const values = pointValues(context, equation, 0, given);
      if (values.size < settable(equation, 0).length) await equation.start();
      await startFrom(context, equation, 0, values);
    }
    return { controller: await freshMemory(context, equation, 0) };
  };
}

/** If it fails, nothing is left allocated. */
export async function assemble(
  resolved: Resolved,
  backend: Backend,
  notify: Context["notify"],
  begin: Beginning,
): Promise<Assembly> {
  const { case: input, definition, dimensions, constants } = resolved;
  if (typeof backend?.field !== "function") {
    throw new InputError("backend: expected the result of `await createBackend()`.");
  }
  checkCapacity(resolved, backend);
  const rough = backend.precision === 4 && definition.needsFloat64?.(input);
  if (rough) notify(`f32 is not enough for this case: ${rough}. Use the CPU backend.`);

  const grid = gridOf(input, dimensions, constants);
  const space = new Workspace(backend);
  try {
    const context: Context = { case: input, constants, grid, space, reductions: new Reductions(space), notify };
    const equation = definition.create(context);
    const { method, name } = createMethod(context, equation);
    const memory = await begin(context, equation);
    const driver = new Driver(context, equation, method, new StepController(context, equation, memory.controller));
    if ("clock" in memory) driver.load(memory);
    await backend.finish();
    return { context, equation, driver, method: name };
  } catch (error) {
    space.dispose();
    throw error;
  }
}
