import type { Backend } from "../../backend/backend.js";
import type { Field, Operation } from "../../backend/kernel.js";
import { runAll, type Workspace } from "../../backend/workspace.js";
import type { AxisOptions } from "../../grid/axis.js";
import type { Lines, LineTransform } from "../../kernels/fft/lines.js";
import { MatrixTransform } from "../../kernels/fft/product.js";
import { isSmooth, type Waves, wavenumberOf } from "../../kernels/fft/tables.js";
import { FastTransform, workLength } from "../../kernels/fft/transform.js";
import type { CellAxis, CellPlane, PoissonSolver } from "../solver.js";
import { chainOf } from "./chain.js";
import { eigenbasisOf } from "./eigenvectors.js";
import { eliminationKernel } from "./elimination.js";

/** Whether the modes of an axis are waves that the FFT takes. */
export function hasFft({ cells, stretch }: Pick<AxisOptions, "cells" | "stretch">): boolean {
  return stretch === 0 && isSmooth(cells);
}

function wavesOf({ axis, open: [low, high] }: CellAxis): Waves {
  if (axis.periodic) return "fourier";
  return low ? (high ? "sine" : "quarter-sine") : high ? "quarter-cosine" : "cosine";
}

/** The transform to the modes of an axis, and for each mode the λ of Δx = −λ x. */
function modesOf(space: Workspace, cells: CellAxis, lines: Lines, work?: Field): [LineTransform, number[]] {
  if (!hasFft(cells.axis)) {
    const { basis, eigenvalues } = eigenbasisOf(cells);
    return [new MatrixTransform(space, basis, lines), eigenvalues];
  }
  const waves = wavesOf(cells);
  const eigenvalue = (m: number): number =>
    ((2 * Math.sin(wavenumberOf(waves, lines.n, m) / 2)) / cells.axis.spacing) ** 2;
  return [new FastTransform(space, waves, lines, work), Array.from({ length: lines.n }, (_, m) => eigenvalue(m))];
}

/** A lane alone takes up to 3 n turns of its loops, and llvmpipe allows 65,535. */
const LONGEST_ALONE = 16384;
const MOST_HELD = 32;

/** A GPU needs many lanes on each line. On a software adapter the barriers between them cost more than they save. */
function partsOf({ kind, adapter }: Backend, n: number): { lanes: number; PARTS: number; HELD: number } {
  if (kind === "cpu" || n < 16 || (adapter.software && n <= LONGEST_ALONE)) return { lanes: 64, PARTS: 1, HELD: 0 };
  const PARTS = n <= 512 ? 16 : 32;
  return { lanes: 128, PARTS, HELD: n <= 256 ? 16 : n <= PARTS * MOST_HELD ? MOST_HELD : 0 };
}

/**
 * Solves Δ solution = rhs to rounding, in three dispatches. A transform to the modes of one axis leaves a tridiagonal
 * system along the other for each mode; those are solved, and transformed back.
 */
export class DirectSolver implements PoissonSolver {
  readonly rhs: Field;
  readonly solution: Field;
  private readonly steps: Operation[];

  /** `along` is the axis to transform. */
  constructor(space: Workspace, plane: CellPlane, along: "x" | "y") {
    const [nx, ny] = [plane.x.axis.cells, plane.y.axis.cells];
    const [own, other] = along === "x" ? [plane.x, plane.y] : [plane.y, plane.x];
    const [modes, n] = [own.axis.cells, other.axis.cells];
    const [pointStep, pointPitch] = along === "x" ? [1, nx] : [nx, 1];
    // Modes lie side by side whichever the axis, so that neighbouring systems are solved together.
    const lines = { n: modes, modes, lines: n, pointStep, pointPitch, modeStep: 1, modePitch: modes };
    const { lanes, PARTS, HELD } = partsOf(space.backend, n);
    const hasSpikes = HELD === 0 && (other.axis.periodic || PARTS > 1);
    const room = Math.max(hasFft(own.axis) ? workLength(space.backend, lines) : 0, hasSpikes ? nx * ny : 0);
    const work = room > 0 ? space.field([room, 1]) : undefined;
    const rhs = space.field([nx, ny]);
    const solution = space.field([nx, ny]);

    const [transform, eigenvalues] = modesOf(space, own, lines, work);
    const { widths, links, leaks } = chainOf(other);
    const chain = space.table(Array.from(widths).flatMap((width, j) => [width, links[j], leaks[j]]));
    const perLength = [...own.open, ...other.open].includes(true) ? 0 : 1 / other.axis.length;
    this.rhs = rhs;
    this.solution = solution;
    this.steps = [
      transform.forward(rhs, solution),
      space.bind(
        eliminationKernel(lanes),
        { chain, eigenvalues: space.table(eigenvalues), rhs: solution, x: rhs, spikes: hasSpikes ? work : undefined },
        { n, modes, perLength, PARTS, HELD, SHARED: PARTS > 1 },
      ),
      transform.inverse(rhs, solution),
    ];
  }

  solve(): void {
    runAll(this.steps);
  }
}
