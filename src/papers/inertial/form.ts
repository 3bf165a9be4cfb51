import { InputError } from "../../errors.js";
import { type Derivative, Differences, type Form } from "./differences.js";
import type { Problem } from "./problem.js";

/**
 * The approximate inertial form (2.10) of Bronstering and Chen. With R(u) = A u + θ N(u) − f, and y the part of u in
 * the span of V, it is
 *
 *     z = −W (WᵀAW)⁻¹ Wᵀ R(y),    Vᵀ dy/dt = −Vᵀ R(y + z).
 *
 * On M cells the stencils (1, 2, 1) / 4 and (−1, 2, −1) / 4 couple sine k to sine M − k alone. With C = cos²(πk / 2M)
 * and S = 1 − C, the vectors C sₖ − S s₍ₘ₋ₖ₎ span V for k < M / 2, and S sₖ + C s₍ₘ₋ₖ₎ with sine M / 2 span W. In these
 * bases, normalised, every block of (2.8) is diagonal. The unknowns are the coordinates of y.
 */
export class InertialForm implements Form {
  readonly differences: Differences;
  readonly size: number;
  /** C and S over √(C² + S²), by k. */
  private readonly large: Float64Array;
  private readonly small: Float64Array;
  /** The diagonals of WᵀA₀W and WᵀA₁W, for k = 1 … M / 2. */
  private readonly fixed: Float64Array;
  private readonly varying: Float64Array;
  private readonly c: Float64Array;
  private readonly r: Float64Array;
  private readonly q: Float64Array;

  constructor(readonly problem: Problem) {
    const { cells } = problem;
    if (cells % 2 === 1 || cells < 4) {
      const nearest = cells < 4 ? "4" : `${cells - 1} or ${cells + 1}`;
      throw new InputError(
        `grid.cells: the inertial form needs an odd number N = 2n + 1 of inner points, 3 or more, so an even number ` +
          `of cells. ${cells} cells have N = ${cells - 1}. Use ${nearest} cells, or method = "classical".`,
      );
    }
    const half = cells / 2;
    this.size = half - 1;
    this.differences = new Differences(problem);
    const angles = Float64Array.from({ length: half + 1 }, (_, k) =>
      Math.atan(Math.tan((Math.PI * k) / (2 * cells)) ** 2),
    );
    this.large = angles.map(Math.cos);
    this.small = angles.map(Math.sin);
    const block = (a: Float64Array): Float64Array =>
      angles.map((_, k) => this.small[k] ** 2 * a[k] + this.large[k] ** 2 * a[cells - k]);
    [this.fixed, this.varying] = [block(problem.fixed), block(problem.varying)];
    [this.c, this.r, this.q] = [this.differences.array(), this.differences.array(), new Float64Array(half + 1)];
  }

  /** The eigenvalues of WᵀAW, for the paper's W. Its columns are not normalised: WᵀW has the eigenvalues (C² + S²) / 2. */
  smallScaleEigenvalues(theta: number): Float64Array {
    return this.q.map((_, k) => this.pivot(k, theta) / (2 * (this.large[k] + this.small[k]) ** 2)).slice(1);
  }

  /** Throws if WᵀAW is singular for some θ from `low` to `high`, an interval that holds 0. */
  requireRegular(key: string, low: number, high: number): void {
    const roots = [...this.fixed.map((value, k) => -value / this.varying[k]).slice(1)];
    const [first] = roots.filter((root) => root >= low && root <= high).sort((a, b) => Math.abs(a) - Math.abs(b));
    if (first === undefined) return;
    // The first root grows as the square of the number of cells.
    const reach = first > 0 ? high : low;
    const enough = 2 * Math.floor((this.problem.cells / 2) * Math.sqrt(reach / first)) + 2;
    throw new InputError(
      `${key}: on ${this.problem.cells} cells WᵀAW is singular at θ = ${Number(first.toPrecision(6))}, so the inertial ` +
        `form cannot reach θ = ${reach}. Stay short of that, use ${enough} cells or more, or use method = "classical".`,
    );
  }

  /** The diagonal of Ā, (3.1). */
  decay(theta: number): Float64Array {
    const { cells, fixed, varying } = this.problem;
    const a = (k: number): number => fixed[k] + theta * varying[k];
    return Float64Array.from({ length: this.size }, (_, i) => (a(i + 1) * a(cells - i - 1)) / this.pivot(i + 1, theta));
  }

  rate(x: Float64Array, theta: number, out: Float64Array): void {
    this.enslave(x, theta);
    this.differences.residual(this.c, theta, this.r);
    this.restrict(this.r, -1, out);
  }

  linearise(x: Float64Array, theta: number): Derivative {
    const { c, r, differences } = this;
    this.prolong(x);
    const atLarge = differences.linearise(c, theta);
    this.enslave(x, theta);
    const atWhole = differences.linearise(c, theta);
    const slope = this.q.map((q, k) => q * this.varying[k]);
    return (dx, dTheta, out) => {
      this.prolong(dx);
      atLarge(c, dTheta, r);
      this.addSmallScales(theta, dTheta, slope);
      atWhole(c, dTheta, r);
      this.restrict(r, -1, out);
    };
  }

  solution(x: Float64Array, theta: number, u: Float64Array): void {
    this.enslave(x, theta);
    this.differences.sines.synthesise(this.c, u);
  }

  /** Writes the unknowns of the orthogonal projection of u on the span of V. */
  project(u: Float64Array, x: Float64Array): void {
    this.differences.sines.analyse(u, this.c);
    this.restrict(this.c, 1, x);
  }

  private pivot(k: number, theta: number): number {
    return this.fixed[k] + theta * this.varying[k];
  }

  /** c = y + z. */
  private enslave(x: Float64Array, theta: number): void {
    this.prolong(x);
    this.differences.residual(this.c, theta, this.r);
    this.addSmallScales(theta, 0, this.varying);
  }

  /** c = V x. */
  private prolong(x: Float64Array): void {
    const { c, size, large, small } = this;
    for (let k = 1; k <= size; k++) {
      c[k] = large[k] * x[k - 1];
      c[2 * size + 2 - k] = -small[k] * x[k - 1];
    }
    c[size + 1] = 0;
  }

  /** out = sign Vᵀ from. */
  private restrict(from: Float64Array, sign: number, out: Float64Array): void {
    const { size, large, small } = this;
    for (let k = 1; k <= size; k++) out[k - 1] = sign * (large[k] * from[k] - small[k] * from[2 * size + 2 - k]);
  }

  /** q = −(WᵀAW)⁻¹ (Wᵀ r + factor extra), and c += W q. */
  private addSmallScales(theta: number, factor: number, extra: Float64Array): void {
    const { c, r, q, size, large, small } = this;
    const middle = size + 1;
    for (let k = 1; k < middle; k++) {
      const partner = 2 * middle - k;
      q[k] = -(small[k] * r[k] + large[k] * r[partner] + factor * extra[k]) / this.pivot(k, theta);
      c[k] += small[k] * q[k];
      c[partner] += large[k] * q[k];
    }
    q[middle] = -(r[middle] + factor * extra[middle]) / this.pivot(middle, theta);
    c[middle] += q[middle];
  }
}
