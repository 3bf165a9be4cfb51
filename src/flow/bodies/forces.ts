// The force and the torque of the fluid on each body: the momentum that the discrete equations take from the fluid's
// control volumes. The values that this needs come to the host with each reading, and are summed there in float64.
import type { Field, Operation } from "../../backend/kernel.js";
import { runAll } from "../../backend/workspace.js";
import { meanWeights } from "../../grid/grid.js";
import type { Norms, Reading } from "../../kernels/reductions.js";
import { SparseMap } from "../../kernels/sparse.js";
import type { Context } from "../../stepping/equation.js";
import type { Unknown } from "../unknown.js";
import type { Faces } from "./faces.js";
import { rateOf } from "./hold.js";
import { isAtRest } from "./regions.js";
import { type Direction, type Point, pointOn } from "./shape.js";
import type { Fringe, Surface, Wetted } from "./surface.js";

export const LOADS = ["fx", "fy", "torque"] as const;

/** The share of a cell over which the slope of a surface's velocity is taken. */
const NEAR = 1e-4;

/** A force along one axis on one body, and its torque for each unit. */
interface Term {
  readonly body: number;
  readonly axis: Direction;
  readonly arm: number;
  force(values: ArrayLike<number>, time: number): number;
}

export interface ForceOptions {
  readonly surfaces: readonly Surface[];
  readonly sealed: Uint8Array;
  readonly velocity: readonly Unknown[];
  readonly p: Field;
  readonly viscosity: number;
  /** Whether the pressure is defined up to a constant. It then counts from its mean, as it is written. */
  readonly isFloating: boolean;
}

export class Forces {
  private readonly faces: Faces;
  private readonly terms: Term[] = [];
  /** For each field, the places in the list of those of its values that the terms read. */
  private readonly places = new Map<Field, Map<number, number>>();
  private count = 0;
  private readonly gather: Operation[];
  private readonly keys: string[];
  /** The loads of a pressure of 1, which are 0 on a body that is wet all round; and the mean pressure. */
  private readonly exposure: Float64Array;
  private readonly mean: Norms | undefined;
  private time = 0;

  constructor(
    { space, reductions }: Context,
    private readonly options: ForceOptions,
  ) {
    const { surfaces, p, isFloating } = options;
    this.faces = surfaces[0].faces;
    this.keys = this.faces.geometry.bodies.flatMap(({ name }) => LOADS.map((load) => `${name}.${load}`));
    for (const surface of surfaces) this.addPressure(surface);
    this.exposure = this.sum(new Float64Array(this.count).fill(1), 0);
    for (const surface of surfaces) for (const fringe of surface.fringe) this.addFringe(surface, fringe);

    const isExposed = this.exposure.some((load) => Math.abs(load) > 1e-6 * this.faces.grid.x.spacing);
    if (isFloating && isExposed) {
      this.mean = reductions.norms("pressure", p, { weights: space.table(meanWeights(this.faces.cellLayout)) });
    }
    const list = space.field([Math.max(1, this.count), 1]);
    this.gather = [...this.places].flatMap(([x, places]) =>
      SparseMap.copying([...places.keys()], [...places.values()]).bind(space, { x, y: list }),
    );
    const readers = [space.reader(list), space.reader(list)];
    reductions.include(this.keys, async (turn) => {
      const { time } = this;
      return this.sum(await readers[turn].read(), time);
    });
  }

  /** Call it with the velocity's rate of change in `delta`. */
  measure(time: number): void {
    this.time = time;
    runAll(this.gather);
    this.mean?.run();
  }

  of(reading: Reading): Record<string, number> {
    const mean = this.mean?.of(reading).sum ?? 0;
    return Object.fromEntries(this.keys.map((key, k) => [key, reading[key] - mean * this.exposure[k]]));
  }

  private sum(values: ArrayLike<number>, time: number): Float64Array {
    const loads = new Float64Array(this.keys.length);
    for (const { body, axis, arm, force } of this.terms) {
      const value = force(values, time);
      loads[3 * body + axis] += value;
      loads[3 * body + 2] += arm * value;
    }
    return loads;
  }

  /** Where a value of a field will be in the list. */
  private place(field: Field, index: number): number {
    const places = this.places.get(field) ?? new Map<number, number>();
    this.places.set(field, places);
    if (!places.has(index)) places.set(index, this.count++);
    return places.get(index) as number;
  }

  private add(part: number, axis: Direction, at: Point, force: Term["force"]): void {
    const { geometry } = this.faces;
    const { index, centroid } = geometry.parts[part].body;
    const [x, y] = geometry.unshift(part, at);
    this.terms.push({ body: index, axis, arm: axis === 0 ? centroid[1] - y : x - centroid[0], force });
  }

