import type { mat4 } from "gl-matrix";
import type { GpuBackend } from "../../backend/gpu/backend.js";
import { InputError } from "../../errors.js";
import type { Engine, Simulation } from "../../simulation/simulation.js";
import { type ColourMap, colourTable } from "../plot/colours.js";
import { cameraOf, placeOf } from "./camera.js";
import { CanvasPainter } from "./canvas-painter.js";
import { splitDepth } from "./corners.js";
import { GpuPainter } from "./gpu-painter.js";
import { changeOptions, defaultOptions, type RenderOptions } from "./options.js";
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

/** Draws one simulation on one canvas. */
export interface Renderer {
  /** The names that the `field` option takes. */
  readonly fields: readonly string[];
  readonly options: RenderOptions;
  /** Changes options for the next `draw`. If one is refused, none is changed. */
  set(options: Partial<RenderOptions>): void;
  /** Draws the present state, at the canvas's `width` and `height`. It waits for an `advanceTo` that is under way. */
  draw(): Promise<void>;
  /** The colour bar of the present state. It reads four numbers back. */
  legend(): Promise<Legend>;
  /** The coordinates under a point of the flat picture, given in shares of the canvas from its top left corner. */
  locate(across: number, down: number): { x: number; y: number; inside: boolean };
  /** Frees its buffers. The simulation goes on. */
  dispose(): void;
}

const STREAM: Subject = { field: "psi", range: "auto", scales: "all", levels: 1 };
/** Every 15th of 256 colours, the first and the last among them. */
const [LEGEND_STOPS, LEGEND_STRIDE] = [18, 15];

const tables = new Map<ColourMap, Uint8Array<ArrayBuffer>>();

class FieldRenderer implements Renderer {
  readonly fields: readonly string[];
  options: RenderOptions;
  private readonly painter: Painter;
  private picture: { key: string; value: Picture } | undefined;
  private stream: Picture | undefined;
  private equation: Engine["equation"] | undefined;
  private disposed = false;

  constructor(
    private readonly engine: Engine,
    private readonly canvas: Canvas,
    options: Partial<RenderOptions>,
  ) {
    this.fields = drawable(engine);
    this.options = defaultOptions(engine);
    this.set(options);
    const { backend, equation } = engine;
    this.painter =
      backend.kind === "gpu"
        ? new GpuPainter(backend as GpuBackend, equation.grid, canvas)
        : new CanvasPainter(backend, equation.grid, canvas);
  }

  set(changes: Partial<RenderOptions>): void {
    const { engine } = this;
    const options = changeOptions(engine, this.options, changes);
    const most = splitDepth(engine.equation.grid);
    if (options.scales !== "all" && options.levels > most) {
      throw new InputError(`levels: this grid can be halved ${most} times, not ${options.levels}.`);
    }
    if (options.streamlines && !engine.fields.includes("psi")) {
      throw new InputError(`streamlines: ${engine.case.equation} has no stream function to draw them from.`);
    }
    if (options.surface && (engine.backend.kind === "cpu" || engine.equation.grid.dimensions === 1)) {
      throw new InputError("surface: it takes a 2D case on the WebGPU backend.");
    }
    this.options = options;
  }

  draw(): Promise<void> {
    return this.withPicture((picture) => {
      const { streamlines, surface } = this.options;
      if (this.canvas.width * this.canvas.height === 0) return undefined;
      if (streamlines) this.stream ??= new Picture(this.engine, STREAM);
      const stream = streamlines ? this.stream : undefined;
      stream?.update();
      return this.painter.paint({ picture, stream, colours: this.colours(), camera: this.camera(surface), surface });
    });
  }

  async legend(): Promise<Legend> {
    // The reading is awaited out of turn, so that it holds up no step.
    const { reading, field, table } = await this.withPicture(({ range }) => ({
      reading: this.engine.backend.read(range),
      field: this.options.field,
      table: this.colours(),
    }));
    const [low, high, least, greatest] = await reading;
    const colours = Array.from({ length: LEGEND_STOPS }, (_, k) => {
      const at = 4 * LEGEND_STRIDE * k;
      return `rgb(${table.subarray(at, at + 3).join(" ")})`;
    });
    return { field, colours, low, high, least, greatest };
  }

  locate(across: number, down: number): { x: number; y: number; inside: boolean } {
    const { x, y } = this.engine.equation.grid;
    const place = placeOf(this.camera(false), across, down);
    const inside = place.every((share) => share >= 0 && share <= 1);
    return { x: x.extent[0] + place[0] * x.length, y: y.extent[0] + place[1] * y.length, inside };
  }

  dispose(): void {
    this.disposed = true;
    for (const part of [this.painter, this.picture?.value, this.stream]) part?.dispose();
  }

  private camera(surface: boolean): mat4 {
    return cameraOf(this.engine.equation.grid, this.options, this.canvas.width / this.canvas.height, surface);
  }

  private colours(): Uint8Array<ArrayBuffer> {
    const { colormap } = this.options;
    const name = colormap !== "auto" ? colormap : isCentred(this.engine, this.options) ? "diverging" : "viridis";
    const table = tables.get(name) ?? colourTable(name);
    tables.set(name, table);
    return table;
  }

  /** Runs a task between two advances, with the picture brought up to date. */
  private withPicture<T>(task: (picture: Picture) => T | Promise<T>): Promise<T> {
    return this.engine.inTurn(async () => {
      if (this.disposed) throw new InputError("This renderer has been disposed.");
      if (this.equation !== this.engine.equation) {
        // `update` has replaced the fields that the pictures read.
        for (const picture of [this.picture?.value, this.stream]) picture?.dispose();
        [this.equation, this.picture, this.stream] = [this.engine.equation, undefined, undefined];
      }
      const { field, range, scales, levels } = this.options;
      const key = JSON.stringify([field, range, scales, levels]);
      if (this.picture?.key !== key) {
        const value = new Picture(this.engine, { field, range, scales, levels });
        this.picture?.value.dispose();
        this.picture = { key, value };
      }
      this.picture.value.update();
      return task(this.picture.value);
    });
  }
}

/**
 * A renderer for a simulation. On a WebGPU backend it configures the canvas for that backend's device, and draws from
 * its buffers; on the CPU backend it takes the canvas's 2D context.
 */
export function createRenderer(simulation: Simulation, canvas: Canvas, options: Partial<RenderOptions> = {}): Renderer {
  if (typeof (simulation as Engine)?.view !== "function") {
    throw new InputError("simulation: expected the result of `await createSimulation()`.");
  }
  if (typeof canvas?.getContext !== "function")
    throw new InputError("canvas: expected a canvas or an OffscreenCanvas.");
  return new FieldRenderer(simulation as Engine, canvas, options);
}
