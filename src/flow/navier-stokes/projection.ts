import correctShader from "../../../shaders/flow/navier-stokes/correct.wgsl?raw";
import forms from "../../../shaders/flow/navier-stokes/derivatives.as.ts?forms";
import staggeredShader from "../../../shaders/flow/navier-stokes/staggered.wgsl?raw";
import { defineKernel, type Field } from "../../backend/kernel.js";
import type { Workspace } from "../../backend/workspace.js";
import type { Grid } from "../../grid/grid.js";
import { createPoissonSolver } from "../../poisson/choose.js";
import type { PoissonSolver } from "../../poisson/solver.js";
import { isOpen, type Sides } from "../sides/conditions.js";
import { divergenceKernel } from "./derivatives.js";
import { METRIC, STAGGERED_SCALARS, Staggered, staggeredOf } from "./metrics.js";

/**
 * (u, v) = (fromU, fromV) − ∇φ, or without those (u, v) −= ∇φ, wherever the velocity is not given; and p += scale φ.
 * φ is 0 beyond an open side. On a wall that the velocity follows, it takes the correction of the cells next to it.
 */
const correctKernel = defineKernel({
  name: "correct",
  fields: { metrics: "in", phi: "in", u: "inout", v: "inout", p: "inout?", fromU: "in?", fromV: "in?" },
  scalars: { ...STAGGERED_SCALARS, scale: "f32" },
  shader: staggeredShader + correctShader,
  threads: ({ nx, ny }) => [nx + 2, ny + 2],
  traffic: (_, { phi, u, v, p }) => phi.length + 2 * (u.length + v.length + (p?.length ?? 0)),
  cpu({ metrics, phi, u, v, p, fromU, fromV }, scalars) {
    const grid = new Staggered(metrics, scalars);
    for (const [axis, w] of [u, v].entries()) {
      const from = fromU.length > 0 ? [fromU, fromV][axis] : w;
      for (let b = 0; b < grid.centres(1 - axis); b++) {
        const row = Math.max(0, Math.min(b - grid.walls[1 - axis], grid.cells[1 - axis] - 1));
        const follows = grid.metric(1 - axis, b, METRIC.FOLLOWS);
        for (let a = 0; a < grid.nodes(axis); a++) {
          const difference = grid.inCell(phi, axis, a, row) - grid.inCell(phi, axis, a - 1, row);
          const k = grid.face(axis, a, b);
          w[k] = from[k] - follows * grid.metric(axis, a, METRIC.PER_NODE) * difference;
        }
      }
    }
    for (let k = 0; k < p.length; k++) p[k] += scalars.scale * phi[k];
  },
  wasm: ({ ny }) => ({ form: forms.correct, items: ny + 2 }),
});

/** Removes ∇φ, with Δφ = ∇ · w, from a vector field w, in so many iterations; and adds scale φ to a pressure. */
export type Projector = (iterations: number, scale?: number) => void;

/** The projection on divergence-free fields, on one grid. */
export class Projection {
  readonly poisson: PoissonSolver;

  constructor(
    private readonly space: Workspace,
    private readonly grid: Grid,
    { left, right, bottom, top }: Sides,
    private readonly metrics: Field,
  ) {
    this.poisson = createPoissonSolver(space, {
      x: { axis: grid.x, open: [isOpen(left), isOpen(right)] },
      y: { axis: grid.y, open: [isOpen(bottom), isOpen(top)] },
    });
  }

  /** Projects (u, v) in place, or `from` into them. */
  bind([u, v]: readonly Field[], p?: Field, from?: readonly Field[]): Projector {
    const { space, poisson, metrics } = this;
    const grid = staggeredOf(this.grid);
    const [fromU, fromV] = from ?? [];
    const divergence = space.bind(
      divergenceKernel,
      { metrics, u: fromU ?? u, v: fromV ?? v, result: poisson.rhs },
      grid,
    );
    const fields = { metrics, phi: poisson.solution, u, v, p, fromU, fromV };
    const correct = space.bind(correctKernel, fields, { ...grid, scale: 1 });
    return (iterations, scale = 1) => {
      divergence.run();
      poisson.solve(iterations);
      correct.scalars.scale = scale;
      correct.run();
    };
  }
}
