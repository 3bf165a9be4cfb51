import { messageOf } from "../../errors.js";
import type { Adapter } from "../backend.js";
import { CpuBackend } from "../cpu.js";
import type { Bindings, Field, FieldRecord, Kernel, Operation, ScalarRecord, Scalars, Tuning } from "../kernel.js";
import { trafficOf } from "../kernel.js";
import { formatBytes } from "../store.js";
import { Arena } from "./arena.js";
import { checkForm } from "./forms.js";
import { type Spawn, Team } from "./team.js";

export interface WasmOptions {
  readonly threads: number;
  readonly spawn?: Spawn;
  readonly memoryBytes?: number;
  /** The most that the WebAssembly memory may grow to. */
  readonly arenaBytes?: number;
  /** Values that a thread must move in one kernel to be worth calling: some microseconds' worth. */
  readonly grain?: number;
  /** Says that the backend has become slower, and why. */
  warn(text: string): void;
}

const GRAIN = 2 ** 14;
/** Starting a worker costs tens of milliseconds, so none starts before kernels that could use it have moved this many grains. */
const GRAINS_BEFORE_HIRING = 2 ** 10;

/** The tuned CPU backend. Kernels that have a form run in WebAssembly SIMD, on threads; the rest run their plain loops. */
export class WasmBackend extends CpuBackend {
  override readonly adapter: Adapter = { name: "CPU", software: false };
  override threads: number;
  /** @internal */
  readonly team: Team;
  private readonly arena: Arena;
  private grains = 0;
  private releases = 0;
  private hasOverflowed = false;

  constructor(private readonly options: WasmOptions) {
    super(options.memoryBytes);
    this.threads = options.spawn ? options.threads : 1;
    this.arena = new Arena(options.arenaBytes);
    // A worker's listener must not keep the backend from being collected.
    this.team = new Team(this.arena, this.threads, WasmBackend.spawner(new WeakRef(this), options));
  }

  private static spawner(owner: WeakRef<WasmBackend>, { spawn, warn }: WasmOptions) {
    const onError = (error: unknown): void => {
      const backend = owner.deref();
      if (!backend || backend.threads === 1) return;
      backend.threads = 1;
      warn(`A worker thread could not start (${messageOf(error)}), so the CPU backend runs on one thread.`);
    };
    return (source: string, data: unknown): void => {
      try {
        spawn?.(source, data, onError);
      } catch (error) {
        onError(error);
      }
    };
  }

  override release(field: Field): void {
    const array = this.store.remove(field);
    if (array) this.arena.release(array);
    this.releases++;
  }

  override bind<F extends FieldRecord, S extends ScalarRecord>(
    kernel: Kernel<F, S>,
    fields: Bindings<F>,
    scalars: Scalars<S>,
  ): Operation<S> {
    const plain = super.bind(kernel, fields, scalars);
    const named = fields as Record<string, Field | undefined>;
    const bound = Object.keys(kernel.fields).flatMap((name) => named[name] ?? []);
    const tuning = kernel.wasm?.(scalars, fields);
    if (tuning) checkForm(kernel as unknown as Kernel, tuning);
    const isInside = bound.every((field) => this.arena.holds(this.store.get(field)));
    const run =
      (tuning && isInside && this.tune(tuning, named, plain.scalars, trafficOf(kernel, fields, scalars))) || plain.run;
    let { releases } = this;
    return {
      scalars: plain.scalars,
      run: () => {
        // A released field's place may by now be another's.
        if (releases !== this.releases) for (const field of bound) this.store.get(field);
        releases = this.releases;
        run();
      },
    };
  }

  override dispose(): void {
    this.team.dispose();
    super.dispose();
  }

  protected override allocate(length: number): Float64Array {
    const array = this.arena.allocate(length);
    if (array) return array;
    const outside = super.allocate(length);
    if (!this.hasOverflowed) {
      const limit = formatBytes(this.arena.bytes);
      this.options.warn(
        `The fields outgrow WebAssembly's memory (at most ${limit}). Kernels on the rest run as plain loops, on one thread.`,
      );
    }
    this.hasOverflowed = true;
    return outside;
  }

  private tune(
    { form, items, scratch = 0, work }: Tuning,
    fields: Record<string, Field | undefined>,
    scalars: Record<string, number | boolean>,
    traffic: number,
  ): (() => void) | undefined {
    const { team, counters } = this;
    const task = team.prepare(form, scratch);
    if (!task) return undefined;
    const { block } = team;
    const names = form.parameters.map(([name, type]) => (type === "Field" ? "" : name));
    const addresses = Float64Array.from(form.parameters, ([name]) => {
      const field = fields[name];
      return field ? this.store.get(field).byteOffset : 0;
    });
    const grains = Math.floor((work ?? traffic) / (this.options.grain ?? GRAIN));
    const wanted = Math.max(1, Math.min(items, grains));
    return () => {
      counters.dispatches++;
      counters.bytesMoved += 8 * traffic;
      for (let k = 0; k < names.length; k++) block[k] = names[k] === "" ? addresses[k] : +scalars[names[k]];
      const size = Math.min(wanted, this.threads);
      if (size > 1) this.grains += grains;
      if (this.grains > GRAINS_BEFORE_HIRING) team.hire(size);
      team.run(task, items, size);
    };
  }
}
