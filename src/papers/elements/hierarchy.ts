import { Program } from "../../case/expression/program.js";
import { dependsOn } from "../../case/expression/tree.js";
import { COMPONENTS, type FlowProblem } from "../../flow/problem.js";
import { Boundary } from "../../flow/sides/boundary.js";
import type { Layout } from "../../grid/grid.js";
import { requireFinite, tabulate } from "../../stepping/tabulate.js";
import type { Mesh, Pair } from "./mesh.js";
import { addScaled } from "./sparse.js";

/** One mesh of the hierarchy, with the arrays that a step on it takes. */
export interface MeshLevel {
  readonly mesh: Mesh;
  /** The velocity y at its nodes. */
  readonly values: Pair;
  /** The right-hand side of a step, and its solution y_new − y. */
  readonly load: Pair;
  readonly delta: Pair;
  /** (f, φ), and the given values on the boundary. */
  readonly forcing: Pair;
  readonly given: Pair;
}

/**
 * The nested meshes of a flow, and what every step on one of them begins and ends with. The finest velocity is always
 * up to date: a step on a coarse mesh changes its large scales, and leaves its small ones as they are.
 */
export class MeshHierarchy {
  /** From the finest down. */
  readonly all: MeshLevel[] = [];
  readonly varies: boolean;
  largestForcing = 0;
  private readonly boundaries: Boundary[];
  private readonly table: Float64Array;
  private readonly programs: Program[];
  private readonly forcingVaries: boolean;

  constructor(
    private readonly problem: FlowProblem,
    layout: Layout,
    finest: Mesh,
    velocity: Pair,
    depth: number,
  ) {
    for (let level = 0; level <= depth; level++) {
      const mesh = this.all.at(-1)?.mesh.coarser ?? finest;
      const values = level === 0 ? velocity : mesh.pair();
      this.all.push({ mesh, values, load: mesh.pair(), delta: mesh.pair(), forcing: mesh.pair(), given: mesh.pair() });
    }
    const forcings = COMPONENTS.map((name) => problem.forcing[name]);
    for (const { key, expression } of forcings) tabulate(key, expression, layout);
    this.programs = forcings.map(({ expression }) => new Program(expression, finest.x, finest.y));
    this.forcingVaries = forcings.some(({ expression }) => dependsOn(expression, "t"));
    this.boundaries = COMPONENTS.map((name) => new Boundary(name, layout, problem.sides));
    this.table = this.boundaries[0].newTable();
    this.varies = this.forcingVaries || this.boundaries.some(({ moves }) => moves);
    this.loadForcing(0);
    this.sampleBoundary(0);
  }

  /** Brings the velocity down to every mesh as far as `level`. */
  gather(level: number): void {
    for (let d = 0; d < level; d++) {
      for (let c = 0; c < 2; c++) this.all[d].mesh.inject(this.all[d].values[c], this.all[d + 1].values[c]);
    }
  }

  /** Sets load = (f, φ) − ν ((y, φ)), and delta to the change of the boundary values up to `end`, with 0 inside. */
  begin(level: number, forcingTime: number, end: number): MeshLevel {
    if (this.forcingVaries) this.loadForcing(forcingTime);
    if (this.varies) this.sampleBoundary(end);
    this.gather(level);
    const current = this.all[level];
    const { mesh, values, load, delta, forcing, given } = current;
    for (let c = 0; c < 2; c++) {
      load[c].set(forcing[c]);
      delta[c].fill(0);
      for (const node of mesh.boundary) delta[c][node] = given[c][node] - values[c][node];
    }
    mesh.stiffness.addProducts(values, load, -this.problem.viscosity);
    return current;
  }

  /** Adds the delta of a level to the finest velocity. */
  finish(level: number): void {
    const { all } = this;
    for (let c = 0; c < 2; c++) {
      for (let d = level - 1; d >= 0; d--) {
        all[d].mesh.addProlonged(all[d + 1].delta[c], d > 0 ? all[d].delta[c].fill(0) : all[0].values[c]);
      }
      if (level === 0) addScaled(all[0].values[c], all[0].delta[c]);
    }
    this.impose();
  }

  /** Sets the velocity on the boundary to the values last sampled. */
  impose(): void {
    const { mesh, values, given } = this.all[0];
    for (let c = 0; c < 2; c++) {
      for (const node of mesh.boundary) values[c][node] = given[c][node];
    }
  }

  /** The forcing is taken as piecewise linear on the finest mesh. */
  private loadForcing(time: number): void {
    const { all } = this;
    const { mesh, forcing, load } = all[0];
    this.largestForcing = 0;
    for (let c = 0; c < 2; c++) {
      const program = this.programs[c];
      const { key } = this.problem.forcing[COMPONENTS[c]];
      program.tabulate(time);
      for (let j = 0, node = 0; j < mesh.y.length; j++) {
        const row = program.row(program.table, j);
        for (let i = 0; i < row.length; i++) {
          load[c][node++] = requireFinite(key, row[i], mesh.x[i], mesh.y[j], time);
          this.largestForcing = Math.max(this.largestForcing, Math.abs(row[i]));
        }
      }
      mesh.mass.addProduct(load[c], forcing[c].fill(0));
      for (let d = 1; d < all.length; d++) {
        all[d - 1].mesh.prolongation.addTransposedProduct(all[d - 1].forcing[c], all[d].forcing[c].fill(0));
      }
    }
  }

  sampleBoundary(time: number): void {
    const { all, table } = this;
    const { mesh, given } = all[0];
    const nx = mesh.x.length;
    for (let c = 0; c < 2; c++) {
      const boundary = this.boundaries[c];
      boundary.sample(table, time);
      boundary.joinCorners(table);
      for (let side = 0; side < 4; side++) {
        const { offset, points } = boundary.edges[side];
        const first = (side % 2) * (side < 2 ? nx - 1 : mesh.size - nx);
        for (let k = 0; k < points.length; k++) given[c][first + k * (side < 2 ? nx : 1)] = table[offset + k];
      }
      for (let d = 1; d < all.length; d++) all[d - 1].mesh.inject(all[d - 1].given[c], all[d].given[c]);
    }
  }
}
