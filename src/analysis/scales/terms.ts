// The papers' terms, from any flow's fields: they are read as P1 functions on the corners of the cells.

import { cornersOf, type FieldData, type Grid } from "../../grid/grid.js";
import { resample } from "../../grid/interpolate.js";
import { addAdvection } from "../../papers/elements/advection.js";
import { Mesh, type Pair } from "../../papers/elements/mesh.js";
import { nodesOf } from "../../papers/elements/nested.js";
import { Splitting } from "../../papers/elements/splitting.js";
import { type Means, Tiling } from "./tiling.js";

/** docs/scales.md defines them. Those from `divergence` on are of Navier-Stokes alone. */
const TERMS = [
  "large",
  "small",
  "timeDerivativeLarge",
  "timeDerivative",
  "viscousLarge",
  "viscous",
  "nonlinearLarge",
  "nonlinear",
  "linear",
  "divergence",
  "pressureGradient",
  "smallPressure",
] as const;

export type Term = (typeof TERMS)[number];

/** Of each term, and of its time derivative. */
export type TermMeans = Partial<Record<Term | `${Term}Variation`, Means>>;

/** The flow at one time. */
export interface Moment {
  readonly velocity: readonly FieldData[];
  readonly pressure?: FieldData;
}

/** The same on one mesh, with the velocity's rate of change. The pressure lies on the mesh below. */
interface Nodal {
  readonly velocity: Pair;
  readonly rate: Pair;
  readonly pressure?: Float64Array;
}

/** Terms as functions, each with the index of the mesh that it lies on. */
type Functions = Partial<Record<Term, { readonly depth: number; readonly values: Pair }>>;

/** Splits a flow level by level, as in (1.9) of Calgaro 1996, part I, and (8) of Calgaro et al. 1998. */
export class Decomposition {
  private readonly meshes: Mesh[];
  private readonly tilings: Tiling[];
  private readonly splittings: Splitting[];

  /** A flow whose velocity is on the nodes keeps its own, in `like`. */
  constructor(
    private readonly grid: Grid,
    like: Moment,
    private readonly viscosity: number,
    levels: number,
    split: readonly number[],
  ) {
    const [u] = like.velocity;
    const isNodal = u.x.length === grid.x.cells + 1 && u.y.length === grid.y.cells + 1;
    this.meshes = [isNodal ? new Mesh(u.x, u.y) : new Mesh(grid.x.edges, grid.y.edges)];
    for (let d = 0; d < levels + (like.pressure ? 1 : 0); d++) this.meshes.push(this.meshes[d].coarser);
    // These meshes hold both ends of a periodic axis, each with half the weight.
    const corners = cornersOf(grid);
    const open = { ...grid, x: corners.x.axis, y: corners.y.axis };
    this.tilings = this.meshes.map((mesh) => new Tiling(nodesOf(open, mesh), split));
    this.splittings = this.meshes.slice(0, levels).map((mesh) => new Splitting(mesh, like.pressure !== undefined));
  }

  /** By level, from three moments that lie `gap` apart. The sizes are those at the last. */
  analyse(moments: readonly Moment[], gap: number): TermMeans[] {
    const on = ({ x, y }: Mesh, field: FieldData): Float64Array => resample(field, x, y);
    const velocities = moments.map(({ velocity }) => velocity.map((field) => on(this.meshes[0], field)));
    let states = [1, 2].map((k): Nodal => {
      const { pressure } = moments[k];
      const rate = velocities[k].map((values, c) => values.map((value, i) => (value - velocities[k - 1][c][i]) / gap));
      return { velocity: velocities[k], rate, pressure: pressure && on(this.meshes[1], pressure) };
    });
    return this.splittings.map((_, d) => {
      const large = states.map((state) => this.largeScales(d, state));
      const [before, after] = states.map((state, k) => this.terms(d, state, large[k]));
      states = large;
      const sizes: TermMeans = {};
      for (const term of TERMS) {
        if (!after[term]) continue;
        const { depth, values } = after[term];
        sizes[term] = this.tilings[depth].means(values);
        sizes[`${term}Variation`] = this.tilings[depth].means(values, before[term]?.values, 1 / gap);
      }
      return sizes;
    });
  }

