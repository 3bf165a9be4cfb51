// Banded solves on arrays.
import type { Backend, Values } from "../backend/backend.js";
import { formatBytes } from "../backend/store.js";
import { Workspace } from "../backend/workspace.js";
import { InputError } from "../errors.js";
import {
  checkBackend,
  checkInteger,
  checkKeys,
  checkRange,
  checkValues,
  Lease,
  largestOf,
  newValues,
  refuse,
  unitOf,
} from "./arguments.js";
import { CheckedSolver, rowSize, TOLERANCE } from "./checked.js";
import { type Bands, columnOf, firstRow } from "./layout.js";
import { type LineOptions, linesOf } from "./lines.js";
import { type BandedMatrix, checkMatrix, MATRIX_KEYS } from "./options.js";

export interface BandedSystems extends BandedMatrix {
  /** The right-hand sides of `batch` systems, one after the other. */
  readonly rhs: ArrayLike<number>;
  readonly batch?: number;
}

export interface BandedFactors {
  /** Solves `batch` systems, one after the other. Calls may overlap. */
  solve(rhs: ArrayLike<number>): Promise<Values>;
  dispose(): void;
}

/** In f32, a solution is refined until its correction is this small, which must take few steps. */
const REFINED = 1e-6;
const CONTRACTION = 0.03;
const MOST_REFINEMENTS = 6;

/** As many systems of a batch as fit in the device's largest field, with their rows scaled to order one. */
class Part {
  readonly solver: CheckedSolver;
  private readonly units: Float64Array;

  constructor(
    private readonly space: Workspace,
    options: Omit<LineOptions, "fields">,
    bands: Bands,
    private readonly n: number,
    private readonly first: number,
    private readonly lines: number,
  ) {
    const layout = linesOf([n, lines], options);
    const matrices = options.shared ? 1 : lines;
    const scaled = bands.map(() => new Float64Array(n * matrices));
    this.units = new Float64Array(n * matrices);
    for (let line = 0; line < matrices; line++) {
      for (let i = 0, row = line * n; i < n; i++, row++) {
        const unit = unitOf(rowSize(layout, bands, first + line, i));
        this.units[row] = unit;
        for (let k = 0; k < bands.length; k++) {
          if (columnOf(layout, i, k) >= 0) scaled[k][row] = bands[k][firstRow(bands[k], n, first + line) + i] / unit;
        }
      }
    }
    this.solver = new CheckedSolver(
      space,
      space.field([n, lines]),
      options,
      scaled,
      (line) => `system ${first + line}`,
    );
  }

  /** Reads `rhs` before it first waits. */
  async solve(rhs: ArrayLike<number>, solution: Values): Promise<void> {
    const { n, first, lines, solver, units } = this;
    const { backend } = this.space;
    const scaled = new Float64Array(n * lines);
    const scales = new Float64Array(lines);
    for (let line = 0, at = 0; line < lines; line++, at += n) {
      const from = firstRow(units, n, line);
      for (let i = 0; i < n; i++) scaled[at + i] = rhs[first * n + at + i] / units[from + i];
      const scale = unitOf(largestOf(scaled, at, at + n));
      scales[line] = scale;
      if (scale !== 1) for (let i = at; i < at + n; i++) scaled[i] /= scale;
    }
    let x = await solver.solve(scaled);
    if (backend.precision === 4 && !solver.safe) x = await this.refined(scaled, Float64Array.from(x));
    for (let line = 0, at = 0; line < lines; line++, at += n) {
      const scale = scales[line];
      checkRange(backend, scale * largestOf(x, at, at + n), () => `rhs: the solution of system ${first + line}`);
      for (let i = at; i < at + n; i++) solution[first * n + i] = scale * x[i];
    }
  }

  private async refined(rhs: Float64Array, x: Float64Array): Promise<Float64Array> {
    for (let step = 1; ; step++) {
      const unsettled = (await this.solver.refine(rhs, x)).findIndex((change) => !(change <= REFINED));
      if (unsettled < 0) return x;
      if (step === MOST_REFINEMENTS) this.solver.reject(unsettled);
    }
  }
}

/** The systems whose factors fit in one field. A pentadiagonal matrix has up to 14 of them a row, and 10 on a GPU. */
function systemsThatFit(
  backend: Backend,
  name: string,
  n: number,
  { bands, shared }: { bands: number; shared: boolean },
): number {
  const factors = (backend.kind === "cpu" ? 14 : bands === 3 ? 5 : 10) * (n + 1);
  const { fieldBytes } = backend.limits;
  const room = fieldBytes / backend.precision;
  if (factors <= room) return Math.floor(room / (shared ? n : factors));
  const sizes = `take ${formatBytes(factors * backend.precision)}, and this device allows ${formatBytes(fieldBytes)}`;
  throw new InputError(`${name}: the factors of a system of ${n} unknowns ${sizes}`);
}

async function factorise(
  backend: Backend,
  matrix: BandedMatrix,
  name: string,
  n: number,
  batch: number,
): Promise<BandedFactors> {
  const options = { ...checkMatrix(matrix, n, batch), along: "x" as const };
  const most = systemsThatFit(backend, name, n, options);
  const space = new Workspace(backend);
  const parts: Part[] = [];
  try {
    for (let first = 0; first < batch; first += most) {
      parts.push(new Part(space, options, matrix.bands, n, first, Math.min(most, batch - first)));
    }
    for (const { solver } of parts)
      if (!solver.safe) await solver.examine(backend.precision === 4 ? CONTRACTION : TOLERANCE);
  } catch (error) {
    space.dispose();
    throw error;
  }
  const lease = new Lease(space, "factors");
  return {
    solve: lease.guard(async (rhs: ArrayLike<number>) => {
      checkValues("rhs", rhs, n * batch);
      const solution = newValues(backend, n * batch);
      await Promise.all(parts.map((part) => part.solve(rhs, solution)));
      return solution;
    }),
    dispose: lease.dispose,
  };
}

/** Factorises `batch` systems of `length` unknowns each, to solve them many times. */
export async function factoriseBanded(
  backend: Backend,
  options: BandedMatrix & { readonly length: number; readonly batch?: number },
): Promise<BandedFactors> {
  checkBackend(backend);
  checkKeys(options, [...MATRIX_KEYS, "length", "batch"]);
  const { length, batch = 1 } = options;
  checkInteger("length", length, 1);
  checkInteger("batch", batch, 1);
  return factorise(backend, options, "length", length, batch);
}

/** Solves a batch of tridiagonal or pentadiagonal systems, or rejects with an error that names one that it cannot. */
export async function solveBanded(backend: Backend, systems: BandedSystems): Promise<Values> {
  checkBackend(backend);
  checkKeys(systems, [...MATRIX_KEYS, "rhs", "batch"]);
  const { batch = 1 } = systems;
  checkInteger("batch", batch, 1);
  checkValues("rhs", systems.rhs);
  // The caller may reuse its array as soon as this call returns its promise.
  const rhs = new Float64Array(systems.rhs);
  if (rhs.length === 0 || rhs.length % batch > 0)
    refuse("rhs", `a length that is a positive multiple of batch (${batch})`, rhs.length);
  const factors = await factorise(backend, systems, "rhs", rhs.length / batch, batch);
  try {
    return await factors.solve(rhs);
  } finally {
    factors.dispose();
  }
}
