import { InputError } from "../../errors.js";
import { type Derivative, DifferenceForm, type Form } from "./differences.js";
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
  readonly differences: DifferenceForm;
  readonly size: number;
  /** C and S over √(C² + S²), for k = 1 … M / 2, at k − 1. */
  private readonly large: Float64Array;
  private readonly small: Float64Array;
  /** The diagonals of WᵀA₀W and WᵀA₁W. */
  private readonly fixed: Float64Array;
  private readonly varying: Float64Array;
  /** The sine coefficients of u and of −R, and the coordinates of z. */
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
    this.differences = new DifferenceForm(problem);
    const angles = new Float64Array(half).map((_, i) => Math.atan(Math.tan((Math.PI * (i + 1)) / (2 * cells)) ** 2));
    this.large = angles.map(Math.cos);
    this.small = angles.map(Math.sin);
    const block = (a: Float64Array): Float64Array =>
      angles.map((_, i) => this.small[i] ** 2 * a[i] + this.large[i] ** 2 * a[cells - 2 - i]);
    [this.fixed, this.varying] = [block(problem.fixed), block(problem.varying)];
    [this.c, this.r, this.q] = [cells - 1, cells - 1, half].map((length) => new Float64Array(length));
  }

  /** The eigenvalues of WᵀAW, for the paper's W. Its columns are not normalised: WᵀW has the eigenvalues (C² + S²) / 2. */
  smallScaleEigenvalues(theta: number): Float64Array {
    return this.q.map((_, k) => this.pivot(k, theta) / (2 * (this.large[k] + this.small[k]) ** 2));
  }

  /** Throws if WᵀAW is singular for some θ from `low` to `high`, an interval that holds 0. */
  requireRegular(key: string, low: number, high: number): void {
    const roots = [...this.fixed.map((value, k) => -value / this.varying[k])];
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
    const a = this.differences.decay(theta);
    return Float64Array.from({ length: this.size }, (_, i) => (a[i] * a[2 * this.size - i]) / this.pivot(i, theta));
  }

  rate(x: Float64Array, theta: number, out: Float64Array): void {
    this.enslave(x, theta);
    this.differences.rate(this.c, theta, this.r);
    this.restrict(this.r, out);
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
      this.restrict(r, out);
    };
  }

  solution(x: Float64Array, theta: number, u: Float64Array): void {
    this.enslave(x, theta);
    this.differences.sines.synthesise(this.c, u);
  }

  /** Writes the unknowns of the orthogonal projection of u on the span of V. */
  project(u: Float64Array, x: Float64Array): void {
    this.differences.sines.analyse(u, this.c);
    this.restrict(this.c, x);
  }

  private pivot(k: number, theta: number): number {
    return this.fixed[k] + theta * this.varying[k];
  }

  /** c = y + z. */
  private enslave(x: Float64Array, theta: number): void {
    this.prolong(x);
    this.differences.rate(this.c, theta, this.r);
    this.addSmallScales(theta, 0, this.varying);
  }

  /** c = V x. */
  private prolong(x: Float64Array): void {
    const { c, size, large, small } = this;
    for (let i = 0; i < size; i++) {
      c[i] = large[i] * x[i];
      c[2 * size - i] = -small[i] * x[i];
    }
    c[size] = 0;
  }

  /** out = Vᵀ from. */
  private restrict(from: Float64Array, out: Float64Array): void {
    const { size, large, small } = this;
    for (let i = 0; i < size; i++) out[i] = large[i] * from[i] - small[i] * from[2 * size - i];
  }

  /** q = (WᵀAW)⁻¹ (Wᵀ r − factor extra), and c += W q. */
  private addSmallScales(theta: number, factor: number, extra: Float64Array): void {
    const { c, r, q, size, large, small } = this;
    for (let i = 0; i < size; i++) {
      q[i] = (small[i] * r[i] + large[i] * r[2 * size - i] - factor * extra[i]) / this.pivot(i, theta);
      c[i] += small[i] * q[i];
      c[2 * size - i] += large[i] * q[i];
    }
    q[size] = (r[size] - factor * extra[size]) / this.pivot(size, theta);
    c[size] += q[size];
  }
}
