// How far a source f moves a solution: ‖(1/T − νΔ)⁻¹ f‖, with T the time for which the flow remembers it. The plain
// norm of f would not do, since viscosity soon takes back what f does on small scales and next to a wall. Nothing is
// solved: f is averaged on ever coarser meshes, and what each mesh loses is weighted by the decay time of its scale.
import type { Field } from "../backend/kernel.js";
import { runAll } from "../backend/workspace.js";
import { Axis, type Line } from "../grid/axis.js";
import type { Layout } from "../grid/grid.js";
import { type LineMap, PlaneMap } from "../kernels/line-map.js";
import type { Norms, Reading } from "../kernels/reductions.js";
import type { Context, Variable } from "../stepping/equation.js";

/** Each mesh has this many times the spacing of the last, and the coarsest this many cells across the domain. */
const COARSENING = 4;

/** A line's weights for a mean. The points on a side, which the side holds, have none. */
export function innerWeights({ axis, points, weights }: Line): number[] {
  const isHeld = (x: number): boolean => !axis.periodic && points.length > 1 && axis.extent.includes(x);
  return Array.from(weights, (weight, i) => (isHeld(points[i]) ? 0 : weight / axis.length));
}

const axesOf = ({ x, y }: Layout): Axis[] => (y.points.length > 1 ? [x.axis, y.axis] : [x.axis]);

/** The least mean spacing of the points. */
export const spacingOf = (layout: Layout): number => Math.min(...axesOf(layout).map(({ spacing }) => spacing));

/** The means of a line's values under the hat functions of an even mesh. Those on a side are left out. */
function averaging(from: Line, spacing: number): { to: Line; map: LineMap } {
  const { axis, points } = from;
  const { periodic, length, extent } = axis;
  const count = points.length;
  if (count === 1) return { to: from, map: { rows: [{ first: 0, weights: [1] }], columns: 1, periodic } };
  const cells = Math.min(axis.cells, Math.round(length / spacing));
  const to = new Axis({ ...axis, cells, stretch: 0 }).line("nodes");
  const weights = innerWeights(from);
  const rows = Array.from(to.points, () => ({ first: 0, weights: [] as number[] }));
  for (let i = periodic ? -count : 0; i < count; i++) {
    const place = ((points[(i + count) % count] - extent[0]) / length + Math.floor(i / count)) * cells;
    for (const node of [Math.floor(place), Math.floor(place) + 1]) {
      if (node < (periodic ? 0 : 1) || node >= cells) continue;
      if (rows[node].weights.length === 0) rows[node].first = i;
      rows[node].weights.push((1 - Math.abs(place - node)) * weights[(i + count) % count] * cells);
    }
  }
  return { to, map: { rows, columns: count, periodic } };
}

/** Fields that responses share, since they run one after another. */
export interface Room {
  readonly scratch: Field;
  readonly meshes: Map<string, Field>;
}

/** The mean square of a variable on its own points and, if it is given `room`, on coarser meshes. */
export class Response {
  private readonly spacings: number[];
  private readonly norms: Norms[] = [];
  private readonly operations: { run(): void }[] = [];

  constructor({ space, reductions }: Context, title: string, { name, field, layout }: Variable, room?: Room) {
    const own = spacingOf(layout);
    const across = Math.min(...axesOf(layout).map(({ length }) => length));
    const meshes: number[] = [];
    for (let spacing = across / COARSENING; room && spacing > 1.9 * own; spacing /= COARSENING) {
      meshes.unshift(spacing);
    }
    this.spacings = [own, ...meshes];
    let [{ x, y }, values] = [layout, field];
    for (const [k, spacing] of this.spacings.entries()) {
      if (k > 0 && room) {
        const [alongX, alongY] = [averaging(x, spacing), averaging(y, spacing)];
        [x, y] = [alongX.to, alongY.to];
        const shape = [x.points.length, y.points.length] as const;
        const key = `${shape} ${spacing}`;
        const means = room.meshes.get(key) ?? space.field(shape);
        room.meshes.set(key, means);
        const map = new PlaneMap(space, { x: alongX.map, y: alongY.map });
        this.operations.push(...map.bind([values], [room.scratch], [means]));
        values = means;
      }
      const weights = space.table([...innerWeights(x), ...innerWeights(y)]);
      this.norms.push(reductions.norms(`${title} ${name} ${k}`, values, { weights }));
      this.operations.push(this.norms[k]);
    }
  }

  run(): void {
    runAll(this.operations);
  }

  /** The mean squares on its own points and on the coarsest mesh, which holds only the longest waves; 0 without meshes. */
  squaresOf(reading: Reading): { all: number; longest: number } {
    const [own, ...meshes] = this.norms;
    return { all: own.of(reading).squares, longest: meshes.at(-1)?.of(reading).squares ?? 0 };
  }

  /**
   * The response, given the rate of decay on the scale of a spacing. `noise` is left out: on each scale, the rms of
   * white noise on the variable's own points.
   */
  of(reading: Reading, decay: (spacing: number) => number, noise = (_: number): number => 0): number {
    let [sum, before] = [0, 0];
    for (const [k, spacing] of this.spacings.entries()) {
      const weight = decay(spacing) ** -2;
      const squares = this.norms[k].of(reading).squares - ((noise(spacing) * this.spacings[0]) / spacing) ** 2;
      sum += (weight - before) * Math.max(0, squares);
      before = weight;
    }
    return Math.sqrt(sum);
  }
}
