import type { Values } from "../backend/backend.js";
import type { Field } from "../backend/kernel.js";
import type { Workspace } from "../backend/workspace.js";
import { SolutionError } from "../errors.js";
import { noise } from "../math/random.js";
import { largestOf } from "./arguments.js";
import { type Bands, columnOf, isDominant, type Lines } from "./layout.js";
import { fastestOn, LineSolver, linesOf } from "./lines.js";
import { type OwnMatrix, rowSizes } from "./options.js";

/** A matrix this dominant has a condition number of about 200 at most once its rows are scaled, and needs no pivoting. */
const SAFE_DOMINANCE = 1.01;
/** The relative error past which a single solve does not count as accurate. */
export const TOLERANCE = 1e-4;
/** The condition number past which float64 cannot tell a matrix from a singular one. */
const SINGULAR = 1e14;

/** A line solver on one field, with the host's float64 view of its matrix, by which to judge its solutions. */
export class CheckedSolver {
  private readonly layout: Lines;
  /** Whether every system is known to be solved accurately, without a trial. */
  readonly safe: boolean;
  private readonly bands: Bands;
  private readonly solver: LineSolver;

  /** `name` words a line as the caller knows it. */
  constructor(
    private readonly space: Workspace,
    private readonly field: Field,
    { bands, options }: OwnMatrix,
    private readonly name: (line: number) => string,
  ) {
    const layout = linesOf(field.shape, options);
    this.layout = layout;
    this.bands = bands;
    this.safe = isDominant(layout, bands, SAFE_DOMINANCE);
    const algorithm = options.algorithm ?? (this.safe ? fastestOn(space.backend) : undefined);
    this.solver = new LineSolver(space, { ...options, algorithm, fields: [field] });
    this.solver.factorise(bands);
  }

  run(): void {
    this.solver.run();
  }

  /** Solves by way of the field, which is overwritten. */
  solve(rhs: ArrayLike<number>): Promise<Values> {
    this.space.backend.write(this.field, rhs);
    this.solver.run();
    return this.space.backend.read(this.field);
  }

  /**
   * Throws unless every system passes a trial: two steps of inverse iteration from noise, whose growth bounds the
   * condition number from below, and a step of refinement after each, which measures the error.
   */
  async examine(tolerance: number): Promise<void> {
    const sizes = this.sizesByPoint();
    let direction = noise(sizes.length, 1);
    for (let trial = 0; trial < 2; trial++) {
      const rhs = direction.map((value, at) => value * sizes[at]);
      const x = new Float64Array(await this.solve(rhs));
      const growth = this.largestByLine(x);
      const errors = await this.refine(rhs, x);
      this.reject(
        errors.findIndex((error, line) => !(error <= tolerance && growth[line] < SINGULAR && growth[line] > 0)),
      );
      direction = x.map((value, at) => value / growth[this.lineAt(at)]);
    }
  }

  /** Corrects x by its float64 residual, and returns the size of each line's correction relative to x. */
  async refine(rhs: Float64Array, x: Float64Array): Promise<Float64Array> {
    const { layout, bands } = this;
    const { n, lines, step, pitch } = layout;
    const residual = rhs.slice();
    for (let line = 0; line < lines; line++) {
      for (const [k, band] of bands.entries()) {
        const from = layout.shared ? 0 : line * n;
        for (let i = 0, origin = line * pitch; i < n; i++) {
          const j = columnOf(layout, i, k);
          if (j >= 0) residual[origin + i * step] -= band[from + i] * x[origin + j * step];
        }
      }
    }
    const correction = await this.solve(residual);
    const sizes = this.largestByLine(x);
    for (let at = 0; at < x.length; at++) x[at] += correction[at];
    return this.largestByLine(correction).map((size, line) => (size === 0 ? 0 : size / sizes[line]));
  }

  /** Throws for a line that was found, by `findIndex`, to be solved badly. */
  reject(line: number): void {
    if (line < 0) return;
    const cause = this.solver.pivots
      ? "is singular, or too close to singular for float64"
      : 'is singular, or needs pivoting or more precision; the "cpu" backend has both, unless an algorithm is named';
    throw new SolutionError(`bands: ${this.name(line)} ${cause}`);
  }

  private lineAt(at: number): number {
    const { n, step } = this.layout;
    return step === 1 ? Math.floor(at / n) : at % step;
  }

  private largestByLine(values: Values): Float64Array {
    const { n, lines, step } = this.layout;
    const largest = new Float64Array(lines);
    if (step === 1) return largest.map((_, line) => largestOf(values, line * n, (line + 1) * n));
    for (let at = 0; at < values.length; at++) largest[at % step] = Math.max(largest[at % step], Math.abs(values[at]));
    return largest;
  }

  private sizesByPoint(): Float64Array {
    const { n, lines, step, pitch, shared } = this.layout;
    const byRow = rowSizes(this.bands);
    const sizes = new Float64Array(n * lines);
    for (let line = 0; line < lines; line++) {
      for (let i = 0; i < n; i++) sizes[line * pitch + i * step] = byRow[shared ? i : line * n + i];
    }
    return sizes;
  }
}
