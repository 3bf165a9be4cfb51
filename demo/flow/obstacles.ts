// Drawing, dragging and removing bodies. Each is a change to the case's text, which the running flow follows.
import { contours } from "d3-contour";
import { parseConstant } from "../../src/case/expression/parse.js";
import type { Case } from "../../src/case/schema/index.js";
import { type Outline, outlinesOf } from "../../src/flow/bodies/outline.js";
import type { Grid } from "../../src/grid/grid.js";
import type { Path, Point } from "../../src/view/plot/marks.js";
import { strokeRadius } from "../../src/view/stroke.js";
import type { Store } from "../store.js";
import type { Place } from "./strokes.js";

/** A drawn line is traced on this many points across its width, and on at most this many along a side. */
const [POINTS_ACROSS, MOST_POINTS] = [4, 120];

/** Rounds to a thousandth of `size`, or finer. */
function rounder(size: number): (value: number) => number {
  const digits = Math.min(100, Math.max(0, 3 - Math.floor(Math.log10(size))));
  return (value) => Number(value.toFixed(digits));
}

function distanceTo(path: Path, [x, y]: Point): number {
  return path.reduce((least, [x0, y0], k) => {
    const [x1, y1] = path[k + 1] ?? path[k];
    const along = ((x - x0) * (x1 - x0) + (y - y0) * (y1 - y0)) / ((x1 - x0) ** 2 + (y1 - y0) ** 2 || 1);
    const share = Math.max(0, Math.min(1, along));
    return Math.min(least, Math.hypot(x - x0 - share * (x1 - x0), y - y0 - share * (y1 - y0)));
  }, Number.POSITIVE_INFINITY);
}

function encloses(rings: readonly Path[], [x, y]: Point): boolean {
  const crosses = ([x0, y0]: Point, [x1, y1]: Point): boolean =>
    y0 > y !== y1 > y && x < x0 + ((x1 - x0) * (y - y0)) / (y1 - y0);
  return rings.flatMap((ring) => ring.slice(1).filter((point, k) => crosses(ring[k], point))).length % 2 === 1;
}

/** Leaves out the points of a ring that lie within `tolerance` of the sides that then pass them. */
function thinned(ring: Path, tolerance: number): Path {
  let last = 0;
  return ring.filter((_, k) => {
    const side = [ring[last], ring[(k + 1) % ring.length]];
    const isNeeded = k === 0 || ring.slice(last + 1, k + 1).some((point) => distanceTo(side, point) > tolerance);
    if (isNeeded) last = k;
    return isNeeded;
  });
}

/** The outer edge of a line of some thickness. It never crosses itself, whatever the line does, and a loop is filled. */
export function polygonAround(line: Path, thickness: number): Point[] {
  const [lows, highs] = [Math.min, Math.max].map((pick) => [0, 1].map((k) => pick(...line.map((point) => point[k]))));
  const longest = Math.max(highs[0] - lows[0], highs[1] - lows[1]);
  const step = Math.max(thickness / POINTS_ACROSS, longest / MOST_POINTS);
  const radius = (POINTS_ACROSS / 2) * step;
  const size = lows.map((low, k) => Math.ceil((highs[k] - low + 2 * radius) / step) + 3) as [number, number];
  const placeOf = (indices: number[]): Point => {
    const [x, y] = indices.map((index, k) => lows[k] - radius + (index - 1.5) * step);
    return [x, y];
  };
  // Values keep clear of the level, or the ring would touch itself at a point of the lattice.
  const depths = Array.from({ length: size[0] * size[1] }, (_, k) => {
    const depth = radius - distanceTo(line, placeOf([(k % size[0]) + 0.5, Math.floor(k / size[0]) + 0.5]));
    return Math.abs(depth) < step / 20 ? step / 20 : depth;
  });
  const rings = contours()
    .size(size)
    .contour(depths, 0)
    .coordinates.map(([outer]) => outer.slice(1).map(placeOf));
  const outer = rings.reduce((a, b) => (b.length > a.length ? b : a));
  const round = rounder(10 * step);
  return thinned(outer, step / 20).map(([x, y]) => [round(x), round(y)]);
}

export class Obstacles {
  constructor(private readonly store: Store) {}

  get names(): string[] {
    return Object.keys(this.bodies);
  }

  /** The body under a point, or within `reach` of it. */
  at({ x, y }: Place, reach: number): Outline | undefined {
    return outlinesOf(this.store.resolved.case).findLast(
      ({ rings }) => encloses(rings, [x, y]) || rings.some((ring) => distanceTo(ring, [x, y]) < reach),
    );
  }

  /** Returns what moves a body as a point does that starts at `from`. */
  grip(name: string, from: Place, { x, y }: Grid): (to: Place) => void {
    const start = (this.bodies[name].position ?? [0, 0]).map((at) =>
      parseConstant(`bodies.${name}.position`, at, this.store.resolved.constants),
    );
    const round = rounder(Math.min(x.length, y.length));
    return (to) => {
      const position = [start[0] + to.x - from.x, start[1] + to.y - from.y].map(round);
      this.store.edit({ bodies: { [name]: { position } } });
    };
  }

  /** A line that hardly leaves its start makes a disc. */
  add(line: readonly Place[], grid: Grid): void {
    const [radius, { x, y }] = [strokeRadius(grid), line[0]];
    const round = rounder(radius * 10);
    const path = line.map((place): Point => [place.x - x, place.y - y]);
    const thickness = Math.max(radius / 2, 3 * Math.max(grid.x.spacing, grid.y.spacing));
    const isDot = path.every((point) => Math.hypot(...point) < radius / 4);
    const shape = isDot
      ? { shape: `hypot(x, y) - ${round(0.75 * radius)}` }
      : { points: polygonAround(path, thickness) };
    let number = 1;
    while (`obstacle${number}` in this.bodies) number++;
    this.store.edit({ bodies: { [`obstacle${number}`]: { ...shape, position: [x, y].map(round) } } });
  }

  /** With the conditions that scalars have on it. */
  remove(name: string): void {
    const { scalars = {} } = this.store.resolved.case;
    const touching = Object.keys(scalars).filter((scalar) => name in (scalars[scalar].boundary ?? {}));
    const conditions = Object.fromEntries(touching.map((scalar) => [scalar, { boundary: { [name]: null } }]));
    const bodies = this.names.length > 1 ? { [name]: null } : null;
    this.store.edit({ bodies, ...(touching.length > 0 && { scalars: conditions }) });
  }

  private get bodies(): NonNullable<Case["bodies"]> {
    return this.store.resolved.case.bodies ?? {};
  }
}
