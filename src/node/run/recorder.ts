import { InputError } from "../../errors.js";
import type { FieldData } from "../../grid/grid.js";
import type { CycleRecord } from "../../simulation/driver.js";
import type { Engine } from "../../simulation/simulation.js";
import { suggest } from "../../suggest.js";
import type { OutputFolder } from "../folder/folder.js";
import { type Log, Logs } from "../folder/log.js";
import { csvRow } from "../formats/csv.js";
import { domainOf } from "./domain.js";
import { type FramesMemory, formatsOf, frameLayout, openFrames } from "./frames.js";
import { openProbes, probesOf } from "./probes.js";
import { nextStop, type Stop } from "./schedule.js";
import { openSpaceTime } from "./space-time.js";

export const DIAGNOSTICS_FILE = "diagnostics.csv";

/** A run is glanced at this often at most. A glance reads the state where a cycle ends, and changes no number. */
const GLANCES = 500;

/** How far the output has come, as a checkpoint holds it. */
export interface RecorderMemory {
  /** The time of the last stop, and that of the last glance. */
  stopped?: number;
  glanced?: number;
  readonly frames: FramesMemory;
  lengths: Record<string, number>;
}

type Sink = (time: number, fields: readonly FieldData[]) => void;

/** The fields that a run writes as it goes. */
export function recordedFields({ case: input, fields }: Engine): readonly string[] {
  // A name that differs from a field's in letter case alone means that field.
  const spelt = (typed: string): string =>
    fields.find((name) => name === typed) ??
    fields.find((name) => name.toLowerCase() === typed.trim().toLowerCase()) ??
    typed;
  const names = [...new Set(input.output?.fields?.map(spelt) ?? fields)];
  const unknown = names.find((name) => !fields.includes(name));
  if (unknown !== undefined)
    throw new InputError(`output.fields: there is no field "${unknown}". ${suggest(unknown, fields)}`);
  if (names.length === 0) throw new InputError(`output.fields: name at least one of ${fields.join(", ")}.`);
  return names;
}

/** Writes what a run writes as it goes: diagnostics at each cycle, frames and probes at its stops, and glances. */
export class Recorder {
  private readonly memory: RecorderMemory;
  private readonly logs: Logs;
  private readonly names: readonly string[];
  private readonly columns: readonly string[];
  private readonly diagnostics: Log;
  private readonly frames: Sink[] = [];
  private readonly probes: Sink[] = [];
  private readonly glances: Sink[] = [];

  constructor(
    private readonly engine: Engine,
    folder: OutputFolder,
    saved?: RecorderMemory,
  ) {
    const { case: input, grid } = engine.context;
    this.memory = saved ?? { frames: { count: 0, precision: engine.backend.precision }, lengths: {} };
    const [logs, names] = [new Logs(folder, this.memory.lengths), recordedFields(engine)];
    [this.logs, this.names, this.columns] = [logs, names, Object.keys(engine.diagnostics)];
    this.diagnostics = logs.open(DIAGNOSTICS_FILE, csvRow(["time", ...this.columns, "dt", "depth", "length"]));
    if (!saved) this.cycle({ time: 0, diagnostics: engine.diagnostics, dt: 0, depth: 0, length: 0, steps: [] });

    if (formatsOf(input).length > 0) {
      const memory = this.memory.frames;
      this.frames.push(
        openFrames({ case: input, folder, logs, memory, layout: frameLayout(grid, names, memory.precision) }),
      );
    }
    const points = probesOf(input, grid.dimensions);
    const probed = input.output?.probe_every === undefined ? this.glances : this.probes;
    if (points.length > 0) probed.push(openProbes(logs, points, domainOf(grid), names));
    if (grid.dimensions === 1) this.glances.push(openSpaceTime(logs, grid.x, names));
  }

  /** The next time to land on, if the run has not ended. */
  get next(): Stop | undefined {
    const { engine } = this;
    const { stopped } = this.memory;
    if (stopped === undefined) return { time: 0, isOutput: true };
    const hasEnded = stopped >= engine.case.time.end || (engine.settled && stopped === engine.time);
    return hasEnded ? undefined : nextStop(engine.case, stopped);
  }

  get wantsGlance(): boolean {
    const { time, case: input } = this.engine;
    return this.glances.length > 0 && time >= (this.memory.glanced ?? 0) + input.time.end / GLANCES;
  }

  cycle({ time, diagnostics, dt, depth, length }: CycleRecord): void {
    this.diagnostics.add(csvRow([time, ...this.columns.map((name) => diagnostics[name]), dt, depth, length]));
  }

  /** Records the present state in the time series, and in `others`. */
  async glance(others: readonly Sink[] = []): Promise<void> {
    const { engine, memory } = this;
    const isNew = engine.time > (memory.glanced ?? -1);
    const sinks = [...others, ...(isNew ? this.glances : [])];
    if (isNew) memory.glanced = engine.time;
    if (sinks.length === 0) return;
    const fields: FieldData[] = [];
    for (const name of this.names) fields.push(await engine.read(name));
    for (const sink of sinks) sink(engine.time, fields);
  }

  /** Records the stop that the run has just landed on. */
  async arrive(isOutput: boolean): Promise<void> {
    await this.glance([...this.probes, ...(isOutput ? this.frames : [])]);
    this.memory.stopped = this.engine.time;
  }

  /** Waits until the disk holds everything so far, and returns what a checkpoint needs. */
  sync(): RecorderMemory {
    this.memory.lengths = this.logs.sync();
    return this.memory;
  }

  close(): void {
    this.logs.close();
  }
}
