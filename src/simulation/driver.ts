import { stepsPerReadback, type Values } from "../backend/backend.js";
import type { Reading } from "../kernels/reductions.js";
import { type ResolutionMemory, ResolutionWatch } from "../multilevel/resolution.js";
import type { Span, StepController, StepMemory } from "../stepping/controller.js";
import type { Context, Equation } from "../stepping/equation.js";
import { BATCH, type Method, type Plan, workOf } from "../stepping/method.js";
import { Snapshot } from "./snapshot.js";

/** One cycle that has been checked and kept. */
export interface CycleRecord {
  /** At its end. */
  readonly time: number;
  /** The step of the finest grid. */
  readonly dt: number;
  /** The levels that it went down, and the time that it covered in steps of the finest grid. */
  readonly depth: number;
  readonly length: number;
  /** The steps that it took on each level, from the finest down. */
  readonly steps: readonly number[];
  /** The equation's own figures at its end, such as `energy`. */
  readonly diagnostics: Readonly<Record<string, number>>;
}

export interface AdvanceOptions {
  /** Stops at the end of the cycle under way, and rejects with the signal's reason. The simulation can go on later. */
  readonly signal?: AbortSignal;
  /** Called for each cycle once it has been checked, which is one cycle after it ran. */
  readonly onCycle?: (cycle: CycleRecord) => void;
}

/** How far a run has come. */
export interface Clock {
  readonly time: number;
  /** Steps taken, on all levels. */
  readonly steps: number;
  /** Those steps in units of one on the finest grid: a step d levels down counts 4⁻ᵈ. Those taken back count too. */
  readonly work: number;
}

interface Cycle extends Span {
  readonly plan: Plan;
  readonly before: Clock;
}

/** A cycle that has been recorded, and whose reading has not been acted on. */
interface Pending {
  readonly cycle: Cycle;
  readonly snapshot: Snapshot;
  readonly reading: Promise<Reading>;
  /** The velocity at its end, if its resolution is to be looked at. */
  readonly velocity?: Promise<Values[]>;
  /** It comes from a release whose method or reductions differ, so only its end state is known. */
  readonly foreign?: boolean;
}

/** All that a run remembers besides its state, as plain data that survives JSON. */
export interface DriverMemory {
  readonly clock: Clock;
  readonly takenBack: number;
  readonly controller: StepMemory;
  readonly resolution?: ResolutionMemory;
  readonly calmSince?: number;
  readonly method?: { readonly format: string; readonly memory: unknown };
  readonly pending?: { readonly cycle: Cycle; readonly reading?: Reading; readonly snapshot?: number };
}

/**
 * Runs cycles. Each is read back while the next one runs, and taken back with it if it went wrong. The lag is always
 * one cycle, whatever the timing, so a run repeats to the bit on one device.
 */
export class Driver {
  clock: Clock = { time: 0, steps: 0, work: 0 };
  /** Cycles that have been taken back. */
  takenBack = 0;
  private readonly snapshots: Snapshot[];
  private readonly resolution: ResolutionWatch;
  private pending: Pending | undefined;
  /** The steps that had been taken when a cycle was last taken back, or the state disturbed. */
  private calmSince = 0;

  constructor(
    private readonly context: Context,
    private readonly equation: Equation,
    private readonly method: Method,
    readonly controller: StepController,
  ) {
    this.snapshots = [new Snapshot(context, equation, "change a"), new Snapshot(context, equation, "change b")];
    this.resolution = new ResolutionWatch(context, equation);
  }

  /** The method's estimate of its distance from the classical run, as a share of D. */
  get distance(): number | undefined {
    return this.method.distance;
  }

  /** On return, and after an abort or a SolutionError, the state is a checked one, at `clock.time`. */
  async advanceTo(
    target: number,
    stopped: () => AbortSignal | undefined,
    onCycle: AdvanceOptions["onCycle"],
  ): Promise<void> {
    const hasWork = (): boolean => this.clock.time < target && !this.controller.settled;
    while (this.pending || hasWork()) {
      const signal = stopped();
      if (signal) {
        // A good reading is held, not acted on, so that going on later gives the bits of an unbroken run.
        await this.checkPending(undefined);
        throw signal.reason;
      }
      // The CPU has its reading at once, so it need not start a cycle that it would then take back.
      if (this.context.space.backend.kind === "cpu" && !(await this.checkPending(undefined))) continue;
      const next = hasWork() ? await this.launch(target) : undefined;
      if (!(await this.checkPending(next))) continue;
      const record = this.pending && (await this.learn(this.pending));
      this.pending = next;
      if (next) this.commit(next.cycle);
      if (record) onCycle?.(record);
    }
  }

  /** Tells the driver that the state has been changed from outside. */
  disturb(): void {
    // Each new state has a clock of its own, by which renderers tell that it is new.
    this.clock = { ...this.clock };
    this.calmSince = this.clock.steps;
    this.pending = undefined;
    this.controller.memory.still = 0;
    this.method.reject();
  }

  async save(): Promise<DriverMemory> {
    const { clock, takenBack, calmSince, pending } = this;
    const held = pending && {
      cycle: pending.cycle,
      reading: pending.foreign ? undefined : await pending.reading,
      snapshot: this.snapshots.indexOf(pending.snapshot),
    };
    return structuredClone({
      clock,
      takenBack,
      calmSince,
      controller: this.controller.memory,
      resolution: this.resolution.memory,
      method: { format: this.method.format, memory: this.method.memory },
      pending: held,
    });
  }

