import type { Backend } from "../backend/backend.js";
import type { Field, Shape } from "../backend/kernel.js";
import type { Workspace } from "../backend/workspace.js";
import { type Algorithm, type Bands, isDominant, type Lines } from "./layout.js";
import { bindPair, type WholeLines } from "./pair.js";
import { Pivoting } from "./pivoting.js";
import { CyclicReduction } from "./reduction.js";
import { Thomas } from "./thomas.js";

export interface LineOptions {
  /** One or two, of the same shape, solved in place with the same matrix. */
  fields: readonly Field[];
  along: "x" | "y";
  bands: 3 | 5;
  periodic: boolean;
  /** One matrix for all lines, or one a line. */
  shared: boolean;
  /** If given, addTo[k] += the solution of fields[k], and fields[k] may hold anything afterwards. */
  addTo?: readonly Field[];
  /** By default, whichever is faster on the backend's adapter. */
  algorithm?: "cyclic-reduction" | "thomas";
}

/** Rounding may leave a weakly dominant row this far short. */
const WEAKLY_DOMINANT = 1 - 1e-14;

/** The lines of a field. */
export function linesOf(shape: Shape, options: Omit<LineOptions, "fields">): Lines {
  const { along, bands, periodic, shared } = options;
  // A size that came from floating-point arithmetic would turn the CPU loops' addresses into doubles.
  const [nx, ny] = [shape[0] | 0, shape[1] | 0];
  const place = along === "x" ? { n: nx, lines: ny, step: 1, pitch: nx } : { n: ny, lines: nx, step: nx, pitch: 1 };
  return { ...place, reach: bands === 3 ? 1 : 2, periodic, shared };
}

/** A GPU needs the parallelism of cyclic reduction. On a CPU's few cores, Thomas's algorithm does less work. */
export function fastestOn({ kind, adapter }: Backend): LineOptions["algorithm"] {
  return kind === "gpu" && !adapter.software ? "cyclic-reduction" : "thomas";
}

/**
 * Solves a banded system along every line of one or two fields. Unless an algorithm is named, the CPU backend pivots
 * when the matrix is not diagonally dominant. Nothing here checks the matrix: checked.ts does that for callers.
 */
export class LineSolver {
  private readonly layout: Lines;
  private readonly plain: Algorithm;
  private readonly pivoting: (() => Algorithm) | undefined;
  private current: Algorithm;

  constructor(space: Workspace, options: LineOptions) {
    const { fields, addTo, algorithm } = options;
    const layout = linesOf(fields[0].shape, options);
    const operands = { u: fields[0], v: fields[1], sumU: addTo?.[0], sumV: addTo?.[1] };
    const Plain = (algorithm ?? fastestOn(space.backend)) === "thomas" ? Thomas : CyclicReduction;
    this.layout = layout;
    this.current = this.plain = new Plain(space, layout, operands);
    if (space.backend.kind === "cpu" && !algorithm) {
      let made: Algorithm | undefined;
      this.pivoting = () => (made ??= new Pivoting(space, layout, operands));
      // A shared matrix changes while stepping, when nothing may be allocated.
      if (layout.shared) this.pivoting();
    }
  }

  /** The solves of several solvers, which share no field, in as few dispatches as they can take. */
  static together(space: Workspace, solvers: readonly LineSolver[]): { run(): void }[] {
    if (solvers.length < 2) return [...solvers];
    const [first, second] = solvers.map(({ plain }): WholeLines | undefined =>
      plain instanceof CyclicReduction ? plain.wholeLines : undefined,
    );
    const pair = first && second && bindPair(space, first, second);
    return [pair ?? solvers[0], ...LineSolver.together(space, solvers.slice(pair ? 2 : 1))];
  }

  /** Whether it pivots when a matrix needs that. */
  get pivots(): boolean {
    return this.pivoting !== undefined;
  }

  /**
   * Takes the bands, lowest first: n rows each if shared, else line after line. It works in float64 on the host, and
   * with shared bands allocates nothing.
   */
  factorise(bands: Bands): void {
    this.current = this.pivoting && !isDominant(this.layout, bands, WEAKLY_DOMINANT) ? this.pivoting() : this.plain;
    this.current.factorise(bands);
  }

  /** Records the solve. */
  run(): void {
    this.current.run();
  }
}
