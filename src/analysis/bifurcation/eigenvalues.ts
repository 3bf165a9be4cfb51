import { EigenvalueDecomposition, LuDecomposition, type Matrix } from "ml-matrix";
import { SolutionError } from "../../errors.js";

/** A row is left out of the eigenvalue problem if its diagonal is negative, and this many times the rest of it. */
const DOMINANCE = 20;
/** The error of a computed eigenvalue, as a share of the matrix's largest entry. */
const ROUNDING = 16 * Number.EPSILON;
/** The error that a solution's own rounding adds, as a share of the typical rate. */
const BLUR = 1e-12;

/** The leading eigenvalues of a matrix, by falling real part. Those left out are stable. */
export interface Eigenvalues {
  readonly real: readonly number[];
  readonly imaginary: readonly number[];
  /** A real part smaller than this has no sign. */
  readonly noise: number;
}

/**
 * Eliminates the trailing rows that Gershgorin's discs put far to the left. The Schur complement is singular exactly
 * when the matrix is, and the other eigenvalues near the imaginary axis hardly feel those rows.
 */
function condense(matrix: Matrix, rate: number): Matrix {
  const last = matrix.rows - 1;
  const isFast = (i: number): boolean => {
    let rest = rate;
    for (let j = 0; j <= last; j++) if (j !== i) rest += Math.abs(matrix.get(i, j));
    return -matrix.get(i, i) > DOMINANCE * rest;
  };
  let kept = last;
  while (kept > 0 && isFast(kept)) kept--;
  if (kept === last) return matrix;
  const fast = new LuDecomposition(matrix.subMatrix(kept + 1, last, kept + 1, last));
  const response = fast.solve(matrix.subMatrix(kept + 1, last, 0, kept));
  return matrix.subMatrix(0, kept, 0, kept).sub(matrix.subMatrix(0, kept, kept + 1, last).mmul(response));
}

/** The spectrum of the diagonal block of `jacobian` on the indices `block`. */
export function eigenvaluesOf(jacobian: Matrix, block: readonly number[], rate: number): Eigenvalues {
  if (block.length === 0) return { real: [], imaginary: [], noise: 0 };
  const matrix = condense(jacobian.selection(block, block), rate);
  // The QR iteration would never end.
  if (!Number.isFinite(matrix.norm())) {
    throw new SolutionError("A branch has grown beyond the range of float64. Lower bifurcation.limit.");
  }
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(matrix);
  const order = realEigenvalues.map((_, i) => i).sort((i, j) => realEigenvalues[j] - realEigenvalues[i]);
  return {
    real: order.map((i) => realEigenvalues[i]),
    imaginary: order.map((i) => imaginaryEigenvalues[i]),
    noise: ROUNDING * Math.max(matrix.max(), -matrix.min()) + BLUR * rate,
  };
}

/** The fewest and the most eigenvalues that may be unstable. They differ if one is within rounding of the axis. */
export function unstableBounds({ real, noise }: Eigenvalues): [number, number] {
  return [real.filter((value) => value > noise).length, real.filter((value) => value > -noise).length];
}
