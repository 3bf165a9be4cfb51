import type { GpuBackend } from "../../backend/gpu/backend.js";
import { InputError } from "../../errors.js";
import { type Outline, outlinesOf } from "../../flow/bodies/outline.js";
import type { Engine } from "../../simulation/simulation.js";
import { type ColourMap, colourTable } from "../plot/colours.js";
import { cameraOf } from "./camera.js";
import { CanvasPainter } from "./canvas-painter.js";
import { factsOf } from "./facts.js";
import { GpuPainter } from "./gpu-painter.js";
import type { RenderOptions } from "./options.js";
import type { Canvas, Painter } from "./painter.js";
import { drawable, isCentred, Picture, type Subject } from "./picture.js";

/** What a colour bar shows. */
export interface Legend {
  readonly field: string;
  /** CSS colours, evenly spaced from `low` to `high`. */
  readonly colours: readonly string[];
  readonly low: number;
  readonly high: number;
  /** The extreme values, which may lie past the ends. */
  readonly least: number;
  readonly greatest: number;
}

/** The part of a renderer that lives beside the simulation's fields. Its options have been checked. */
export interface Target {
  draw(options: RenderOptions): Promise<void>;
  legend(options: RenderOptions): Promise<Legend>;
  dispose(): void;
}

const STREAM: Subject = { field: "psi", range: "auto", scales: "all", levels: 1 };
/** Every 15th of 256 colours, the first and the last among them. */
const [LEGEND_STOPS, LEGEND_STRIDE] = [18, 15];

const tables = new Map<ColourMap, Uint8Array<ArrayBuffer>>();

/** Draws a simulation of this thread. */
export class EngineTarget implements Target {
  private readonly painter: Painter;
  private picture: { key: string; value: Picture } | undefined;
  private stream: Picture | undefined;
  private equation: Engine["equation"] | undefined;
  private bodies: readonly Outline[] = [];
  private disposed = false;

  constructor(
    private readonly engine: Engine,
    private readonly canvas: Canvas,
  ) {
    const { backend, equation } = engine;
    this.painter =
      backend.kind === "gpu"
        ? new GpuPainter(backend as GpuBackend, equation.grid, canvas)
        : new CanvasPainter(backend, equation.grid, canvas);
  }

  async draw(options: RenderOptions): Promise<void> {
    await this.withPicture(options, (picture, colours) => {
      const { engine, canvas, bodies } = this;
      const { streamlines, surface } = options;
      if (canvas.width * canvas.height === 0) return undefined;
      if (streamlines) this.stream ??= new Picture(engine, STREAM);
      const stream = streamlines ? this.stream : undefined;
      stream?.update();
      const camera = cameraOf(engine.equation.grid, options, canvas.width / canvas.height, surface);
      return this.painter.paint({ picture, stream, bodies, colours, camera, surface });
    });
  }

  async legend(options: RenderOptions): Promise<Legend> {
    // The reading is awaited out of turn, so that it holds up no step.
    const { reading, field, table } = await this.withPicture(options, ({ range, subject }, table) => ({
      reading: this.engine.backend.read(range),
      field: subject.field,
      table,
    }));
    const [low, high, least, greatest] = await reading;
    const colours = Array.from({ length: LEGEND_STOPS }, (_, k) => {
      const at = 4 * LEGEND_STRIDE * k;
      return `rgb(${table.subarray(at, at + 3).join(" ")})`;
    });
    return { field, colours, low, high, least, greatest };
  }

  dispose(): void {
    this.disposed = true;
    for (const part of [this.painter, this.picture?.value, this.stream]) part?.dispose();
  }

  /** Runs a task between two advances, with the picture brought up to date. */
  private withPicture<T>(
    { field: wanted, range, scales, levels, colormap }: RenderOptions,
    task: (picture: Picture, colours: Uint8Array<ArrayBuffer>) => T | Promise<T>,
  ): Promise<T> {
    const { engine } = this;
    return engine.inTurn(async () => {
      if (this.disposed) throw new InputError("This renderer has been disposed.");
      if (this.equation !== engine.equation) this.follow();
      // An update may have removed the scalar on show.
      const fields = drawable(factsOf(engine));
      const subject = { field: fields.includes(wanted) ? wanted : fields[0], range, scales, levels };
      const key = JSON.stringify(subject);
      if (this.picture?.key !== key) {
        const value = new Picture(engine, subject);
        this.picture?.value.dispose();
        this.picture = { key, value };
      }
      this.picture.value.update();
      const name = colormap !== "auto" ? colormap : isCentred(factsOf(engine), subject) ? "diverging" : "viridis";
      const table = tables.get(name) ?? colourTable(name);
      tables.set(name, table);
      return task(this.picture.value, table);
    });
  }

  /** `update` replaces the fields that the pictures read, and may move the bodies. */
  private follow(): void {
    const { equation, context } = this.engine;
    for (const picture of [this.picture?.value, this.stream]) picture?.dispose();
    [this.equation, this.picture, this.stream] = [equation, undefined, undefined];
    this.bodies = outlinesOf(context.case);
  }
}
