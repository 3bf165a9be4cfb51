import type { Backend } from "../backend/backend.js";
import { runAll, Workspace } from "../backend/workspace.js";
import { checkCase } from "../case/check.js";
import type { ResolvedCase } from "../case/resolved.js";
import type { Case } from "../case/schema/index.js";
import { initialFileKeys } from "../case/schema/output.js";
import { InputError } from "../errors.js";
import type { FieldData } from "../grid/grid.js";
import { withOrder } from "../grid/interpolate.js";
import { copyAll } from "../kernels/pointwise.js";
import type { Context, Equation, Variable } from "../stepping/equation.js";
import { readField } from "../stepping/fields.js";
import { suggest } from "../suggest.js";
import { type Assembly, assemble, beginningOf, freshMemory, type StartOptions } from "./assembly.js";
import { decodeCheckpoint, encodeCheckpoint } from "./checkpoint.js";
import type { AdvanceOptions, Driver } from "./driver.js";
import { checkFrames, type FramesOptions, frameAfter } from "./frames.js";
import type { Simulation } from "./interface.js";
import { Notices } from "./notices.js";
import { type Resolved, resolveCase } from "./resolve.js";
import type { SavedRun } from "./saved.js";
import { hasSpeed, speedOf } from "./speed.js";
import { type CaseChanges, differences, updated } from "./update.js";
import { type FieldValues, pointValues, startFrom } from "./values.js";

export type { Simulation, StartOptions };

/** The simulation, with the parts that only the project's own tools use. `update` replaces all of those parts. */
export class Engine implements Simulation {
  /** What else the checkpoint held from which it was restored. It goes into those that it saves. */
  inherited: object = {};
  private readonly stop = new AbortController();
  /** Calls that are waiting or running. */
  private active = 0;
  private queue: Promise<unknown> = Promise.resolve();
  /** The copy of the case that has been handed out, if one has. */
  private shown: ResolvedCase | undefined;

  private constructor(
    private parts: Assembly,
    readonly told: Notices,
  ) {}

  static async create(input: unknown, backend: Backend, options?: StartOptions): Promise<Engine> {
    return Engine.fromResolved(resolveCase(input), backend, options);
  }

  static async fromResolved(resolved: Resolved, backend: Backend, options: StartOptions = {}): Promise<Engine> {
    const told = new Notices();
    return new Engine(await assemble(resolved, backend, told.add, beginningOf(options)), told);
  }

  get context(): Context {
    return this.parts.context;
  }

  get equation(): Equation {
    return this.parts.equation;
  }

  get driver(): Driver {
    return this.parts.driver;
  }

  get method(): string {
    return this.parts.method;
  }

  get backend(): Backend {
    return this.context.space.backend;
  }

  get case(): ResolvedCase {
    this.shown ??= structuredClone(this.context.case);
    return this.shown;
  }

