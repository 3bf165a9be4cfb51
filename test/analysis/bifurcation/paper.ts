// The inertial form (2.10) as Bronstering and Chen write it, from dense V, W and A. It shares no code with the product.
import { inverse, Matrix } from "ml-matrix";

/** The columns of V or W: `stencil` / 4, centred on every other inner point from `first`. */
function basis(N, first, stencil) {
  const result = new Matrix(N, Math.floor((N - first) / 2) + 1);
  return result.apply(function (i, j) {
    this.set(i, j, (stencil[i + 1 - (first + 2 * j) + 1] ?? 0) / 4);
  });
}

export function paperForm(name, cells, theta, forcing = (_x) => 0) {
  const [N, h] = [cells - 1, Math.PI / cells];
  const [V, W] = [basis(N, 2, [1, 2, 1]), basis(N, 1, [-1, 2, -1])];
  const laplacian = new Matrix(N, N).apply(function (i, j) {
    this.set(i, j, ([1, -2, 1][j - i + 1] ?? 0) / h ** 2);
  });
  const isKs = name === "ks-odd";
  const A = isKs
    ? laplacian.mmul(laplacian).mul(4).add(Matrix.mul(laplacian, theta))
    : Matrix.mul(laplacian, -1).sub(Matrix.eye(N).mul(theta));
  const term = (left = 0, here = 0, right = 0) =>
    theta * (isKs ? (((left + here + right) / 3) * (right - left)) / (2 * h) : here ** 3);
  const F = (u) =>
    Matrix.columnVector(u.to1DArray().map((here, i, all) => term(all[i - 1], here, all[i + 1]) - forcing((i + 1) * h)));
  const product = (...factors) => factors.reduce((a, b) => a.mmul(b));
  const [Vt, Wt] = [V.transpose(), W.transpose()];
  const T = V.mmul(Vt).add(W.mmul(Wt));
  const inverseT = inverse(T);
  const whole = (p, q) => inverseT.mmul(V.mmul(p).add(W.mmul(q)));
  const phi = (p) => {
    const g = product(Wt, T, F(whole(p, new Matrix(W.columns, 1))));
    return inverse(product(Wt, A, W))
      .mmul(product(Wt, A, V, p).add(g))
      .mul(-1);
  };
  const rate = (p) => {
    const q = phi(p);
    const sum = product(Vt, A, V, p)
      .add(product(Vt, A, W, q))
      .add(product(Vt, T, F(whole(p, q))));
    return inverse(Vt.mmul(V)).mmul(sum).mul(-1);
  };
  return {
    h,
    V,
    W,
    A,
    laplacian,
    /** The inner values of a solution on all the nodes. */
    inner: (u) => Matrix.columnVector([...u].slice(1, -1)),
    /** dp/dt of (2.10), and the solution that goes with p. */
    rate,
    solution: (p) => whole(p, phi(p)),
    /** du/dt of (2.3). */
    plainRate: (u) => A.mmul(u).add(F(u)).mul(-1),
  };
}

/** The Jacobian of a rate at a column vector, by central differences. */
export function jacobianOf(rate, at) {
  const column = (j) => {
    const change = Matrix.eye(at.rows).getColumnVector(j).mul(1e-4);
    return rate(Matrix.add(at, change))
      .sub(rate(Matrix.sub(at, change)))
      .div(2e-4)
      .to1DArray();
  };
  return new Matrix(Array.from({ length: at.rows }, (_, j) => column(j))).transpose();
}