  /** The pressure of each cell of fluid pushes on its held faces. */
  private addPressure({ axis, held }: Surface): void {
    const { faces } = this;
    for (const point of held) {
      const [a, row] = faces.place(axis, point);
      for (let below = 0; below < 2; below++) {
        const cell = faces.cell(axis, a - below, row);
        if (this.options.sealed[cell] !== 0) continue;
        const p = this.place(this.options.p, cell);
        const length = (below ? 1 : -1) * faces.geometry.axes[1 - axis].widths[row];
        this.add(faces.holders[axis][point], axis, faces.position(axis, point), (values) => length * values[p]);
      }
    }
  }

  private addFringe(surface: Surface, { point, links, inertia }: Fringe): void {
    const { axis } = surface;
    const { velocity, viscosity } = this.options;
    const volume = this.faces.volume(axis, point);
    const w = this.place(velocity[axis].values, point);
    const moves = (part: number): boolean => !isAtRest(this.faces.geometry.parts[part].body);
    for (const link of links) {
      const { part, at, coefficient, share } = link;
      const friction = (viscosity * volume * coefficient) / share;
      if (!moves(part)) this.add(part, axis, at, (values) => friction * values[w]);
      else {
        this.add(part, axis, at, (values, time) => friction * (values[w] - surface.velocity(part, at, time)));
        this.addStrain(surface, link);
      }
      this.addCarried(axis, link);
    }
    // A stiff point's friction holds the projection's error over θ. So does its rate, by which that is taken out.
    if (inertia === 1) return;
    const [{ part, at }] = links;
    const rate = this.place(velocity[axis].delta, point);
    this.add(part, axis, at, (values, time) => {
      const own = moves(part) ? rateOf((t) => surface.velocity(part, at, t), time) : 0;
      return volume * (inertia - 1) * (values[rate] - own);
    });
  }

  /** The length of the side of the control volume that a link crosses. */
  private lengthOf(axis: Direction, { point, along }: Wetted): number {
    const { x, y, shape } = this.faces.layouts[axis];
    return along === 0 ? y.weights[Math.floor(point / shape[0])] : x.weights[point % shape[0]];
  }

  /** The Laplacian leaves out ν (∇u)ᵀ n of the stress. That takes only slopes along the surface, where u is given. */
  private addStrain(surface: Surface, link: Wetted): void {
    const { part, at, along, side } = link;
    const across = 1 - along;
    const step = NEAR * this.faces.geometry.axes[across].spacing;
    const [low, high] = [-step, step].map((by) => pointOn(along, at[across] + by, at[along]));
    const sign = along === surface.axis ? -side : side;
    const factor = (sign * this.options.viscosity * this.lengthOf(surface.axis, link)) / (2 * step);
    const force: Term["force"] = (_, t) => factor * (surface.velocity(part, high, t) - surface.velocity(part, low, t));
    this.add(part, surface.axis === 0 ? 1 : 0, at, force);
  }

  /** What advection carries into a held control volume; and the forcing of the fluid between that and the surface. */
  private addCarried(axis: Direction, link: Wetted): void {
    const { faces } = this;
    const { velocity } = this.options;
    const { point, neighbour, along, side, share, part, at } = link;
    const [a, row] = faces.place(axis, point);
    if (faces.holders[axis][neighbour] < 0 || !faces.isStepped(axis, ...faces.place(axis, neighbour))) return;
    const [own, next] = [point, neighbour].map((k) => this.place(velocity[axis].values, k));
    const length = this.lengthOf(axis, link);
    const { axes } = faces.geometry;
    if (along === axis) {
      this.add(part, axis, at, (values) => (side * length * (values[own] + values[next]) ** 2) / 4);
      const { source } = velocity[axis].forcing;
      if (!source) return;
      const forcing = this.place(source, point);
      const sliver = (share - 0.5) * axes[axis].width(side > 0 ? a : a - 1) * length;
      this.add(part, axis, at, (values) => sliver * values[forcing]);
      return;
    }
    const [first, second] = [a - 1, a].map((cell) => {
      const column = axes[axis].periodic ? (cell + faces.cells[axis]) % faces.cells[axis] : cell;
      const carrier = this.place(velocity[along].values, faces.point(along, side > 0 ? row + 1 : row, column));
      return { carrier, weight: (side * axes[axis].width(cell)) / 4 };
    });
    const between =
      at[along] +
      side * (axes[along].widths[row] / 2 - (share * (axes[along].widths[row] + axes[along].width(row + side))) / 2);
    this.add(part, axis, pointOn(along, at[axis], between), (values) => {
      return (
        (first.weight * values[first.carrier] + second.weight * values[second.carrier]) * (values[own] + values[next])
      );
    });
  }
}
