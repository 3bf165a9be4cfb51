// The force and the torque of the fluid on each body.
import { meanWeights } from "../../grid/grid.js";
import type { Norms, Reading } from "../../kernels/reductions.js";
import type { Context } from "../../stepping/equation.js";
import type { Readout } from "./readout.js";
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
  /** The loads of a pressure of 1, which are 0 on a body that is wet all round; and the mean pressure. */
  private readonly exposure: Float64Array;
  private readonly mean: Norms | undefined;

  constructor({ space, reductions }: Context, readout: Readout, options: ForceOptions) {
    const { surfaces, p, isFloating } = options;
    const { geometry, grid, cellLayout } = surfaces[0].faces;
    this.keys = geometry.bodies.flatMap(({ name }) => LOADS.map((load) => `${name}.${load}`));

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
    const fluid = { ...options, place: readout.place };
    const pressures = surfaces.flatMap((surface) => pressureTerms(fluid, surface));
    const rest = surfaces.flatMap((surface) => surface.fringe.flatMap((point) => fringeTerms(fluid, surface, point)));
    const sum = summing(pressures.concat(rest));

    const unit = new Float64Array(readout.count);
    for (const k of readout.placesOf(p)) unit[k] = 1;
    this.exposure = summing(pressures)(unit, 0);
    if (isFloating && this.exposure.some((load) => Math.abs(load) > 1e-6 * grid.x.spacing)) {
      this.mean = reductions.norms("pressure", p, { weights: space.table(meanWeights(cellLayout)) });
    }
    readout.add(this.keys, (values, { time }) => sum(values, time));
  }

  measure(): void {
    this.mean?.run();
  }

  /** `energy` is the mean of what p holds besides the static pressure. */
  of(reading: Reading, energy = 0): Record<string, number> {
    const mean = this.mean ? this.mean.of(reading).sum - energy : 0;
    return Object.fromEntries(this.keys.map((key, k) => [key, reading[key] - mean * this.exposure[k]]));
  }
}
