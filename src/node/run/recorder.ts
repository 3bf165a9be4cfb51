import type { FieldData } from "../../grid/grid.js";
import type { Checkpoint } from "../../simulation/checkpoint.js";
import type { CycleRecord } from "../../simulation/driver.js";
import type { Engine } from "../../simulation/simulation.js";
import { shortNumber } from "../../view/plot/labels.js";
import type { OutputFolder } from "../folder/folder.js";
import { type Log, Logs } from "../folder/log.js";
import { csvRow } from "../formats/csv.js";
import { type AverageMemory, MEAN, TimeAverage } from "./average.js";
import { domainOf } from "./domain.js";
import { type OutputFields, outputFields } from "./fields.js";
import { type FramesMemory, formatsOf, openFrames } from "./frames.js";
import { openProbes, probesOf } from "./probes.js";
import { hasStarted, nextStop, type Stop } from "./schedule.js";
import { openSpaceTime } from "./space-time.js";

export const DIAGNOSTICS_FILE = "diagnostics.csv";
const CYCLE_COLUMNS = ["dt", "depth", "length"];

/** A run is glanced at this often at most. A glance reads the state where a cycle ends, and changes no number. */
const GLANCES = 500;

/** How far the output has come, as a checkpoint holds it. */
export interface RecorderMemory {
  /** The time of the last stop of the schedule, and that of the last glance. */
  stopped?: number;
  glanced?: number;
  readonly frames: FramesMemory;
  average?: AverageMemory;
  lengths: Record<string, number>;
}

type Sink = (time: number, fields: readonly FieldData[]) => void;

/** The fields in a run's time series. */
export function recordedFields(engine: Engine): readonly string[] {
  return outputFields(engine).plain;
}

/** Writes what a run writes as it goes: diagnostics at each cycle, frames and probes at its stops, and glances. */
export class Recorder {
  private readonly memory: RecorderMemory;
  private readonly logs: Logs;
  private readonly names: OutputFields;
  private readonly columns: readonly string[];
  private readonly diagnostics: Log;
  private readonly average: TimeAverage | undefined;
  private readonly frames: Sink | undefined;
  private readonly probes: Sink[] = [];
  private readonly glances: Sink[] = [];

  constructor(
    private readonly engine: Engine,
    folder: OutputFolder,
    saved?: RecorderMemory,
    sums?: Checkpoint["sums"],
  ) {
    const { case: input, grid } = engine.context;
    const precision = input.output?.precision
      ? ({ f32: 4, f64: 8 } as const)[input.output.precision]
      : engine.backend.precision;
    const memory = saved ?? { frames: { count: 0, precision }, lengths: {} };
    const [logs, names] = [new Logs(folder, memory.lengths), outputFields(engine)];
    [this.memory, this.logs, this.names] = [memory, logs, names];
    const header = csvRow(["time", ...Object.keys(engine.diagnostics), ...CYCLE_COLUMNS]);
    this.diagnostics = logs.open(DIAGNOSTICS_FILE, header);
    // A run keeps the columns that it began with, whatever a later release reports.
    this.columns = this.diagnostics.firstLine().split(",").slice(1, -CYCLE_COLUMNS.length);
    if (!saved)
      this.cycle({ time: engine.time, diagnostics: engine.diagnostics, dt: 0, depth: 0, length: 0, steps: [] });

    if (formatsOf(input).length > 0) {
      this.frames = openFrames({ case: input, folder, logs, memory: memory.frames }, grid, names.framed);
    }
    const points = probesOf(input, grid.dimensions);
    const probed = input.output?.probe_every === undefined ? this.glances : this.probes;
    if (points.length > 0) probed.push(openProbes(logs, points, domainOf(grid), names.plain));
    if (grid.dimensions === 1) this.glances.push(openSpaceTime(logs, grid.x, names.plain));

    this.average = input.output?.average ? new TimeAverage(engine, names.plain, memory.average, sums) : undefined;
    if ((this.next?.time ?? engine.time) < engine.time) {
      // A program has advanced this checkpoint, and nothing was recorded on the way.
      memory.stopped = undefined;
      this.average &&= new TimeAverage(engine, names.plain);
    }
  }

  /** The next time to land on, if the run has not ended. */
  get next(): Stop | undefined {
    const { case: input, time, settled } = this.engine;
    const { stopped } = this.memory;
    if (stopped === undefined) return { time, kind: hasStarted(input, time) ? "output" : "probes" };
    if (stopped >= input.time.end || (settled && stopped === time)) return undefined;
    const stop = nextStop(input, stopped);
    const sample = this.average?.nextTime(stop.time) ?? stop.time;
    return sample < stop.time ? { time: sample, kind: "sample" } : stop;
  }

  get wantsGlance(): boolean {
    const { time, case: input } = this.engine;
    return this.glances.length > 0 && time >= (this.memory.glanced ?? 0) + input.time.end / GLANCES;
  }

  /** The fields of the final state: the equation's, and the means once they have begun. */
  get finalFields(): readonly string[] {
    const { engine, average } = this;
    const hasMeans = average && (average.memory || engine.settled);
    return [...engine.fields, ...(hasMeans ? average.names.map((name) => name + MEAN) : [])];
  }

  /** Reads a field, or its mean so far. */
  read(name: string): Promise<FieldData> {
    const plain = this.average?.names.find((one) => one + MEAN === name);
    return this.average && plain ? this.average.read(plain) : this.engine.read(name);
  }

  cycle({ time, diagnostics, dt, depth, length }: CycleRecord): void {
    this.diagnostics.add(csvRow([time, ...this.columns.map((name) => diagnostics[name]), dt, depth, length]));
  }

  /** Records the present state in the time series, and in `others`. */
  async glance(others: readonly Sink[] = []): Promise<void> {
    const { engine, memory } = this;
    const isNew = engine.time > (memory.glanced ?? -1);
    if (isNew) memory.glanced = engine.time;
    await this.record([...others, ...(isNew ? this.glances : [])], this.names.plain);
  }

  /** Records the stop that the run has just landed on. */
  async arrive(kind: Stop["kind"]): Promise<void> {
    const { engine, average, frames } = this;
    const { case: input, time } = engine;
    const [now, start] = [shortNumber(time, 7), input.output?.start ?? 0];
    if (hasStarted(input, time)) {
      if (average && !average.memory && hasStarted(input, time * (1 - 1e-5)) && time > 0) {
        engine.told.add(`The means start at t = ${now}: the checkpoint holds none from before.`);
      }
      await average?.sample();
    } else if (engine.settled) {
      engine.told.add(
        `The flow settled at t = ${now}, before output.start = ${start}, so that state is the only frame, ` +
          "and its own mean. To go on past it, set time.steady = 0.",
      );
    }
    if (kind === "sample") return this.wantsGlance ? this.glance() : undefined;
    await this.glance(this.probes);
    if (kind === "output" && frames) await this.record([frames], this.names.framed);
    this.memory.stopped = time;
  }

  /** Waits until the disk holds everything so far, and returns what a checkpoint needs. */
  sync(): { recorder: RecorderMemory; sums: Checkpoint["sums"] } {
    this.memory.lengths = this.logs.sync();
    this.memory.average = this.average?.memory;
    return { recorder: this.memory, sums: this.average?.save() };
  }

  close(): void {
    this.logs.close();
  }

  private async record(sinks: readonly Sink[], names: readonly string[]): Promise<void> {
    if (sinks.length === 0) return;
    const fields: FieldData[] = [];
    for (const name of names) fields.push(await this.read(name));
    for (const sink of sinks) sink(this.engine.time, fields);
  }
}
