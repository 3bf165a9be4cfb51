import { gridOf } from "../../case/resolved.js";
import type { Case } from "../../case/schema/index.js";
import { InputError } from "../../errors.js";
import type { FieldData, Grid } from "../../grid/grid.js";
import type { AdvanceOptions } from "../../simulation/driver.js";
import { checkFrames, type FramesOptions, frameAfter } from "../../simulation/frames.js";
import { resolveCase } from "../../simulation/resolve.js";
import type { Simulation } from "../../simulation/simulation.js";
import type { CaseChanges } from "../../simulation/update.js";
import type { FieldValue, FieldValues } from "../../simulation/values.js";
import type { Facts } from "../render/facts.js";
import type { RenderOptions } from "../render/options.js";
import { type Canvas, penOf } from "../render/painter.js";
import type { Target } from "../render/target.js";
import type { Stroke } from "../stroke.js";
import type { Channel } from "./channel.js";
import type { News, SimulationService, Status } from "./service.js";

let count = 0;

/** A simulation that runs in a worker. What it tells without a promise is as the worker last reported it. */
export class RemoteSimulation implements Simulation {
  case: Case;
  private readonly stop = new AbortController();
  private queue: Promise<unknown> = Promise.resolve();
  private readonly hearing = { onProgress: (news: News): void => this.hear(news) };

  private constructor(
    private readonly channel: Channel<SimulationService>,
    private readonly id: number,
    private readonly grid: Grid,
    private status: Status,
    private input: Facts["case"],
  ) {
    this.case = structuredClone(input);
  }

  static async open(channel: Channel<SimulationService>, input: Case): Promise<RemoteSimulation> {
    const id = count++;
    const { status, case: resolved } = await channel.call("open", [id, input]);
    const { dimensions, constants } = resolveCase(resolved);
    return new RemoteSimulation(channel, id, gridOf(resolved, dimensions, constants), status, resolved);
  }

  get facts(): Facts {
    return { ...this.status, case: this.input, grid: this.grid };
  }

  get backend(): Facts["backend"] {
    return this.status.backend;
  }

  get method(): string {
    return this.status.method;
  }

  get fields(): readonly string[] {
    return this.status.fields;
  }

  get time(): number {
    return this.status.time;
  }

  get steps(): number {
    return this.status.steps;
  }

  get settled(): boolean {
    return this.status.settled;
  }

  get diagnostics(): Status["diagnostics"] {
    return this.status.diagnostics;
  }

  get notices(): readonly string[] {
    return this.status.notices;
  }

  advanceTo(time: number, { signal: given, onCycle }: AdvanceOptions = {}): Promise<void> {
    const listener = new AbortController();
    const signal = AbortSignal.any([listener.signal, this.stop.signal, ...(given ? [given] : [])]);
    const onProgress = (news: News): void => {
      this.hear(news);
      try {
        if (!listener.signal.aborted) for (const cycle of news.cycles ?? []) onCycle?.(cycle);
      } catch (error) {
        listener.abort(error);
      }
    };
    return this.inTurn(async () => {
      await this.channel.call("advanceTo", [this.id, time, signal.aborted], { signal, onProgress });
      listener.signal.throwIfAborted();
    });
  }

  async *frames(options: FramesOptions): AsyncGenerator<number, void, undefined> {
    const until = options?.until ?? this.input.time.end;
    checkFrames({ ...options, until }, this.time);
    while (this.time < until && !this.settled) {
      await this.advanceTo(frameAfter(this.time, options.every, until), options);
      yield this.time;
    }
  }

  read(name: string): Promise<FieldData> {
    return this.inTurn(() => this.channel.call("read", [this.id, name]));
  }

  write(fields: FieldValues): Promise<void> {
    // A function cannot be sent, so its values are.
    const plain = async (name: string, value: FieldValue | undefined): Promise<unknown[]> => {
      if (typeof value !== "function") return [name, value];
      const { x, y, values } = await this.channel.call("read", [this.id, name]);
      return [name, values.map((_, k) => value(x[k % x.length], y[Math.floor(k / x.length)]))];
    };
    return this.inTurn(async () => {
      const entries = await Promise.all(Object.entries(fields ?? {}).map((entry) => plain(...entry)));
      await this.channel.call("write", [this.id, Object.fromEntries(entries)], this.hearing);
    });
  }

  update(changes: CaseChanges): Promise<void> {
    return this.inTurn(() => this.channel.call("update", [this.id, changes], this.hearing));
  }

  stroke(strokes: readonly Stroke[]): Promise<void> {
    return this.inTurn(() => this.channel.call("stroke", [this.id, strokes], this.hearing));
  }

  save(): Promise<Uint8Array<ArrayBuffer>> {
    return this.inTurn(() => this.channel.call("save", [this.id]));
  }

  dispose(): void {
    this.stop.abort(new InputError("This simulation has been disposed."));
    this.free(this.id);
  }

  /** For `createRenderer`. The worker paints, and the page only shows the result. */
  openTarget(canvas: Canvas): Target {
    const [{ channel, id }, sheet, pen] = [this, count++, penOf(canvas)];
    const draw = async (options: RenderOptions): Promise<void> => {
      const { width, height } = canvas;
      if (width * height === 0) return;
      const picture = await channel.call("draw", [id, sheet, options, width, height]);
      pen.clearRect(0, 0, canvas.width, canvas.height);
      pen.drawImage(picture, 0, 0);
      picture.close();
    };
    return {
      draw: (options) => this.inTurn(() => draw(options)),
      legend: (options) => this.inTurn(() => channel.call("legend", [id, sheet, options])),
      dispose: () => this.free(sheet),
    };
  }

  /** A worker that has ended holds nothing. */
  private free(id: number): void {
    this.queue.then(() => this.channel.call("dispose", [id])).catch(() => {});
  }

  private hear(news: News): void {
    this.status = news.status;
    if (news.case) [this.input, this.case] = [news.case, structuredClone(news.case)];
  }

  private inTurn<T>(task: () => Promise<T>): Promise<T> {
    const result = this.queue.then(() => {
      this.stop.signal.throwIfAborted();
      return task();
    });
    this.queue = result.catch(() => {});
    return result;
  }
}
