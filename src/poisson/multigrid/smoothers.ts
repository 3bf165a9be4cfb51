import type { Field } from "../../backend/kernel.js";
import type { Workspace } from "../../backend/workspace.js";
import { LineSolver } from "../../banded/lines.js";
import { fill } from "../../kernels/pointwise.js";
import type { CellPlane } from "../solver.js";
import { type CellGrid, relaxKernel } from "./kernels.js";
import { lineBands } from "./tables.js";

/**
 * Jacobi weights whose sweeps together are the Chebyshev polynomial for the eigenvalues of D⁻¹A from `lowest` to 2.
 * Unlike Gauss-Seidel, they do not depend on an order of the cells. Large and small weights alternate.
 */
function chebyshev(sweeps: number, lowest: number): number[] {
  return Array.from({ length: sweeps }, (_, k) => {
    const root = k % 2 === 0 ? k / 2 : sweeps - (k + 1) / 2;
    return 1 / (1 + lowest / 2 + (1 - lowest / 2) * Math.cos(((root + 0.5) * Math.PI) / sweeps));
  });
}

/** The waves that the next level cannot hold start at 1/2. Reaching lower makes up for its first-order restriction. */
const NESTED_WEIGHTS = chebyshev(4, 0.3);
/** A next level whose cells straddle these mistakes more waves for others. */
const STRADDLED_WEIGHTS = chebyshev(6, 0.2);
const LINE_WEIGHTS = chebyshev(2, 2 / 3);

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
  nested: boolean,
): Smoother {
  const spare = space.field(x.shape);
  const diagonal = 2 / plane.x.axis.spacing ** 2 + 2 / plane.y.axis.spacing ** 2;
  const weights = (nested ? NESTED_WEIGHTS : STRADDLED_WEIGHTS).map((weight) => weight / diagonal);
  const sweeps = weights.map((weight, k) => {
    const [from, result] = k % 2 === 0 ? [x, spare] : [spare, x];
    return space.bind(relaxKernel, { stencil, x: from, rhs, result }, { ...grid, a: 1, b: weight, c: -weight });
  });
  // From zero, the first two sweeps are one stencil on the right-hand side.
  const [w0, w1] = weights;
  const opening = space.bind(relaxKernel, { stencil, x: rhs, result: x }, { ...grid, a: -w0 - w1, b: -w0 * w1, c: 0 });
  return { fromZero: [opening, ...sweeps.slice(2, -2)], before: sweeps.slice(0, -2), after: sweeps.slice(-2) };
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