  private largeScales(d: number, { velocity, rate, pressure }: Nodal): Nodal {
    const inject = (mesh: Mesh, values: Float64Array): Float64Array => {
      const coarse = mesh.coarser.scalar();
      mesh.inject(values, coarse);
      return coarse;
    };
    const both = (pair: Pair): Pair => pair.map((values) => inject(this.meshes[d], values));
    return { velocity: both(velocity), rate: both(rate), pressure: pressure && inject(this.meshes[d + 1], pressure) };
  }

  private terms(d: number, { velocity, rate, pressure }: Nodal, large: Nodal): Functions {
    const { viscosity } = this;
    const splitting = this.splittings[d];
    const { coarse } = splitting;
    const terms: Functions = {
      large: { depth: d + 1, values: large.velocity },
      small: { depth: d, values: splitting.smallVelocity(velocity).map((values) => values.slice()) },
    };
    const momentum = (term: Term, add: (load: Pair) => void): void => {
      const values = coarse.pair();
      add(values);
      for (const load of values) this.project(coarse, load, true);
      terms[term] = { depth: d + 1, values };
    };
    const continuity = (term: Term, add: (load: Float64Array) => void): void => {
      const load = coarse.coarser.scalar();
      add(load);
      this.project(coarse.coarser, load, false);
      terms[term] = { depth: d + 2, values: [load] };
    };
    momentum("timeDerivativeLarge", (load) => {
      for (let c = 0; c < 2; c++) coarse.mass.addProduct(large.rate[c], load[c]);
    });
    momentum("viscousLarge", (load) => {
      for (let c = 0; c < 2; c++) coarse.stiffness.addProduct(large.velocity[c], load[c], viscosity);
    });
    momentum("nonlinearLarge", (load) => addAdvection(coarse, large.velocity, load, 1, pressure !== undefined));
    momentum("timeDerivative", (load) => splitting.addTimeDerivative(rate, load));
    momentum("viscous", (load) => splitting.addViscous(velocity, viscosity, load));
    momentum("nonlinear", (load) => splitting.addNonlinear(velocity, load));
    if (pressure) {
      momentum("pressureGradient", (load) => splitting.addPressureGradient(pressure, load));
      continuity("divergence", (load) => splitting.addDivergence(velocity, load));
      continuity("smallPressure", (load) => splitting.addPressure(pressure, load));
    }
    const parts = [terms.timeDerivative, terms.viscous, terms.pressureGradient].flatMap((term) => term ?? []);
    const sum = (c: number): Float64Array =>
      coarse.scalar().map((_, i) => parts.reduce((s, t) => s + t.values[c][i], 0));
    terms.linear = { depth: d + 1, values: [sum(0), sum(1)] };
    return terms;
  }

  /**
   * Turns a load into the values of a function, by the lumped mass (Calgaro 1996, part II, 2.2.2). The two ends of a
   * periodic axis are one node. A wall has no test functions for the momentum, so there it is 0 if `clearsWalls`.
   */
  private project({ x, y, lumped }: Mesh, load: Float64Array, clearsWalls: boolean): void {
    const mass = lumped.slice();
    const axes = [
      { periodic: this.grid.x.periodic, count: y.length, stride: x.length, across: x.length - 1 },
      { periodic: this.grid.y.periodic, count: x.length, stride: 1, across: load.length - x.length },
    ];
    for (const { periodic, count, stride, across } of axes) {
      for (let node = 0; node < count * stride; node += stride) {
        if (periodic) {
          load[node] = load[node + across] += load[node];
          mass[node] = mass[node + across] += mass[node];
        } else if (clearsWalls) load[node] = load[node + across] = 0;
      }
    }
    for (let node = 0; node < load.length; node++) load[node] /= mass[node];
  }
}
