import type { Backend } from "../backend/backend.js";
import { Workspace } from "../backend/workspace.js";
import { gridOf, type ResolvedCase } from "../case/resolved.js";
import type { Case } from "../case/schema/index.js";
import { initialFileKeys } from "../case/schema/output.js";
import { InputError } from "../errors.js";
import type { FieldData } from "../grid/grid.js";
import { Reductions } from "../kernels/reductions.js";
import { firstMemory, StepController, type StepMemory } from "../stepping/controller.js";
import type { Context, Equation, Variable } from "../stepping/equation.js";
import { readField } from "../stepping/fields.js";
import { writeAll } from "../stepping/tabulate.js";
import { suggest } from "../suggest.js";
import { type AdvanceOptions, Driver } from "./driver.js";
import { createMethod } from "./methods.js";
import { checkCapacity, type Resolved, resolveCase } from "./resolve.js";
import { type SavedRun, valuesFor } from "./saved.js";

/** A checked case, running on a backend. */
export interface Simulation {
  /** The case, with its defaults filled in. */
  readonly case: Case;
  /** The method in use: `classical` if the case's own cannot run on its grid. */
  readonly method: string;
  /** The names that `read` takes. */
  readonly fields: readonly string[];
  readonly time: number;
  /** Time steps taken, on all levels. */
  readonly steps: number;
  /** True once the rate of change has fallen below `time.steady`. The simulation then stays where it is. */
  readonly settled: boolean;
  /** The equation's figures at the last check, such as `energy`. */
  readonly diagnostics: Readonly<Record<string, number>>;
  /** What the user should know, though it is no error. The list may grow as the run goes. */
  readonly notices: readonly string[];
  /** Steps to exactly `time`. After a SolutionError the simulation holds its last good state. */
  advanceTo(time: number, options?: AdvanceOptions): Promise<void>;
  read(name: string): Promise<FieldData>;
  /** Frees its fields. The backend stays open. */
  dispose(): void;
}

export interface StartOptions {
  /** Starts from these values of the leading state variables, in place of the case's initial ones. */
  readonly initial?: (variables: readonly Variable[]) => Promise<ArrayLike<number>[]> | ArrayLike<number>[];
  /** Goes on from a saved run of the same case. No initial state is computed. */
  readonly saved?: SavedRun;
}

/** Sets the state at t = 0, and returns what the controller makes of it. */
async function begin(context: Context, equation: Equation, initial: StartOptions["initial"]): Promise<StepMemory> {
  await equation.start(await initial?.(equation.state));
  equation.measure(0);
  return firstMemory(context, equation, equation.assess(await context.reductions.read()));
}

/** The simulation, with the parts that only the project's own tools use. */
export class Engine implements Simulation {
  private readonly stop = new AbortController();
  /** Calls that are waiting or running. */
  private active = 0;
  private queue: Promise<unknown> = Promise.resolve();

  private constructor(
    readonly context: Context,
    readonly equation: Equation,
    readonly driver: Driver,
    readonly method: string,
    readonly notices: readonly string[],
  ) {}

  static async create(input: unknown, backend: Backend, options?: StartOptions): Promise<Engine> {
    return Engine.fromResolved(resolveCase(input), backend, options);
  }

  static async fromResolved(
    resolved: Resolved,
    backend: Backend,
    { initial, saved }: StartOptions = {},
  ): Promise<Engine> {
    const { case: input, definition, dimensions, constants } = resolved;
    if (typeof backend?.field !== "function")
      throw new InputError("backend: expected the result of `await createBackend()`.");
    checkCapacity(resolved, backend);
    const notices: string[] = [];
    const notify = (message: string): void => void (notices.includes(message) || notices.push(message));
    const rough = backend.precision === 4 && definition.needsFloat64?.(input);
    if (rough) notify(`f32 is not enough for this case: ${rough}. Use the CPU backend.`);

    const grid = gridOf(input, dimensions, constants);
    const space = new Workspace(backend);
    try {
      const context: Context = { case: input, constants, grid, space, reductions: new Reductions(space), notify };
      const equation = definition.create(context);
      const { method, name } = createMethod(context, equation);
      const memory = saved?.memory.controller ?? (await begin(context, equation, initial));
      const driver = new Driver(context, equation, method, new StepController(context, equation, memory));
      if (saved) {
        writeAll(backend, equation.state, valuesFor(equation.state, saved));
        driver.load(saved.memory);
      }
      await backend.finish();
      return new Engine(context, equation, driver, name, notices);
    } catch (error) {
      space.dispose();
      throw error;
    }
  }

  get backend(): Backend {
    return this.context.space.backend;
  }

  get case(): ResolvedCase {
    return this.context.case;
  }

  get fields(): readonly string[] {
    return this.equation.fieldNames;
  }

  get time(): number {
    return this.driver.clock.time;
  }

  get steps(): number {
    return this.driver.clock.steps;
  }

  get settled(): boolean {
    return this.driver.controller.settled;
  }

  get diagnostics(): Readonly<Record<string, number>> {
    return this.driver.controller.memory.assessment.diagnostics;
  }

  advanceTo(time: number, options: AdvanceOptions = {}): Promise<void> {
    return this.inTurn(async () => {
      if (!Number.isFinite(time) || time < this.time) {
        throw new InputError(`time: expected a finite time, not before the present ${this.time}, got ${time}.`);
      }
      const stopped = (): AbortSignal | undefined => [this.stop.signal, options.signal].find((one) => one?.aborted);
      await this.driver.advanceTo(time, stopped, options.onCycle);
    });
  }

  read(name: string): Promise<FieldData> {
    return this.inTurn(() => readField(this.backend, this.view(name)));
  }

  /** A field on the device, for drawing. Call it between advances, and use the field before the next call or step. */
  view(name: string): Variable {
    return this.equation.view(this.known(name), this.time);
  }

  /** Call it after `advanceTo` has returned or been aborted. */
  save(): Promise<SavedRun> {
    return this.inTurn(async () => {
      const state: SavedRun["state"][number][] = [];
      for (const { name, field } of this.equation.state) state.push({ name, values: await this.backend.read(field) });
      return { memory: await this.driver.save(), state };
    });
  }

  dispose(): void {
    this.stop.abort(new InputError("This simulation has been disposed."));
    // Fields must outlive the call that is using them.
    if (this.active === 0) this.context.space.dispose();
  }

  private known(name: string): string {
    if (this.fields.includes(name)) return name;
    throw new InputError(`name: there is no field "${name}". ${suggest(String(name), this.fields)}`);
  }

  /** Calls take their turns, so a read never sees a cycle half done. */
  inTurn<T>(task: () => Promise<T>): Promise<T> {
    this.active++;
    const result = this.queue
      .then(() => {
        this.stop.signal.throwIfAborted();
        return task();
      })
      .finally(() => {
        if (--this.active === 0 && this.stop.signal.aborted) this.context.space.dispose();
      });
    this.queue = result.catch(() => {});
    return result;
  }
}

/** Checks a case, and sets it up at t = 0. A case that cannot be used is refused with an InputError. */
export async function createSimulation(input: Case, backend: Backend): Promise<Simulation> {
  const resolved = resolveCase(input);
  const fromFile = Object.keys(resolved.case.initial ?? {}).find((name) => name in initialFileKeys);
  if (fromFile) throw new InputError(`initial.${fromFile}: only the command line reads files. Give expressions.`);
  return Engine.fromResolved(resolved, backend);
}
