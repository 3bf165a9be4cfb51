import { all, at, type Field, get, type Pair, put } from "../simd.as";

/** viscosity Δ²u + theta (Δu + |∇u|² / 2) in column i of `row`. The columns beside it are w and e, and then ww and ee. */
function terms<T>(
  i: i32,
  w: i32,
  e: i32,
  ww: i32,
  ee: i32,
  row: Field,
  south: Field,
  north: Field,
  farSouth: Field,
  farNorth: Field,
  xx: T,
  yy: T,
  viscosity: T,
  theta: T,
): T {
  const c = get<T>(row, i);
  const alongX = get<T>(row, w) - c + (get<T>(row, e) - c);
  const alongY = get<T>(south, i) - c + (get<T>(north, i) - c);
  const farX = get<T>(row, ww) - c + (get<T>(row, ee) - c);
  const farY = get<T>(farSouth, i) - c + (get<T>(farNorth, i) - c);
  const corners = get<T>(south, w) - c + (get<T>(north, e) - c) + (get<T>(south, e) - c + (get<T>(north, w) - c));
  const two = all<T>(2);
  const four = all<T>(4);
  const mixed = two * xx * yy * (corners - two * (alongX + alongY));
  const fourth = xx * xx * (farX - four * alongX) + yy * yy * (farY - four * alongY) + mixed;
  const dx = get<T>(row, e) - get<T>(row, w);
  const dy = get<T>(north, i) - get<T>(south, i);
  const eighth = all<T>(0.125);
  return viscosity * fourth + theta * (xx * (alongX + dx * dx * eighth) + yy * (alongY + dy * dy * eighth));
}

export function flame(
  first: i32,
  end: i32,
  u: Field,
  source: Field,
  result: Field,
  nx: i32,
  ny: i32,
  perX: f64,
  perY: f64,
  scale: f64,
  viscosity: f64,
  theta: f64,
): void {
  const xx = all<Pair>(perX * perX);
  const yy = all<Pair>(perY * perY);
  const nu = all<Pair>(viscosity);
  const th = all<Pair>(theta);
  const both = all<Pair>(scale);
  for (let j = first; j < end; j++) {
    const row = at(u, j * nx);
    const s = at(u, ((j + ny - 1) % ny) * nx);
    const n = at(u, ((j + 1) % ny) * nx);
    const ss = at(u, ((j + 2 * ny - 2) % ny) * nx);
    const nn = at(u, ((j + 2) % ny) * nx);
    let i = 2;
    for (; i + 3 < nx; i += 2) {
      const sum = terms<Pair>(i, i - 1, i + 1, i - 2, i + 2, row, s, n, ss, nn, xx, yy, nu, th);
      put<Pair>(result, j * nx + i, both * ((source ? get<Pair>(source, j * nx + i) : all<Pair>(0)) - sum));
    }
    // The rest of the row, and around to its first two points.
    for (; i < nx + 2; i++) {
      const c = i % nx;
      const w = (c + nx - 1) % nx;
      const e = (c + 1) % nx;
      const ww = (w + nx - 1) % nx;
      const sum = terms<f64>(c, w, e, ww, (e + 1) % nx, row, s, n, ss, nn, perX * perX, perY * perY, viscosity, theta);
      put<f64>(result, j * nx + c, scale * ((source ? get<f64>(source, j * nx + c) : 0) - sum));
    }
  }
}
