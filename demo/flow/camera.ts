import type { HierflowSim } from "../../src/view/element/index.js";
import type { View } from "../../src/view/render/camera.js";
import { HOME } from "../../src/view/render/options.js";
import { LEAST_ZOOM, MOST_ZOOM } from "../case/link.js";
import type { Store } from "../store.js";
import { factsIn } from "./stage.js";

/** A point of the canvas, in shares from its top left. */
export type Spot = readonly [number, number];

const clamp = (value: number, least: number, most: number): number => Math.min(most, Math.max(least, value));
const short = (value: number): number => Number(value.toFixed(5));

/** Panning, zooming and turning. */
export class Camera {
  constructor(
    private readonly store: Store,
    private readonly sim: HierflowSim,
  ) {}

  home(): void {
    this.look(HOME);
  }

  /** Pans a flat picture, and turns a surface. */
  drag(from: Spot, to: Spot): void {
    const view = this.sim.renderer?.options;
    if (!view?.surface) this.pan(from, to);
    else this.look({ turn: view.turn + 4 * (to[0] - from[0]), tilt: clamp(view.tilt - 3 * (to[1] - from[1]), 0, 1.5) });
  }

  /** The point `about` stays where it is. */
  zoom(factor: number, about: Spot): void {
    const view = this.sim.renderer?.options;
    if (!view) return;
    const zoom = clamp(view.zoom * factor, LEAST_ZOOM, MOST_ZOOM);
    const [across, down] = about.map((share) => 0.5 + ((share - 0.5) * zoom) / view.zoom);
    this.look({ zoom });
    if (!view.surface) this.pan([across, down], about);
  }

  private pan(from: Spot, to: Spot): void {
    const [renderer, grid] = [this.sim.renderer, factsIn(this.sim)?.grid];
    if (!renderer || !grid) return;
    const [start, end] = [renderer.locate(...from), renderer.locate(...to)];
    const [x, y] = renderer.options.centre;
    const moved = [x - (end.x - start.x) / grid.x.length, y - (end.y - start.y) / grid.y.length];
    this.look({ centre: [clamp(moved[0], 0, 1), clamp(moved[1], 0, 1)] });
  }

  private look(changes: Partial<View>): void {
    const { zoom, centre, turn, tilt } = { ...this.store.state.view, ...changes };
    const view: View = {
      zoom: short(zoom),
      centre: [short(centre[0]), short(centre[1])],
      turn: short(turn),
      tilt: short(tilt),
    };
    // The attributes are read at the next frame, and the next gesture may come sooner.
    this.sim.renderer?.set(view);
    this.store.set({ view });
  }
}
