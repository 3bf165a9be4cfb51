// Kernels that take derivatives and integrals of the staggered velocity.
import continuityShader from "../../../shaders/flow/navier-stokes/continuity.wgsl?raw";
import forms from "../../../shaders/flow/navier-stokes/derivatives.as.ts?forms";
import derivativesShader from "../../../shaders/flow/navier-stokes/derivatives.wgsl?raw";
import divergenceShader from "../../../shaders/flow/navier-stokes/divergence.wgsl?raw";
import motionShader from "../../../shaders/flow/navier-stokes/motion.wgsl?raw";
import staggeredShader from "../../../shaders/flow/navier-stokes/staggered.wgsl?raw";
import streamShader from "../../../shaders/flow/navier-stokes/stream.wgsl?raw";
import vorticityShader from "../../../shaders/flow/navier-stokes/vorticity.wgsl?raw";
import { type Arrays, defineKernel } from "../../backend/kernel.js";
import { magnitude, reductionShader, reductionThreads } from "../../kernels/reduce.js";
import { foldTerms } from "../fold.js";
import { METRIC, STAGGERED_SCALARS, Staggered, type StaggeredScalars } from "./metrics.js";

const VELOCITY = { metrics: "in", u: "in", v: "in" } as const;
const COMMON = staggeredShader + derivativesShader;

class Velocity extends Staggered {
  constructor(
    private readonly fields: Arrays<typeof VELOCITY>,
    scalars: StaggeredScalars,
  ) {
    super(fields.metrics, scalars);
  }

  /** u on node i of the row of cells j, and v on node j of the column of cells i. */
  u(i: number, j: number): number {
    return this.fields.u[this.face(0, this.onLine(0, i, this.nodes(0)), this.centre(1, j))];
  }

  v(i: number, j: number): number {
    return this.fields.v[this.face(1, this.onLine(1, j, this.nodes(1)), this.centre(0, i))];
  }

  /** One over the width of a cell. */
  per(axis: number, cell: number): number {
    return this.metric(axis, cell + this.walls[axis], METRIC.PER_CELL);
  }

  gap(axis: number, node: number): number {
    return this.metric(axis, node, METRIC.GAP);
  }

  divergence(i: number, j: number): number {
    return (this.u(i + 1, j) - this.u(i, j)) * this.per(0, i) + (this.v(i, j + 1) - this.v(i, j)) * this.per(1, j);
  }

  vorticity(i: number, j: number): number {
    return (this.v(i, j) - this.v(i - 1, j)) / this.gap(0, i) - (this.u(i, j) - this.u(i, j - 1)) / this.gap(1, j);
  }

  /** The cells −1 and n of a bounded axis are its walls. */
  private centre(axis: number, cell: number): number {
    return this.onLine(axis, cell + this.walls[axis], this.centres(axis));
  }
}

/** result = ∇ · (u, v), on the cells. */
export const divergenceKernel = defineKernel({
  name: "divergence",
  fields: { ...VELOCITY, result: "out" },
  scalars: STAGGERED_SCALARS,
  shader: COMMON + divergenceShader,
  threads: ({ nx, ny }) => [nx, ny],
  cpu(fields, grid) {
    const w = new Velocity(fields, grid);
    for (let j = 0, k = 0; j < grid.ny; j++) for (let i = 0; i < grid.nx; i++) fields.result[k++] = w.divergence(i, j);
  },
  wasm: ({ ny }) => ({ form: forms.divergence, items: ny }),
});

/** result = ∂v/∂x − ∂u/∂y, on all the corners of the cells. */
export const vorticityKernel = defineKernel({
  name: "vorticity",
  fields: { ...VELOCITY, result: "out" },
  scalars: STAGGERED_SCALARS,
  shader: COMMON + vorticityShader,
  threads: ({ nx, ny }) => [nx + 1, ny + 1],
  cpu(fields, grid) {
    const w = new Velocity(fields, grid);
    for (let j = 0, k = 0; j <= grid.ny; j++) for (let i = 0; i <= grid.nx; i++) fields.result[k++] = w.vorticity(i, j);
  },
});

/** result = ψ on all the corners of the cells, with u = ∂ψ/∂y, v = −∂ψ/∂x, and 0 at the lower left. */
export const streamKernel = defineKernel({
  name: "stream-function",
  fields: { ...VELOCITY, result: "out" },
  scalars: STAGGERED_SCALARS,
  shader: staggeredShader + streamShader,
  threads: ({ nx }) => [nx + 1, 1],
  cpu(fields, grid) {
    const { result } = fields;
    const w = new Velocity(fields, grid);
    result[0] = 0;
    for (let i = 0; i < grid.nx; i++) result[i + 1] = result[i] - w.v(i, 0) / w.per(0, i);
    for (let j = 0, k = 0; j < grid.ny; j++) {
      for (let i = 0; i <= grid.nx; i++, k++) result[k + grid.nx + 1] = result[k] + w.u(i, j) / w.per(1, j);
    }
  },
});

/** The integrals of kinetic energy and of ω² / 2, the largest |u| / hx + |v| / hy, and the largest component. */
export const motionKernel = defineKernel({
  name: "motion",
  fields: { ...VELOCITY, partials: "out" },
  scalars: STAGGERED_SCALARS,
  shader: reductionShader(COMMON + motionShader),
  threads: reductionThreads,
  cpu(fields, grid) {
    const w = new Velocity(fields, grid);
    foldTerms(fields.partials, grid, (i, j) => {
      const [west, east] = [magnitude(w.u(i, j)), magnitude(w.u(i + 1, j))];
      const [south, north] = [magnitude(w.v(i, j)), magnitude(w.v(i, j + 1))];
      const energy = (west ** 2 + east ** 2 + south ** 2 + north ** 2) / (4 * w.per(0, i) * w.per(1, j));
      // A cell has its lower left corner, and those on the far walls.
      let enstrophy = 0;
      for (let b = j; b <= (j === grid.ny - 1 ? j + w.walls[1] : j); b++) {
        for (let a = i; a <= (i === grid.nx - 1 ? i + w.walls[0] : i); a++) {
          enstrophy += (w.vorticity(a, b) ** 2 * w.gap(0, a) * w.gap(1, b)) / 2;
        }
      }
      const [alongX, alongY] = [Math.max(west, east), Math.max(south, north)];
      return [energy, enstrophy, alongX * w.per(0, i) + alongY * w.per(1, j), Math.max(alongX, alongY)];
    });
  },
  wasm: (grid) => ({ form: forms.motion, items: reductionThreads(grid)[1] }),
});

/** The largest |∇ · u|, and the largest times its cell's shorter side. */
export const continuityKernel = defineKernel({
  name: "continuity",
  fields: { ...VELOCITY, partials: "out" },
  scalars: STAGGERED_SCALARS,
  shader: reductionShader(COMMON + continuityShader),
  threads: reductionThreads,
  cpu(fields, grid) {
    const w = new Velocity(fields, grid);
    foldTerms(fields.partials, grid, (i, j) => {
      const size = magnitude(w.divergence(i, j));
      return [0, 0, size, size / Math.max(w.per(0, i), w.per(1, j))];
    });
  },
  wasm: (grid) => ({ form: forms.continuity, items: reductionThreads(grid)[1], scratch: grid.nx }),
});
