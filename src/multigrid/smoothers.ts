import type { Field } from "../backend/kernel.js";
import type { Workspace } from "../backend/workspace.js";
import { LineSolver } from "../banded/lines.js";
import { fill } from "../kernels/pointwise.js";
import { type CellGrid, relaxKernel } from "./kernels.js";
import { type CellPlane, lineBands } from "./tables.js";

/**
 * Jacobi weights whose four sweeps together are the Chebyshev polynomial for the eigenvalues of D⁻¹A from 1/2 to 2,
 * those of the waves that the next level cannot hold. Unlike Gauss-Seidel, they do not depend on an order of the cells.
 */
const WEIGHTS = [1, 5, 3, 7].map((k) => 1 / (1.25 + 0.75 * Math.cos((k * Math.PI) / 8)));
/** The same for two sweeps of line smoothing, on the eigenvalues from 2/3 to 2. */
const LINE_WEIGHTS = [1, 3].map((k) => 1 / (4 / 3 + (2 / 3) * Math.cos((k * Math.PI) / 4)));

export type Steps = { run(): void }[];

interface Operands {
  readonly stencil: Field;
  readonly x: Field;
  readonly rhs: Field;
}

/** The sweeps on A x = rhs before and after the coarse correction. */
interface Smoother {
  /** `before`, for x = 0. */
  readonly fromZero: Steps;
  readonly before: Steps;
  readonly after: Steps;
}

export function pointSmoother(
  space: Workspace,
  plane: CellPlane,
  grid: CellGrid,
  { stencil, x, rhs }: Operands,
): Smoother {
  const spare = space.field(x.shape);
  const diagonal = 2 / plane.x.axis.spacing ** 2 + 2 / plane.y.axis.spacing ** 2;
  const [w0, w1, w2, w3] = WEIGHTS.map((weight) => weight / diagonal);
  const sweep = (from: Field, result: Field, weight: number): Steps[number] =>
    space.bind(relaxKernel, { stencil, x: from, rhs, result }, { ...grid, a: 1, b: weight, c: -weight });
  return {
    fromZero: [space.bind(relaxKernel, { stencil, x: rhs, result: x }, { ...grid, a: -w0 - w1, b: -w0 * w1, c: 0 })],
    before: [sweep(x, spare, w0), sweep(spare, x, w1)],
    after: [sweep(x, spare, w2), sweep(spare, x, w3)],
  };
}

/** Damped Jacobi by whole lines, along x and then along y. */
export function lineSmoother(space: Workspace, plane: CellPlane, grid: CellGrid, operands: Operands): Smoother {
  const result = space.field(operands.x.shape);
  const solvers = (["x", "y"] as const).map((along) => {
    const { periodic } = plane[along].axis;
    const solver = new LineSolver(space, {
      fields: [result],
      along,
      bands: 3,
      periodic,
      shared: false,
      addTo: [operands.x],
    });
    solver.factorise(lineBands(plane[along], plane[along === "x" ? "y" : "x"]));
    return solver;
  });
  const [before, after] = LINE_WEIGHTS.map((weight) => {
    const residual = space.bind(relaxKernel, { ...operands, result }, { ...grid, a: 0, b: -weight, c: weight });
    return solvers.flatMap((solver) => [residual, solver]);
  });
  return { fromZero: [fill(space, operands.x, 0), ...before], before, after };
}
