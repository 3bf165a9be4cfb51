import type { Field } from "../backend/kernel.js";
import type { Axis } from "../grid/axis.js";

/** An axis of cells. The solution is 0 on an open end, and has no slope at any other. */
export interface CellAxis {
  readonly axis: Axis;
  readonly open: readonly [boolean, boolean];
}

export interface CellPlane {
  readonly x: CellAxis;
  readonly y: CellAxis;
}

/** Solves Δ solution = rhs on the cells of a plane. Where no side is open, the solution's constant is arbitrary. */
export interface PoissonSolver {
  /** A solve may overwrite it. */
  readonly rhs: Field;
  readonly solution: Field;
  /** Records a solve from a zero guess. Each further iteration lowers the residual, unless the solver is direct. */
  solve(iterations: number): void;
}
