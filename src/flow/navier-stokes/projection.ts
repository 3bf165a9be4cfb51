import correctShader from "../../../shaders/flow/navier-stokes/correct.wgsl?raw";
import forms from "../../../shaders/flow/navier-stokes/derivatives.as.ts?forms";
import staggeredShader from "../../../shaders/flow/navier-stokes/staggered.wgsl?raw";
import { defineKernel, type Field, type Operation } from "../../backend/kernel.js";
import type { Workspace } from "../../backend/workspace.js";
import type { Grid } from "../../grid/grid.js";
import { combine } from "../../kernels/pointwise.js";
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
    for (let k = 0; p.length > 0 && k < phi.length; k++) p[k] += scalars.scale * phi[k];
  },
  wasm: ({ ny }) => ({ form: forms.correct, items: ny + 2 }),
});

/**
 * Removes ∇φ, with Δφ = ∇ · w, from a vector field w, in so many iterations; and adds scale φ − viscosity ∇ · w to a
 * pressure. The second term is that of the rotational form (Timmermans, Minev and van de Vosse, Int. J. Numer. Meth.
 * Fluids 22 (1996) 673), without which the pressure lags in steps much longer than the viscous time.
 */
export type Projector = (iterations: number, scale?: number, viscosity?: number) => void;

/**
 * Iterations in one solve, all of which a direct solver does at once. Rounding φ leaves a divergence that no solver can
 * lower, most of all in thin cells. So further iterations start again from the corrected field, with a far smaller φ.
 */
export const ROUND = 3;

/** The projection on divergence-free fields, on one grid. */
export class Projection {
  readonly poisson: PoissonSolver;

  constructor(
    private readonly space: Workspace,
    private readonly grid: Grid,
    private readonly sides: Sides,
    private readonly metrics: Field,
  ) {
    const { left, right, bottom, top } = sides;
    this.poisson = createPoissonSolver(space, {
      x: { axis: grid.x, open: [isOpen(left), isOpen(right)] },
      y: { axis: grid.y, open: [isOpen(bottom), isOpen(top)] },
    });
  }

  /** Projects (u, v) in place, or `from` into them. */
  bind([u, v]: readonly Field[], p?: Field, from?: readonly Field[]): Projector {
    const { space, poisson, metrics } = this;
    const grid = staggeredOf(this.grid, this.sides);
    const round = ([fromU, fromV]: readonly (Field | undefined)[]): [Operation, Operation<{ scale: "f32" }>] => [
      space.bind(divergenceKernel, { metrics, u: fromU ?? u, v: fromV ?? v, result: poisson.rhs }, grid),
      space.bind(correctKernel, { metrics, phi: poisson.solution, u, v, p, fromU, fromV }, { ...grid, scale: 1 }),
    ];
    const later = round([]);
    const first = from ? round(from) : later;
    const rotate = p?.length === poisson.rhs.length ? combine(space, p, { x: poisson.rhs, c: 1 }) : undefined;
    return (iterations, scale = 1, viscosity = 0) => {
      for (let done = 0; done < iterations; done += ROUND) {
        const [divergence, correct] = done === 0 ? first : later;
        divergence.run();
        if (rotate && viscosity > 0 && done === 0) {
          rotate.scalars.a = -viscosity;
          rotate.run();
        }
        poisson.solve(Math.min(ROUND, iterations - done));
        correct.scalars.scale = scale;
        correct.run();
      }
    };
  }
}
