// The pointer and the keys on the picture: stirring, panning, zooming and turning.
import type { HierflowSim } from "../../src/view/element/index.js";
import type { View } from "../../src/view/render/camera.js";
import { HOME } from "../../src/view/render/options.js";
import { byId, coalesce } from "../dom.js";
import { createProbe } from "./probe.js";
import { engineOf } from "./stage.js";
import { type Push, Stirrer } from "./stir.js";

/** A point of the canvas, in shares from its top left. */
type Point = readonly [number, number];

const MIDDLE: Point = [0.5, 0.5];
const [LEAST_ZOOM, MOST_ZOOM, ZOOM_STEP, KEY_STEP] = [0.5, 200, 1.4, 0.06];
/** A domain longer than this many heights starts zoomed in on its left end. */
const LONGEST_SHOWN = 12;
const ARROWS = new Map<string, Point>([
  ["ArrowLeft", [-1, 0]],
  ["ArrowRight", [1, 0]],
  ["ArrowUp", [0, -1]],
  ["ArrowDown", [0, 1]],
]);

const clamp = (value: number, least: number, most: number): number => Math.min(most, Math.max(least, value));

/** What a gesture does to the simulation on show. */
class Hand {
  private stirrer: Stirrer | undefined;
  /** The flow's own speed, which sets the strength of a stroke. */
  private speed = 1;
  private stroke: Push | undefined;

  private readonly redraw = coalesce(() => {
    this.sim.dispatchEvent(new Event("viewchange"));
    return this.sim.renderer?.draw();
  });

  private readonly deliver = coalesce(async () => {
    const { stroke, stirrer } = this;
    this.stroke = undefined;
    if (!stroke || !stirrer) return;
    // A stroke as long as the vortex pair's radius, or longer, gives it the flow's speed.
    const scale = this.speed / Math.max(stirrer.radius, Math.hypot(stroke.u, stroke.v));
    await stirrer.push({ ...stroke, u: scale * stroke.u, v: scale * stroke.v });
    this.sim.play();
  });

  constructor(private readonly sim: HierflowSim) {
    sim.addEventListener("load", () => {
      const engine = engineOf(sim);
      this.stirrer = engine && Stirrer.takes(engine) ? new Stirrer(engine) : undefined;
      this.speed = engine?.driver.controller.memory.assessment.amplitude || 1;
      byId<HTMLInputElement>("tool-stir").disabled = !this.stirrer;
      this.home();
    });
  }

  get canStir(): boolean {
    return this.stirrer !== undefined && !this.sim.renderer?.options.surface;
  }

  home(): void {
    const grid = engineOf(this.sim)?.equation.grid;
    const zoom = grid?.dimensions === 2 ? Math.max(1, grid.x.length / grid.y.length / LONGEST_SHOWN) : 1;
    this.look({ ...HOME, zoom, centre: [0.5 / zoom, 0.5] });
  }

  stir(from: Point, to: Point): void {
    const [start, end] = [from, to].map((point) => this.sim.renderer?.locate(...point));
    if (!start || !end?.inside) return;
    const { u = 0, v = 0 } = this.stroke ?? {};
    this.stroke = { x: end.x, y: end.y, u: u + end.x - start.x, v: v + end.y - start.y };
    this.deliver();
  }

  /** Pans a flat picture, and turns a surface. */
  drag(from: Point, to: Point): void {
    const view = this.sim.renderer?.options;
    if (!view?.surface) this.pan(from, to);
    else this.look({ turn: view.turn + 4 * (to[0] - from[0]), tilt: clamp(view.tilt - 3 * (to[1] - from[1]), 0, 1.5) });
  }

  /** The point `about` stays where it is. */
  zoom(factor: number, about: Point): void {
    const view = this.sim.renderer?.options;
    if (!view) return;
    const zoom = clamp(view.zoom * factor, LEAST_ZOOM, MOST_ZOOM);
    const [across, down] = about.map((share) => 0.5 + ((share - 0.5) * zoom) / view.zoom);
    this.look({ zoom });
    if (!view.surface) this.pan([across, down], about);
  }

  private pan(from: Point, to: Point): void {
    const [renderer, grid] = [this.sim.renderer, engineOf(this.sim)?.equation.grid];
    if (!renderer || !grid) return;
    const [start, end] = [renderer.locate(...from), renderer.locate(...to)];
    const [x, y] = renderer.options.centre;
    const moved = [x - (end.x - start.x) / grid.x.length, y - (end.y - start.y) / grid.y.length];
    this.look({ centre: [clamp(moved[0], 0, 1), clamp(moved[1], 0, 1)] });
  }

  private look(view: Partial<View>): void {
    this.sim.renderer?.set(view);
    this.redraw();
  }
}

export function mountGestures(sim: HierflowSim): void {
  const [hand, probe, tool] = [new Hand(sim), createProbe(sim), byId<HTMLInputElement>("tool-stir")];
  const held = new Map<number, Point>();
  const pointOf = ({ clientX, clientY }: MouseEvent): Point => {
    const box = (sim.shadowRoot?.querySelector("canvas") ?? sim).getBoundingClientRect();
    return [(clientX - box.left) / box.width, (clientY - box.top) / box.height];
  };

  sim.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    sim.setPointerCapture(event.pointerId);
    held.set(event.pointerId, pointOf(event));
    probe(pointOf(event));
  });
  sim.addEventListener("pointermove", (event) => {
    const [from, to] = [held.get(event.pointerId), pointOf(event)];
    probe(to);
    if (!from) return;
    held.set(event.pointerId, to);
    const other = [...held.values()].find((point) => point !== to);
    if (other) {
      const [before, now] = [from, to].map(([x, y]) => Math.hypot(x - other[0], y - other[1]));
      if (before > 0) hand.zoom(now / before, other);
    } else if (tool.checked && hand.canStir && !event.shiftKey) hand.stir(from, to);
    else hand.drag(from, to);
  });
  sim.addEventListener("lostpointercapture", ({ pointerId }) => held.delete(pointerId));
  sim.addEventListener("pointerleave", ({ pointerType }) => pointerType === "mouse" && probe());
  sim.addEventListener("wheel", (event) => {
    event.preventDefault();
    hand.zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)), pointOf(event));
  });

  const actions = new Map([
    ["+", () => hand.zoom(ZOOM_STEP, MIDDLE)],
    ["=", () => hand.zoom(ZOOM_STEP, MIDDLE)],
    ["-", () => hand.zoom(1 / ZOOM_STEP, MIDDLE)],
    ["0", () => hand.home()],
    [" ", () => byId("play").click()],
  ]);
  for (const [id, key] of Object.entries({ "zoom-in": "+", "zoom-out": "-", "zoom-home": "0" })) {
    byId(id).addEventListener("click", () => actions.get(key)?.());
  }
  sim.addEventListener("keydown", (event) => {
    const [arrow, action] = [ARROWS.get(event.key), actions.get(event.key)];
    if (event.ctrlKey || event.metaKey || event.altKey || !(arrow || action)) return;
    event.preventDefault();
    const behind: Point = [0.5 - KEY_STEP * (arrow?.[0] ?? 0), 0.5 - KEY_STEP * (arrow?.[1] ?? 0)];
    if (action) action();
    else if (event.shiftKey && hand.canStir) hand.stir(behind, MIDDLE);
    else hand.drag(MIDDLE, behind);
    probe(MIDDLE);
  });
}
