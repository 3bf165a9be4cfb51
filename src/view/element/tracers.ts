// Specks that the flow carries, each with a short tail. They are for the eye: the velocity is sampled once a frame.
import type { FieldData } from "../../grid/grid.js";
import { sample } from "../../grid/interpolate.js";
import type { Simulation } from "../../simulation/simulation.js";
import { factsOf } from "../render/facts.js";
import type { Renderer } from "../render/renderer.js";

/** A small picture shows only as many as have this many pixels each. */
const [COUNT, PIXELS_EACH] = [600, 200];
/** The places on the sides that are tried for a way in. */
const ENTRIES = 64;
/** The points of a tail, and the moves after which a speck is on average sown anew. */
const [TAIL, LIFE] = [8, 300];
/** In a move the fastest fluid covers at most this share of the domain's size. A frame has at most so many moves. */
const [STRIDE, MOST_MOVES] = [1 / 120, 8];

/** The latest point comes first. */
type Trail = (readonly [number, number])[];

export class Tracers {
  readonly canvas = document.createElement("canvas");
  private trails: Trail[] = [];
  private time: number | undefined;

  constructor(private readonly simulation: Simulation) {
    this.canvas.ariaHidden = "true";
  }

  /** Moves them on to the simulation's time. At first they get their tails from the present velocity. */
  async move(): Promise<void> {
    const { simulation } = this;
    const { grid, amplitude } = factsOf(simulation);
    const usual = (STRIDE * Math.sqrt(grid.x.length * grid.y.length)) / (amplitude || 1);
    const span = this.time === undefined ? TAIL * usual : simulation.time - this.time;
    // Tails keep their length however short the frames are: only the head moves until a whole stride has passed.
    if (span <= 0) return;
    const isNewStride = Math.floor(simulation.time / usual) > Math.floor((this.time ?? -usual) / usual);
    this.time = simulation.time;
    const velocity = await Promise.all(["u", "v"].map((name) => simulation.read(name)));
    const [u, v] = velocity.map((field): FieldData => ({ ...field, order: undefined }));
    const axes = [grid.x, grid.y];
    const isInside = (point: readonly number[]): boolean =>
      axes.every(({ extent }, k) => point[k] >= extent[0] && point[k] <= extent[1]);
    const sow = (): Trail => [axes.map(({ extent, length }) => extent[0] + length * Math.random()) as [number, number]];
    // One that leaves comes back where fluid enters, or they would thin out upstream.
    const enter = (): Trail => {
      for (let tries = 0; tries < ENTRIES; tries++) {
        const [point, axis, end] = [[...sow()[0]] as [number, number], tries % 2, Math.round(Math.random())];
        point[axis] = axes[axis].extent[end];
        if ((1 - 2 * end) * sample([u, v][axis], ...point) > amplitude * Math.random()) return [point];
      }
      return sow();
    };
    const moves = Math.min(MOST_MOVES, Math.ceil(span / usual));
    const dt = Math.min(span / moves, 4 * usual);
    this.trails = Array.from({ length: COUNT }, (_, k) => {
      let trail = this.trails[k] ?? sow();
      for (let move = 0; move < moves; move++) {
        const [x, y] = trail[0];
        const middle = [x + (dt / 2) * sample(u, x, y), y + (dt / 2) * sample(v, x, y)] as const;
        const next = isInside(middle) && ([x + dt * sample(u, ...middle), y + dt * sample(v, ...middle)] as const);
        if (!next || !isInside(next)) trail = enter();
        else if (Math.random() < dt / usual / LIFE) trail = sow();
        else trail = [next, ...trail.slice(isNewStride || trail.length < 2 ? 0 : 1, TAIL)];
      }
      return trail;
    });
  }

  draw(renderer: Renderer, { width, height }: HTMLCanvasElement): void {
    const pen = Object.assign(this.canvas, { width, height }).getContext("2d");
    if (!pen || renderer.options.surface) return;
    const [from, to] = [renderer.locate(0, 0), renderer.locate(1, 1)];
    pen.beginPath();
    const { x, y } = factsOf(this.simulation).grid;
    const covered = Math.min(1, x.length / (to.x - from.x)) * Math.min(1, y.length / (from.y - to.y));
    const room = (covered * width * height) / devicePixelRatio ** 2 / PIXELS_EACH;
    for (const trail of this.trails.slice(0, Math.ceil(room * Math.max(1, renderer.options.zoom)))) {
      for (const [k, [x, y]] of trail.entries()) {
        const pixel = [(width * (x - from.x)) / (to.x - from.x), (height * (y - from.y)) / (to.y - from.y)] as const;
        if (k === 0) pen.moveTo(...pixel);
        else pen.lineTo(...pixel);
      }
    }
    // A dark line in a light one shows on every colour.
    for (const [strokeStyle, pixels] of Object.entries({ "#ffffff70": 2.2, "#101820c0": 0.9 })) {
      Object.assign(pen, { strokeStyle, lineWidth: pixels * devicePixelRatio }).stroke();
    }
  }
}
