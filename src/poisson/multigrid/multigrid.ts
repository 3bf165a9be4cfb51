import type { Field } from "../../backend/kernel.js";
import { runAll, type Workspace } from "../../backend/workspace.js";
import type { CellAxis, CellPlane, PoissonSolver } from "../solver.js";
import { prolongKernel, restrictKernel } from "./kernels.js";
import { lineSmoother, pointSmoother, type Steps } from "./smoothers.js";
import { neighboursOf, overlapsOf, stencilOf } from "./tables.js";

/** Point smoothing fails on cells of varying shape. */
export function needsLines({ x, y }: CellPlane): boolean {
  return x.axis.stretch > 0 || y.axis.stretch > 0;
}

/** The next level. Its cells are as near to square as can be, at twice the smaller spacing; any counts will do. */
function coarsen(plane: CellPlane): CellPlane {
  const spacing = 2 * Math.min(plane.x.axis.spacing, plane.y.axis.spacing);
  const next = ({ axis, open }: CellAxis): CellAxis => {
    const half = Math.max(2, Math.ceil(axis.cells / 2));
    const square = Math.max(half, Math.min(axis.cells, Math.round(axis.length / spacing)));
    return { axis: axis.withCells(needsLines(plane) ? half : square), open };
  };
  return { x: next(plane.x), y: next(plane.y) };
}

/** Geometric multigrid for the Laplacian on the cells of a grid: V-cycles for A solution = rhs. */
export class Multigrid implements PoissonSolver {
  readonly rhs: Field;
  readonly solution: Field;
  /** A cycle from a zero guess, and one from the present solution. */
  private readonly first: Steps;
  private readonly further: Steps;

  /** `solverOf` gives the next level its solver, which is direct once that is the faster. */
  constructor(space: Workspace, plane: CellPlane, solverOf: (space: Workspace, plane: CellPlane) => PoissonSolver) {
    const [nx, ny] = [plane.x.axis.cells, plane.y.axis.cells];
    const rhs = space.field([nx, ny]);
    const x = space.field([nx, ny]);
    this.rhs = rhs;
    this.solution = x;

    const grid = { nx, ny, PERIODIC_X: plane.x.axis.periodic, PERIODIC_Y: plane.y.axis.periodic };
    const stencil = space.table([...stencilOf(plane.x), ...stencilOf(plane.y)]);
    const operands = { stencil, x, rhs };

    const below = coarsen(plane);
    const next = solverOf(space, below);
    const [mx, my] = next.rhs.shape;
    const [columns, rows] = [overlapsOf(plane.x.axis, below.x.axis), overlapsOf(plane.y.axis, below.y.axis)];
    const overlaps = space.table([...columns.table, ...rows.table]);
    const neighbours = space.table([...neighboursOf(plane.x.axis, below.x), ...neighboursOf(plane.y.axis, below.y)]);
    const nested = nx % mx === 0 && ny % my === 0;
    const smoother = (needsLines(plane) ? lineSmoother : pointSmoother)(space, plane, grid, operands, nested);
    const sizes = { ...grid, mx, my, TAPS_X: columns.taps, TAPS_Y: rows.taps };
    const correction = [
      space.bind(restrictKernel, { ...operands, overlaps, coarse: next.rhs }, sizes),
      { run: () => next.solve(1) },
      space.bind(prolongKernel, { neighbours, coarse: next.solution, x }, { nx, ny, mx, my }),
    ];
    this.first = [...smoother.fromZero, ...correction, ...smoother.after];
    this.further = [...smoother.before, ...correction, ...smoother.after];
  }

  /** Records `cycles` V-cycles from a zero guess. */
  solve(cycles: number): void {
    for (let k = 0; k < cycles; k++) runAll(k === 0 ? this.first : this.further);
  }
}
