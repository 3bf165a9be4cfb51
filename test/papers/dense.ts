// The papers' formulas as they are printed, with dense matrices: a check on the banded, incremental forms.
import { inverse, Matrix, solve } from "ml-matrix";

export const column = (values) => Matrix.columnVector([...values]);

/** Σ factor × matrix, from pairs. */
export const sum = (...terms) => terms.map(([factor, term]) => Matrix.mul(term, factor)).reduce((a, b) => a.add(b));

/** (I − weight A)⁻¹ b. */
export const implicit = (weight, A, b) => solve(sum([1, Matrix.eye(A.rows)], [-weight, A]), b);

/** The matrix of centred weights on a ring of n points. */
export function ring(n, weights, factor = 1) {
  const matrix = Matrix.zeros(n, n);
  for (let i = 0; i < n; i++) {
    for (const [k, weight] of weights.entries()) {
      const j = (i + k - (weights.length - 1) / 2 + n) % n;
      matrix.set(i, j, matrix.get(i, j) + factor * weight);
    }
  }
  return matrix;
}

/** Calgaro, Chehab et al., (2.17), at order 4, with Y at the even points. */
export function transfer(n) {
  const S = ring(n, [-1 / 16, 0, 9 / 16, 1, 9 / 16, 0, -1 / 16]);
  for (let i = 0; i < n; i += 2) S.setRow(i, Matrix.eye(n).getRow(i));
  return S;
}

/** The blocks of S⁻¹ L S, and the moves between u and (Y, Z), for the points that `isLarge` picks. */
export function splitOf(L, isLarge = (i) => i % 2 === 0) {
  const S = transfer(L.rows);
  const all = [...Array(L.rows).keys()];
  const sets = [all.filter(isLarge), all.filter((i) => !isLarge(i))];
  const analyse = sets.map((set) => inverse(S).selection(set, all));
  const synthesise = sets.map((set) => S.selection(all, set));
  return {
    blocks: analyse.map((left) => synthesise.map((right) => left.mmul(L).mmul(right))),
    split: (u) => analyse.map((left) => left.mmul(u)),
    join: (y, z) => synthesise[0].mmul(y).add(synthesise[1].mmul(z)),
  };
}
