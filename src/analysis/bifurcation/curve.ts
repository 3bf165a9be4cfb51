import { LuDecomposition, Matrix, SingularValueDecomposition } from "ml-matrix";
import { type Eigenvalues, eigenvaluesOf } from "./eigenvalues.js";
import type { Subspace } from "./symmetry.js";
import type { System } from "./system.js";
import { distance, lengthOf, moved, scatter, unit, type Vector } from "./vectors.js";

const MOST_ITERATIONS = 16;
/** Newton's method keeps its Jacobian for as long as each correction is under this share of the last. */
const CONTRACTION = 0.05;
/** With a fresh Jacobian it converges quadratically, so a correction this small leaves only rounding errors. */
const LAST_CORRECTION = 1e-9;
/** A weighted residual this small is rounding alone. Near a singular point, correcting it would only add noise. */
const LEAST_RESIDUAL = 2e-14;

/** A solution on a branch, with all that the tests for special points need. */
export interface Point {
  readonly z: Vector;
  /** A unit vector, in the direction of travel. */
  readonly tangent: Vector;
  /** The determinant of ∂F/∂z bordered by the direction of travel. It changes sign where another branch crosses. */
  readonly determinant: { readonly sign: number; readonly logarithm: number };
  /** One for each block of the subspace. */
  readonly spectra: readonly Eigenvalues[];
}

/** The size of a position, by which steps and tolerances grow. */
export function magnitude(z: Vector): number {
  return Math.max(1, lengthOf(z.subarray(0, -1)));
}

/** The cubic through two points and their tangents, at `share` of the way. */
export function interpolate(a: Pick<Point, "z" | "tangent">, b: Pick<Point, "z" | "tangent">, share: number): Vector {
  const [s, r, span] = [share, 1 - share, distance(a.z, b.z)];
  const bend = (i: number): number => span * s * r * (r * a.tangent[i] - s * b.tangent[i]);
  return a.z.map((start, i) => start + s * s * (3 - 2 * s) * (b.z[i] - start) + bend(i));
}

function determinantOf(factors: LuDecomposition): Point["determinant"] {
  const pivots = factors.upperTriangularMatrix.diag();
  const order = factors.pivotPermutationVector;
  let sign = pivots.reduce((product, pivot) => product * Math.sign(pivot), 1);
  for (let i = 0; i < order.length; i++) for (let j = 0; j < i; j++) if (order[j] > order[i]) sign = -sign;
  return { sign, logarithm: pivots.reduce((sum, pivot) => sum + Math.log(Math.abs(pivot)), 0) };
}

/** The solutions of a system within one subspace. */
export class Curve {
  private readonly columns: number[];

  constructor(
    readonly system: System,
    readonly space: Subspace,
  ) {
    this.columns = Array.from({ length: system.size + 1 }, (_, i) => i);
  }

  /** The solution in the plane through `guess` that is normal to `direction`, if Newton's method finds one. */
  correct(guess: Vector, direction: Vector): Vector | undefined {
    const { free } = this.space;
    let z = scatter(
      guess.length,
      free,
      free.map((i) => guess[i]),
    );
    let factors: LuDecomposition | undefined;
    let before = Number.POSITIVE_INFINITY;
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      const residual = this.residual(z);
      if (Math.hypot(...residual) <= LEAST_RESIDUAL * Math.min(1, lengthOf(z.subarray(0, -1)))) return z;
      const right = [...residual, 0];
      let correction = factors && this.solve(factors, right);
      if (!correction || !(lengthOf(correction) < CONTRACTION * before)) {
        factors = new LuDecomposition(this.bordered(this.system.jacobian(z, free), direction));
        if (factors.isSingular()) return undefined;
        correction = this.solve(factors, right);
        if (lengthOf(correction) < LAST_CORRECTION * magnitude(z)) return moved(z, -1, correction);
      }
      const size = lengthOf(correction);
      if (!(size < before)) return undefined;
      z = moved(z, -1, correction);
      if (size < LEAST_RESIDUAL * magnitude(z)) return z;
      before = size;
    }
    return undefined;
  }

  /** The tangent, on the side of `direction`, and the spectra at z. At a singular point the tangent is `direction`. */
  examine(z: Vector, direction: Vector): Point {
    const { system, space } = this;
    const jacobian = system.jacobian(z, this.columns);
    const factors = new LuDecomposition(this.bordered(jacobian, direction));
    const last = [...space.inside.map(() => 0), 1];
    return {
      z,
      tangent: factors.isSingular() ? direction : unit(this.solve(factors, last)),
      determinant: determinantOf(factors),
      spectra: space.blocks.map((block) => eigenvaluesOf(jacobian, block, system.rate)),
    };
  }

  /** `correct`, and then `examine`. */
  pointNear(guess: Vector, normal: Vector, direction = normal): Point | undefined {
    const z = this.correct(guess, normal);
    return z && this.examine(z, direction);
  }

  /** At a point where `count` eigenvalues of one block vanish: the null vectors of ∂F/∂z that are normal to `tangent`. */
  nullVectors(z: Vector, tangent: Vector, block: number, count: number): Vector[] {
    const { system, space } = this;
    const indices = block === 0 ? space.free : space.blocks[block];
    const jacobian = system.jacobian(z, indices);
    const matrix = block === 0 ? this.bordered(jacobian, tangent) : this.weighted(jacobian, indices, indices);
    const { rightSingularVectors } = new SingularValueDecomposition(matrix, { computeLeftSingularVectors: false });
    return Array.from({ length: count }, (_, k) =>
      scatter(z.length, indices, rightSingularVectors.getColumn(indices.length - 1 - k)),
    );
  }

  /**
   * At a point where the determinant vanishes: the part of the residual that no nearby position removes. It is zero
   * where two branches cross, and not where they only pass close by.
   */
  imperfection(z: Vector, tangent: Vector): number {
    const matrix = this.bordered(this.system.jacobian(z, this.space.free), tangent);
    const { leftSingularVectors } = new SingularValueDecomposition(matrix, { computeRightSingularVectors: false });
    const left = leftSingularVectors.getColumn(matrix.rows - 1);
    return Math.abs(this.residual(z).reduce((sum, value, i) => sum + value * left[i], 0));
  }

  private residual(z: Vector): number[] {
    const whole = this.system.residual(z);
    return this.space.inside.map((i) => whole[i] * this.system.rowWeights[i]);
  }

  /** The rows and columns asked for, with rows of zeros added to make it square. */
  private weighted(jacobian: Matrix, rows: readonly number[], columns: readonly number[]): Matrix {
    const result = new Matrix(columns.length, columns.length);
    for (let i = 0; i < rows.length; i++) {
      const weight = this.system.rowWeights[rows[i]];
      for (let j = 0; j < columns.length; j++) result.set(i, j, weight * jacobian.get(rows[i], columns[j]));
    }
    return result;
  }

  private bordered(jacobian: Matrix, border: Vector): Matrix {
    const { inside, free } = this.space;
    return this.weighted(jacobian, inside, free).setRow(
      inside.length,
      free.map((j) => border[j]),
    );
  }

  private solve(factors: LuDecomposition, right: number[]): Vector {
    return scatter(this.columns.length, this.space.free, factors.solve(Matrix.columnVector(right)).getColumn(0));
  }
}
