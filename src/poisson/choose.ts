import type { Workspace } from "../backend/workspace.js";
import { Multigrid } from "./multigrid/multigrid.js";
import type { CellPlane, PoissonSolver } from "./solver.js";

/** The fastest solver for a plane. */
export function createPoissonSolver(space: Workspace, plane: CellPlane): PoissonSolver {
  return new Multigrid(space, plane);
}
