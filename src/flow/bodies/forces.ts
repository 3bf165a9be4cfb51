// The force and the torque of the fluid on each body. The values that they need come to the host with each reading, and
// are summed there in float64.
import type { Field, Operation } from "../../backend/kernel.js";
import { runAll } from "../../backend/workspace.js";
import { meanWeights } from "../../grid/grid.js";
import type { Norms, Reading } from "../../kernels/reductions.js";
import { SparseMap } from "../../kernels/sparse.js";
import type { Context } from "../../stepping/equation.js";
import type { Surface } from "./surface.js";
import { type Fluid, fringeTerms, pressureTerms, type Term } from "./traction.js";

const LOADS = ["fx", "fy", "torque"] as const;

export interface ForceOptions extends Omit<Fluid, "place"> {
  readonly surfaces: readonly Surface[];
  /** Whether the pressure is defined up to a constant. It then counts from its mean, as it is written. */
  readonly isFloating: boolean;
}

export class Forces {
  private readonly keys: string[];
  private readonly gather: Operation[];
  /** The loads of a pressure of 1, which are 0 on a body that is wet all round; and the mean pressure. */
  private readonly exposure: Float64Array;
  private readonly mean: Norms | undefined;
  private time = 0;

  constructor({ space, reductions }: Context, options: ForceOptions) {
    const { surfaces, p, isFloating } = options;
    const { geometry, grid, cellLayout } = surfaces[0].faces;
    this.keys = geometry.bodies.flatMap(({ name }) => LOADS.map((load) => `${name}.${load}`));

    const places = new Map<Field, Map<number, number>>();
    let count = 0;
    const place = (field: Field, index: number): number => {
      const own = places.get(field) ?? new Map<number, number>();
      if (!own.has(index)) places.set(field, own.set(index, count++));
      return own.get(index) as number;
    };
    const summing = (terms: readonly Term[]) => {
      const bodies = terms.map(({ part }) => geometry.parts[part].body);
      const arms = terms.map(({ part, axis, at }, k) => {
        const [x, y] = geometry.unshift(part, at);
        return axis === 0 ? bodies[k].centroid[1] - y : x - bodies[k].centroid[0];
      });
      return (values: ArrayLike<number>, time: number): Float64Array => {
        const loads = new Float64Array(this.keys.length);
        for (let k = 0; k < terms.length; k++) {
          const force = terms[k].force(values, time);
          loads[3 * bodies[k].index + terms[k].axis] += force;
          loads[3 * bodies[k].index + 2] += arms[k] * force;
        }
        return loads;
      };
    };
    const fluid = { ...options, place };
    const pressures = surfaces.flatMap((surface) => pressureTerms(fluid, surface));
    const rest = surfaces.flatMap((surface) => surface.fringe.flatMap((point) => fringeTerms(fluid, surface, point)));
    const sum = summing(pressures.concat(rest));

    const unit = new Float64Array(count);
    for (const k of places.get(p)?.values() ?? []) unit[k] = 1;
    this.exposure = summing(pressures)(unit, 0);
    if (isFloating && this.exposure.some((load) => Math.abs(load) > 1e-6 * grid.x.spacing)) {
      this.mean = reductions.norms("pressure", p, { weights: space.table(meanWeights(cellLayout)) });
    }
    const list = space.field([Math.max(1, count), 1]);
    this.gather = [...places].flatMap(([x, own]) =>
      SparseMap.copying([...own.keys()], [...own.values()]).bind(space, { x, y: list }),
    );
    const readers = [space.reader(list), space.reader(list)];
    reductions.include(this.keys, async (turn) => {
      const { time } = this;
      return sum(await readers[turn].read(), time);
    });
  }

  /** Call it with the velocity's rate of change in `delta`. */
  measure(time: number): void {
    this.time = time;
    runAll(this.gather);
    this.mean?.run();
  }

  /** `energy` is the mean of what p holds besides the static pressure. */
  of(reading: Reading, energy = 0): Record<string, number> {
    const mean = this.mean ? this.mean.of(reading).sum - energy : 0;
    return Object.fromEntries(this.keys.map((key, k) => [key, reading[key] - mean * this.exposure[k]]));
  }
}
