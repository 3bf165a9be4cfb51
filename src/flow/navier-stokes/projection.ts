import correctShader from "../../../shaders/flow/navier-stokes/correct.wgsl?raw";
import staggeredShader from "../../../shaders/flow/navier-stokes/staggered.wgsl?raw";
import { type Arrays, defineKernel, type Field, type Scalars } from "../../backend/kernel.js";
import type { Workspace } from "../../backend/workspace.js";
import type { Grid } from "../../grid/grid.js";
import { addRow, addRows } from "../../kernels/rows.js";
import { createPoissonSolver } from "../../poisson/choose.js";
import type { PoissonSolver } from "../../poisson/solver.js";
import type { Sides } from "../sides/conditions.js";
import { divergenceKernel } from "./derivatives.js";
import { METRIC, RECORD, STAGGERED_SCALARS, staggeredOf } from "./metrics.js";

const { PER_NODE, FOLLOWS } = METRIC;
const FIELDS = { metrics: "in", phi: "in", u: "inout", v: "inout", p: "inout?" } as const;
/** EVEN says that the cells of a row are equally wide. */
const SCALARS = { ...STAGGERED_SCALARS, scale: "f32", EVEN: "flag" } as const;

/** Corrects the row of u at centre j. On a wall that u follows, it takes the correction of the cells next to it. */
function correctU({ metrics, phi, u }: Arrays<typeof FIELDS>, grid: Scalars<typeof SCALARS>, j: number): void {
  const { nx, ny, PERIODIC_X, PERIODIC_Y, EVEN } = grid;
  if (metrics[RECORD * (nx + 2 + j) + FOLLOWS] === 0) return;
  const from = Math.min(Math.max(PERIODIC_Y ? j : j - 1, 0), ny - 1) * nx;
  const to = j * (PERIODIC_X ? nx : nx + 1);
  u[to] -= (phi[from] - (PERIODIC_X ? phi[from + nx - 1] : 0)) * metrics[PER_NODE];
  if (!PERIODIC_X) u[to + nx] += phi[from + nx - 1] * metrics[RECORD * nx + PER_NODE];
  for (let i = 1, count = EVEN ? nx - 1 : 1; i < nx; i += count) {
    const per = metrics[RECORD * i + PER_NODE];
    addRows(u, to + i, count, phi, from + i - 1, per, from + i, -per);
  }
}

/** Corrects the row of v at node j. */
function correctV({ metrics, phi, v }: Arrays<typeof FIELDS>, grid: Scalars<typeof SCALARS>, j: number): void {
  const { nx, ny, PERIODIC_X, PERIODIC_Y } = grid;
  const per = metrics[RECORD * (nx + 2 + j) + PER_NODE];
  const fromLow = PERIODIC_Y || j > 0 ? per : 0;
  const fromHigh = j < ny ? per : 0;
  const low = ((j + ny - 1) % ny) * nx;
  const high = (j % ny) * nx;
  const first = PERIODIC_X ? j * nx : j * (nx + 2) + 1;
  addRows(v, first, nx, phi, low, fromLow, high, -fromHigh);
  if (PERIODIC_X) return;
  v[first - 1] -= metrics[FOLLOWS] * (fromHigh * phi[high] - fromLow * phi[low]);
  v[first + nx] -= metrics[RECORD * (nx + 1) + FOLLOWS] * (fromHigh * phi[high + nx - 1] - fromLow * phi[low + nx - 1]);
}

/** (u, v) −= ∇φ wherever the velocity is not given, and p += scale φ. φ is 0 beyond an open side. */
const correctKernel = defineKernel({
  name: "correct",
  fields: FIELDS,
  scalars: SCALARS,
  shader: staggeredShader + correctShader,
  threads: ({ nx, ny }) => [nx + 2, ny + 2],
  cpu(fields, scalars) {
    const { p, phi } = fields;
    const { ny, scale } = scalars;
    const walls = scalars.PERIODIC_Y ? 0 : 1;
    for (let j = 0; j < ny + 2 * walls; j++) correctU(fields, scalars, j);
    for (let j = 0; j < ny + walls; j++) correctV(fields, scalars, j);
    addRow(p, 0, p.length, phi, 0, scale);
  },
});

/** Removes ∇φ, with Δφ = ∇ · w, from a vector field w, in so many iterations; and adds scale φ to a pressure. */
export type Projector = (iterations: number, scale?: number) => void;

/** The projection on divergence-free fields, on one grid. */
export class Projection {
  readonly poisson: PoissonSolver;

  constructor(
    private readonly space: Workspace,
    private readonly grid: Grid,
    sides: Sides,
    private readonly metrics: Field,
  ) {
    const open = (side: keyof Sides): boolean => sides[side].type === "outflow";
    this.poisson = createPoissonSolver(space, {
      x: { axis: grid.x, open: [open("left"), open("right")] },
      y: { axis: grid.y, open: [open("bottom"), open("top")] },
    });
  }

  bind([u, v]: readonly Field[], p?: Field): Projector {
    const { space, poisson, metrics } = this;
    const grid = staggeredOf(this.grid);
    const divergence = space.bind(divergenceKernel, { metrics, u, v, result: poisson.rhs }, grid);
    const correct = space.bind(
      correctKernel,
      { metrics, phi: poisson.solution, u, v, p },
      { ...grid, scale: 1, EVEN: this.grid.x.stretch === 0 },
    );
    return (iterations, scale = 1) => {
      divergence.run();
      poisson.solve(iterations);
      correct.scalars.scale = scale;
      correct.run();
    };
  }
}
