import type { CycleRecord } from "../../simulation/driver.js";
import type { Engine } from "../../simulation/simulation.js";
import { shortNumber } from "../../view/plot/labels.js";
import type { OutputFolder } from "../folder/folder.js";
import { Progress, say } from "../terminal.js";
import { type RunCheckpoint, writeCheckpoint } from "./checkpoint.js";
import type { Interruption, Interruptions } from "./interruptions.js";
import { Recorder } from "./recorder.js";
import type { Timings } from "./summary.js";

export interface RunnerOptions {
  readonly interruptions: Interruptions;
  /** The most wall time between two checkpoints. */
  readonly checkpointSeconds: number;
  /** The checkpoint that the engine was started from. */
  readonly resumed?: Omit<RunCheckpoint, "saved">;
  /** More keys for the result. */
  readonly extra?: object;
  /** When its set-up began, by `performance.now()`: by default, with the process. */
  readonly began?: number;
  /** Leaves the notices untold, as for a trial that may be dropped. */
  readonly quiet?: boolean;
  /** Hears what share of the run is done, at every cycle. */
  readonly onProgress?: (share: number) => void;
}

/**
 * Takes an engine from stop to stop. In between it may pause, for a glance, a checkpoint or an interruption. A pause
 * changes no bit of the run, so when the pauses fall does not matter.
 */
export class Runner {
  readonly recorder: Recorder;
  readonly timings: Timings;
  readonly notices: Set<string>;
  readonly extra: object | undefined;
  private checkpointed = performance.now();

  constructor(
    readonly engine: Engine,
    readonly folder: OutputFolder,
    private readonly options: RunnerOptions,
  ) {
    this.timings = { setupSeconds: 0, stepSeconds: 0, writeSeconds: 0, ...options.resumed?.timings };
    this.timings.setupSeconds += (performance.now() - (options.began ?? 0)) / 1000;
    this.extra = options.extra ?? options.resumed?.extra;
    this.notices = new Set(options.resumed?.notices);
    this.recorder = new Recorder(engine, folder, options.resumed?.recorder, options.resumed?.sums);
  }

  /** Runs to the end, or to an interruption, which it returns. Either way, the state is in a checkpoint. */
  async run(): Promise<Interruption | undefined> {
    const { engine, recorder } = this;
    const progress = new Progress();
    try {
      this.tellNotices();
      for (let stop = recorder.next; stop; stop = recorder.next) {
        const outcome = await this.timed("stepSeconds", () => this.advance(stop.time, progress));
        const interruption = this.options.interruptions.current;
        const kind = engine.settled ? "output" : stop.kind;
        const isOutput = outcome === "arrived" && kind === "output";
        await this.timed("writeSeconds", async () => {
          if (outcome === "arrived") await recorder.arrive(kind);
          if (outcome === "glance") await recorder.glance();
          if (isOutput || interruption || this.isCheckpointDue) await this.checkpoint();
        });
        if (interruption && recorder.next) return interruption;
      }
      return undefined;
    } finally {
      progress.stop();
      this.tellNotices();
    }
  }

  async timed<T>(kind: keyof Timings, task: () => Promise<T>): Promise<T> {
    const start = performance.now();
    try {
      return await task();
    } finally {
      this.timings[kind] += (performance.now() - start) / 1000;
    }
  }

  private get isCheckpointDue(): boolean {
    return performance.now() - this.checkpointed >= 1000 * this.options.checkpointSeconds;
  }

  private async advance(target: number, progress: Progress): Promise<"arrived" | "glance" | "paused"> {
    const { engine, recorder } = this;
    const pause = new AbortController();
    // Only a cycle's end asks for a glance, so that glances fall at the same times whatever else pauses the run.
    let glance = false;
    const onCycle = (cycle: CycleRecord): void => {
      recorder.cycle(cycle);
      this.tellNotices();
      const { end } = engine.case.time;
      progress.update(cycle.time / end, `t = ${shortNumber(cycle.time)} of ${shortNumber(end)}`);
      this.options.onProgress?.(cycle.time / end);
      glance = recorder.wantsGlance && engine.time < target;
      if (glance || this.options.interruptions.current || this.isCheckpointDue) pause.abort();
    };
    try {
      await engine.advanceTo(target, { signal: pause.signal, onCycle });
      return "arrived";
    } catch (error) {
      if (!pause.signal.aborted || error !== pause.signal.reason) throw error;
      return glance ? "glance" : "paused";
    }
  }

  private async checkpoint(): Promise<void> {
    const { engine, folder, timings } = this;
    const saved = await engine.saveRun();
    writeCheckpoint(folder, {
      case: engine.case,
      saved,
      ...this.recorder.sync(),
      adapter: engine.backend.adapter.name,
      extra: this.extra,
      timings,
      notices: [...this.notices],
    });
    this.checkpointed = performance.now();
  }

  private tellNotices(): void {
    for (const notice of this.engine.told.list) {
      if (!this.notices.has(notice) && !this.options.quiet) say(`note: ${notice}`);
      this.notices.add(notice);
    }
  }
}
