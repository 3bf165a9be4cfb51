import type { Field, Operation } from "../../../backend/kernel.js";
import { runAll } from "../../../backend/workspace.js";
import { withFourthOrderWeights } from "../../../grid/fits.js";
import { type Grid, layoutOf, meanWeights } from "../../../grid/grid.js";
import { fill } from "../../../kernels/pointwise.js";
import type { Norms, Reading } from "../../../kernels/reductions.js";
import type { Context } from "../../../stepping/equation.js";
import type { Sides } from "../../sides/conditions.js";
import { DAMPING } from "../../stability.js";
import { RATE, type Tendency, type TendencyFields, type TendencyScalars } from "../../tendency.js";
import type { Unknown } from "../../unknown.js";
import { staggeredOf } from "../metrics.js";
import type { Projection } from "../projection.js";
import { dampingKernel, dampingTable } from "./damping.js";
import { facesKernel, nodesKernel } from "./kernels.js";
import { weightsOf } from "./weights.js";

const ROUNDS = 4;

/** The momentum equation at order 4, on one grid. Its `p` holds the cells' means of the total pressure. */
export class Rotational {
  /** On the nodes. Between steps, anyone may overwrite them. */
  readonly forces: readonly Field[];
  private readonly weights: Field;
  /** None on a grid that is periodic both ways. */
  private readonly dampingTables: readonly Field[];
  private readonly previous: readonly Field[];
  private readonly computeForces: Operation;
  private readonly integrands: Operation;
  private readonly integrals: readonly Norms[];

  constructor(
    private readonly context: Context,
    private readonly grid: Grid,
    sides: Sides,
    private readonly velocity: readonly Unknown[],
    private readonly p: Field,
  ) {
    const { space, reductions } = context;
    const nodes = layoutOf(grid, "nodes", "nodes");
    const [u, v] = velocity.map(({ values }) => values);
    const boundaries = velocity.map(({ boundary }) => boundary);
    this.weights = space.table(weightsOf(boundaries, sides));
    const hasSides = !(grid.x.periodic && grid.y.periodic);
    this.dampingTables = hasSides ? boundaries.map((boundary) => space.table(dampingTable(boundary))) : [];
    this.forces = velocity.map(() => space.field(nodes.shape));
    this.previous = [u, v].map(({ shape }) => space.field(shape));
    const fields = { weights: this.weights, u, v, forceU: this.forces[0], forceV: this.forces[1] };
    this.computeForces = space.bind(nodesKernel, fields, { ...staggeredOf(grid), MEASURE: false });
    this.integrands = space.bind(nodesKernel, fields, { ...staggeredOf(grid), MEASURE: true });
    const weights = space.table(meanWeights(withFourthOrderWeights(nodes)));
    this.integrals = ["energy", "vorticity"].map((name, k) => reductions.norms(name, this.forces[k], { weights }));
  }

  bindTendency(scalars: TendencyScalars, fields: TendencyFields): Tendency[] {
    const forces = { scalars, run: () => this.computeForces.run() };
    const dampings = this.dampingTables.map((metrics, AXIS) => {
      const { from, to } = fields;
      const bound = { metrics, w: from[AXIS], other: from[1 - AXIS], previous: this.previous[AXIS], result: to[AXIS] };
      const least = DAMPING.peclet * scalars.viscosity;
      return this.context.space.bind(dampingKernel, bound, { ...staggeredOf(this.grid), ...scalars, least, AXIS });
    });
    return [forces, ...this.bindFaces(scalars, fields, this.p, this.forces), ...dampings];
  }

  /**
   * A step's projection is of second order, which is enough for the small change of the pressure that it finds. A whole
   * velocity needs the gradient of order 4: this iterates on it, and gains a factor 6 a round on the shortest waves.
   */
  bindProjection(projection: Projection, iterations: number): () => void {
    const [potential, unused] = this.forces;
    const from = this.velocity.map(({ values }) => values);
    const to = this.velocity.map(({ delta }) => delta);
    const scalars = { ...RATE, gamma: 0, inside: 1 };
    const clear = this.forces.map((field) => fill(this.context.space, field, 0));
    const subtract = this.bindFaces(scalars, { from, to, sources: [] }, potential, [unused, unused]);
    const [improve, finish] = [projection.bind(to, potential), projection.bind(from, undefined, to)];
    return () => {
      runAll(clear);
      for (let round = 1; round <= ROUNDS; round++) {
        runAll(subtract);
        (round < ROUNDS ? improve : finish)(iterations);
      }
    };
  }

  measure(): void {
    this.integrands.run();
    runAll(this.integrals);
  }

  /** The means over the domain. */
  diagnostics(reading: Reading): { energy: number; enstrophy: number } {
    return { energy: this.integrals[0].of(reading).sum, enstrophy: this.integrals[1].of(reading).squares / 2 };
  }

  private bindFaces(
    scalars: TendencyScalars,
    { from, to, sources }: TendencyFields,
    p: Field,
    forces: readonly Field[],
  ): Tendency[] {
    const { context, grid, weights, previous } = this;
    return from.map((w, AXIS) => {
      const fields = {
        weights,
        w,
        p,
        force: forces[AXIS],
        source: sources[AXIS],
        previous: previous[AXIS],
        result: to[AXIS],
      };
      // A coarse grid's advection needs no matching at this order.
      return context.space.bind(facesKernel, fields, { ...staggeredOf(grid), ...scalars, MATCHED: false, AXIS });
    });
  }
}