  get notices(): readonly string[] {
    this.noticeEdits();
    return this.told.list;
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

  get estimatedDistance(): number | undefined {
    return this.driver.distance;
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
      this.noticeEdits();
      const from = this.time;
      const stopped = (): AbortSignal | undefined => [this.stop.signal, options.signal].find((one) => one?.aborted);
      const wasSettled = this.settled;
      await this.driver.advanceTo(time, stopped, options.onCycle);
      if (wasSettled && time > from) this.told.settled(from);
    });
  }

  async *frames(options: FramesOptions): AsyncGenerator<number, void, undefined> {
    const { until = this.context.case.time.end } = options ?? {};
    checkFrames({ ...options, until }, this.time);
    if (this.settled && this.time < until) this.told.settled(this.time);
    while (this.time < until && !this.settled) {
      await this.advanceTo(frameAfter(this.time, options.every, until), options);
      yield this.time;
    }
  }

  read(name: string): Promise<FieldData> {
    const read = async (one: string): Promise<FieldData> =>
      withOrder(await readField(this.backend, this.view(one)), this.context.case);
    return this.inTurn(async () => {
      if (name !== "speed" || !hasSpeed(this.context.case)) return read(name);
      return speedOf(await read("u"), this.fields.includes("v") ? await read("v") : undefined);
    });
  }

  /** A field on the device, for drawing. Call it between advances, and use the field before the next call or step. */
  view(name: string): Variable {
    return this.equation.view(this.known(name), this.time);
  }

  write(fields: FieldValues): Promise<void> {
    return this.inTurn(async () => {
      const { context, equation, time } = this;
      const values = pointValues(context, equation, time, fields);
      if (values.size === 0) throw new InputError("write: no field is given. Name at least one, as in { u }.");
      const space = new Workspace(this.backend);
      const state = equation.state.map(({ field }) => field);
      try {
        const copies = state.map(({ shape }) => space.field(shape));
        runAll(copyAll(space, state, copies));
        await startFrom(context, equation, time, values).catch((error) => {
          runAll(copyAll(space, copies, state));
          throw error;
        });
      } finally {
        space.dispose();
      }
      await this.reassess();
    });
  }

  /** Call it in turn, once the state has been changed from outside. */
  async reassess(): Promise<void> {
    const memory = await freshMemory(this.context, this.equation, this.time);
    this.driver.disturb();
    this.driver.controller.memory = memory;
  }

  update(changes: CaseChanges): Promise<void> {
    return this.inTurn(async () => {
      const old = this.parts;
      this.parts = await this.told.unlessRefused(() => updated(old, changes));
      if (this.parts !== old) old.context.space.dispose();
      this.noticeEdits(old.context.case);
      this.shown = undefined;
      this.told.unread(changes);
    });
  }

  async save(): Promise<Uint8Array<ArrayBuffer>> {
    const [input, saved] = await this.inTurn(async () => [this.context.case, await this.savedRun()] as const);
    // A checked case has its keys in one order, so that equal runs give equal bytes.
    return encodeCheckpoint({ case: checkCase(input), saved, ...this.inherited, notices: this.notices });
  }

  /** What a checkpoint holds of the run. */
  saveRun(): Promise<SavedRun> {
    return this.inTurn(() => this.savedRun());
  }

  dispose(): void {
    this.stop.abort(new InputError("This simulation has been disposed."));
    // Fields must outlive the call that is using them.
    if (this.active === 0) this.context.space.dispose();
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

  private async savedRun(): Promise<SavedRun> {
    const state: SavedRun["state"][number][] = [];
    for (const { name, field } of this.equation.state) state.push({ name, values: await this.backend.read(field) });
    return { memory: await this.driver.save(), state };
  }

  /** Tells of edits to the copy of `original` that are not in the present case, and drops them. */
  private noticeEdits(original = this.context.case): void {
    const edited = this.shown ? differences(original, this.shown) : [];
    if (edited.length === 0) return;
    const lost = differences(this.context.case, this.shown).filter((key) => edited.includes(key));
    for (const key of lost) this.told.edited(key);
    this.shown = undefined;
  }

  private known(name: string): string {
    if (this.fields.includes(name)) return name;
    throw new InputError(`name: there is no field "${name}". ${suggest(String(name), this.fields)}`);
  }
}

/** Checks a case, and sets it up at t = 0. A case that cannot be used is refused with an InputError. */
export async function createSimulation(input: Case, backend: Backend): Promise<Simulation> {
  const resolved = resolveCase(input);
  const fromFile = Object.keys(resolved.case.initial ?? {}).find((name) => name in initialFileKeys);
  if (fromFile) {
    throw new InputError(`initial.${fromFile}: only the command line reads files. Give expressions, or use \`write\`.`);
  }
  const engine = await Engine.fromResolved(resolved, backend);
  engine.told.unread(resolved.case);
  return engine;
}

/** Goes on from what `save` gave, or from a run's checkpoint.bin. On the same device it gives the same bits. */
export async function restoreSimulation(bytes: Uint8Array | ArrayBuffer, backend: Backend): Promise<Simulation> {
  const { case: input, saved, notices, ...inherited } = await decodeCheckpoint(bytes);
  const engine = await Engine.create(input, backend, { saved });
  engine.inherited = inherited;
  for (const notice of notices) engine.told.add(notice);
  engine.told.unread(input);
  return engine;
}
