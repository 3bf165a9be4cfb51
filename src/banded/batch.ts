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
  copyOf,
  Lease,
  largestOf,
  refuse,
  unitOf,
} from "./arguments.js";
import { CheckedSolver, TOLERANCE } from "./checked.js";
import { type BandedMatrix, checkMatrix, MATRIX_KEYS, type OwnMatrix, rowSizes } from "./options.js";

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
  /** What each row was divided by, unless none was. */
  private readonly units: Float64Array | undefined;

  constructor(
    private readonly space: Workspace,
    { bands: all, options }: OwnMatrix,
    private readonly n: number,
    private readonly first: number,
    private readonly lines: number,
  ) {
    const bands = all.map((band) => (options.shared ? band.slice() : band.subarray(first * n, (first + lines) * n)));
    const units = rowSizes(bands);
    for (let row = 0; row < units.length; row++) {
      units[row] = unitOf(units[row]);
      if (units[row] === 1) continue;
      for (const band of bands) band[row] /= units[row];
      this.units = units;
    }
    const name = (line: number): string => `system ${first + line}`;
    this.solver = new CheckedSolver(space, space.field([n, lines]), { bands, options }, name);
  }

  /** Replaces its own systems' right-hand sides, among the whole batch's, by their solutions. */
  async solve(batch: Float64Array): Promise<void> {
    const { n, first, lines, solver } = this;
    const { backend } = this.space;
    const values = batch.subarray(first * n, (first + lines) * n);
    const scales = Array.from({ length: lines }, (_, line) => this.normalise(values, line * n));
    const x = await solver.solve(values);
    values.set(backend.precision === 4 && !solver.safe ? await this.refined(values, new Float64Array(x)) : x);
    for (const [line, scale] of scales.entries()) {
      if (scale !== 1) for (let i = line * n; i < (line + 1) * n; i++) values[i] *= scale;
      checkRange(
        backend,
        largestOf(values, line * n, (line + 1) * n),
        () => `rhs: the solution of system ${first + line}`,
      );
    }
  }

  /** Scales the right-hand side at `start` as its rows were, and then to order one. Returns the second factor. */
  private normalise(values: Float64Array, start: number): number {
    const { n, units } = this;
    if (units) for (let i = 0, row = start % units.length; i < n; i++) values[start + i] /= units[row + i];
    const scale = unitOf(largestOf(values, start, start + n));
    if (scale !== 1) for (let i = start; i < start + n; i++) values[i] /= scale;
    return scale;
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

/** The solver takes the right-hand sides' array for its own. */
async function factorise(
  space: Workspace,
  given: BandedMatrix,
  name: string,
  n: number,
  batch: number,
): Promise<(rhs: Float64Array) => Promise<Values>> {
  const { backend } = space;
  const matrix = checkMatrix(given, n, batch, "x");
  const most = systemsThatFit(backend, name, n, matrix.options);
  const parts: Part[] = [];
  for (let first = 0; first < batch; first += most)
    parts.push(new Part(space, matrix, n, first, Math.min(most, batch - first)));
  for (const { solver } of parts) {
    if (!solver.safe) await solver.examine(backend.precision === 4 ? CONTRACTION : TOLERANCE);
  }
  return async (values) => {
    await Promise.all(parts.map((part) => part.solve(values)));
    return backend.precision === 4 ? new Float32Array(values) : values;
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
  const space = new Workspace(backend);
  const lease = new Lease(space, "factors");
  try {
    const solve = await factorise(space, options, "length", length, batch);
    const checked = lease.guard((rhs: ArrayLike<number>) => solve(copyOf("rhs", rhs, length * batch)));
    return { solve: async (rhs) => checked(rhs), dispose: lease.dispose };
  } catch (error) {
    space.dispose();
    throw error;
  }
}

/** Solves a batch of tridiagonal or pentadiagonal systems, or rejects with an error that names one that it cannot. */
export async function solveBanded(backend: Backend, systems: BandedSystems): Promise<Values> {
  checkBackend(backend);
  checkKeys(systems, [...MATRIX_KEYS, "rhs", "batch"]);
  const { batch = 1 } = systems;
  checkInteger("batch", batch, 1);
  const rhs = copyOf("rhs", systems.rhs);
  if (rhs.length === 0 || rhs.length % batch > 0)
    refuse("rhs", `a length that is a positive multiple of batch (${batch})`, rhs.length);
  const space = new Workspace(backend);
  try {
    const solve = await factorise(space, systems, "rhs", rhs.length / batch, batch);
    return await solve(rhs);
  } finally {
    space.dispose();
  }
}
