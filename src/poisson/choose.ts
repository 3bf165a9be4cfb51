import { type Backend, PLAIN_LOOPS } from "../backend/backend.js";
import type { Workspace } from "../backend/workspace.js";
import type { AxisOptions } from "../grid/axis.js";
import { DirectSolver, hasFft } from "./direct/direct.js";
import { isSymmetric } from "./direct/eigenvectors.js";
import { Multigrid, needsLines } from "./multigrid/multigrid.js";
import type { CellAxis, CellPlane, PoissonSolver } from "./solver.js";

/**
 * The multiplications a cell at which a transform by a matrix makes the direct solver as slow as multigrid, with its
 * point smoother and with its line smoother (docs/pressure.md).
 */
const BREAK_EVEN = {
  tuned: { points: 112, lines: 320 },
  software: { points: 96, lines: 256 },
  hardware: { points: 512, lines: 1024 },
};

function breakEvenOf({ kind, adapter }: Backend, plane: CellPlane): number {
  // Plain loops, like a software adapter, pay for every value that a product loads.
  const device = adapter.software || adapter.name === PLAIN_LOOPS ? "software" : kind === "cpu" ? "tuned" : "hardware";
  return BREAK_EVEN[device][needsLines(plane) ? "lines" : "points"];
}

/** Multiplications a cell in a transform along an axis. Beside a matrix, the FFT's count for nothing. */
function costOf(cells: CellAxis): number {
  return hasFft(cells.axis) ? 0 : cells.axis.cells / (isSymmetric(cells) ? 2 : 1);
}

/** The fastest solver for a plane. */
export function createPoissonSolver(space: Workspace, plane: CellPlane): PoissonSolver {
  const along = costOf(plane.x) <= costOf(plane.y) ? "x" : "y";
  if (costOf(plane[along]) > breakEvenOf(space.backend, plane)) return new Multigrid(space, plane, createPoissonSolver);
  return new DirectSolver(space, plane, along);
}

/** The values a cell that the factors of multigrid's line smoother may take, whatever the sides and the backend. */
export function lineFactorsPerCell(axes: readonly Pick<AxisOptions, "cells" | "stretch">[]): number {
  const isLong = axes.every((axis) => !hasFft(axis) && axis.cells > BREAK_EVEN.software.lines);
  return isLong && axes.some(({ stretch }) => stretch > 0) ? 24 : 0;
}