  /** Call it once the state has been loaded. */
  load(saved: DriverMemory): void {
    const { clock, takenBack, calmSince = 0, controller, resolution, method, pending } = structuredClone(saved);
    Object.assign(this, { clock, takenBack, calmSince });
    if (resolution) this.resolution.memory = resolution;
    this.controller.memory = controller;
    const hasKeys = !pending || [...this.context.reductions.keys].every((key) => key in (pending.reading ?? {}));
    const isKnown = hasKeys && method?.format === this.method.format;
    if (isKnown) this.method.memory = method.memory;
    this.method.rebuild(clock.time);
    if (!pending) return;
    // A held cycle has passed its check. On another backend it may fail it by a hair, and then keeps this state.
    const snapshot = this.snapshots[pending.snapshot ?? 0];
    snapshot.save();
    const known = isKnown ? pending.reading : undefined;
    if (!known) this.equation.measure(clock.time);
    const reading = known ? Promise.resolve(known) : this.context.reductions.read();
    reading.catch(() => {});
    this.pending = { cycle: { ...pending.cycle, before: clock }, snapshot, reading, foreign: !known };
  }

  /** Where a readback is slow, cycles on the finest grid grow longer while nothing goes wrong. */
  private get batch(): number {
    const { space, grid } = this.context;
    const calm = Math.floor((this.clock.steps - this.calmSince) / BATCH);
    return Math.min(stepsPerReadback(space.backend, grid.x.cells * grid.y.cells), Math.max(BATCH, calm));
  }

  /** Records the next cycle, and starts to read it. Nothing on the host changes. */
  private async launch(target: number): Promise<Pending> {
    const { equation, clock } = this;
    const { iterations, assessment } = this.controller.memory;
    const { start, dt, available, end: last, startsOnJump } = this.controller.leg(clock.time, target);
    const { pending, batch } = this;
    const isAwaited = pending?.cycle.plan.awaited && !pending.foreign;
    const previous = isAwaited ? { ...pending.cycle, reading: await pending.reading } : undefined;
    const plan = this.method.plan({ time: start, dt, available, batch, assessment, previous });
    const end = plan.length === available ? last : start + plan.length * dt;
    const snapshot = this.snapshots[this.pending?.snapshot === this.snapshots[0] ? 1 : 0];
    if (equation.solver) equation.solver.iterations = iterations;
    // A step that the case fixes is taken as it is.
    if (this.context.case.time.dt === undefined) equation.expectOutput?.(target);
    snapshot.save();
    try {
      if (startsOnJump) equation.cross?.(start);
      await this.method.run(plan, start, dt);
      equation.measure(end);
    } catch (error) {
      snapshot.restore();
      this.method.reject();
      throw error;
    }
    snapshot.compare();
    const reading = this.context.reductions.read();
    const velocity = this.resolution.read(end, this.pending?.velocity !== undefined);
    // They are awaited a cycle later; a device that fails before then must not look like an unhandled rejection.
    for (const promise of [reading, velocity]) promise?.catch(() => {});
    return { cycle: { plan, before: clock, start: clock.time, end, dt, iterations }, snapshot, reading, velocity };
  }

  /** Waits for the pending cycle's reading. If the cycle went wrong, takes it back with `next` and returns false. */
  private async checkPending(next: Pending | undefined): Promise<boolean> {
    if (!this.pending) return true;
    const { cycle, snapshot, foreign } = this.pending;
    const reading = await this.pending.reading;
    if (foreign) return true;
    const assessment = this.equation.assess(reading);
    const fault = this.controller.faultOf(cycle, assessment);
    if (!fault && this.method.accepts(cycle.plan, cycle.dt, reading, cycle.start)) return true;

    await next?.reading;
    snapshot.restore();
    const work = this.clock.work + (next ? workOf(next.cycle.plan) : 0);
    this.clock = { ...cycle.before, work };
    this.pending = undefined;
    this.takenBack++;
    this.calmSince = this.clock.steps;
    const isMethods = !fault || (cycle.plan.depth > 0 && fault === "blow-up");
    this.method.reject(isMethods ? { ...cycle, reading } : undefined);
    if (!isMethods) this.controller.remedy(fault, cycle, assessment);
    return false;
  }

  private async learn({ cycle, snapshot, reading: arriving, velocity, foreign }: Pending): Promise<CycleRecord> {
    const { plan, dt, start, end } = cycle;
    const reading = await arriving;
    const assessment = this.equation.assess(reading);
    const change = foreign ? undefined : snapshot.change(reading);
    this.controller.learn(cycle, assessment, change === undefined ? undefined : change / (end - start));
    this.resolution.learn(end, end - start, assessment, await velocity);
    if (!foreign) this.method.learn(plan, dt, reading, start);
    return {
      time: end,
      dt,
      depth: plan.depth,
      length: plan.length,
      steps: plan.steps,
      diagnostics: assessment.diagnostics,
    };
  }

  private commit({ plan, end }: Cycle): void {
    const steps = plan.steps.reduce((sum, count) => sum + count, this.clock.steps);
    this.clock = { time: end, steps, work: this.clock.work + workOf(plan) };
    this.method.commit(plan);
  }
}
