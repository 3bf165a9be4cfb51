import { InputError } from "../../errors.js";
import type { Engine, Simulation } from "../../simulation/simulation.js";
import { cameraOf, placeOf } from "./camera.js";
import { splitDepth } from "./corners.js";
import { factsOf } from "./facts.js";
import { changeOptions, defaultOptions, type RenderOptions } from "./options.js";
import type { Canvas } from "./painter.js";
import { drawable } from "./picture.js";
import { EngineTarget, type Legend, type Target } from "./target.js";

export type { Legend };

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

/** A simulation in a worker brings its own way to be drawn. */
type Drawn = Simulation & { openTarget?(canvas: Canvas): Target };

export class FieldRenderer implements Renderer {
  /** Called after each picture, whoever asked for it. */
  onDraw: (() => void) | undefined;
  private chosen: RenderOptions;
  private readonly target: Target;
  private disposed = false;

  constructor(
    private readonly simulation: Drawn,
    private readonly canvas: Canvas,
    options: Partial<RenderOptions>,
  ) {
    this.chosen = defaultOptions(factsOf(simulation));
    this.set(options);
    this.target = simulation.openTarget?.(canvas) ?? new EngineTarget(simulation as Engine, canvas);
  }

  get fields(): readonly string[] {
    return drawable(factsOf(this.simulation));
  }

  /** An update may remove the scalar on show. The default field then takes its place. */
  get options(): RenderOptions {
    const { fields, chosen } = this;
    if (!fields.includes(chosen.field)) this.chosen = Object.freeze({ ...chosen, field: fields[0] });
    return this.chosen;
  }

  set(changes: Partial<RenderOptions>): void {
    const facts = factsOf(this.simulation);
    const options = changeOptions(facts, this.options, changes);
    const most = splitDepth(facts.grid);
    if (options.scales !== "all" && options.levels > most) {
      throw new InputError(`levels: this grid can be halved ${most} times, not ${options.levels}.`);
    }
    if (options.streamlines && !facts.fields.includes("psi")) {
      throw new InputError(`streamlines: ${facts.case.equation} has no stream function to draw them from.`);
    }
    if (options.surface && facts.grid.dimensions === 1) throw new InputError("surface: it takes a 2D case.");
    this.chosen = options;
  }

  async draw(): Promise<void> {
    await this.open().draw(this.options);
    this.onDraw?.();
  }

  async legend(): Promise<Legend> {
    return this.open().legend(this.options);
  }

  locate(across: number, down: number): { x: number; y: number; inside: boolean } {
    const { grid } = factsOf(this.simulation);
    const place = placeOf(cameraOf(grid, this.options, this.canvas.width / this.canvas.height, false), across, down);
    const [x, y] = [grid.x, grid.y].map(({ extent, length }, k) => extent[0] + place[k] * length);
    return { x, y, inside: place.every((share) => share >= 0 && share <= 1) };
  }

  dispose(): void {
    this.disposed = true;
    this.target.dispose();
  }

  private open(): Target {
    if (this.disposed) throw new InputError("This renderer has been disposed.");
    return this.target;
  }
}

/**
 * A renderer for a simulation. On a WebGPU backend it configures the canvas for that backend's device, and draws from
 * its buffers; on the CPU backend it takes the canvas's 2D context.
 */
export function createRenderer(simulation: Simulation, canvas: Canvas, options: Partial<RenderOptions> = {}): Renderer {
  if (typeof ((simulation as Drawn)?.openTarget ?? (simulation as Engine)?.view) !== "function") {
    throw new InputError("simulation: expected the result of `await createSimulation()`.");
  }
  if (typeof canvas?.getContext !== "function")
    throw new InputError("canvas: expected a canvas or an OffscreenCanvas.");
  return new FieldRenderer(simulation, canvas, options);
}
