// An item is a row of the field that is written. src/poisson/multigrid/kernels.ts gives the formulas.
import { whole } from "../../kernels/fft/quads.as";
import { all, at, type Field, gather, get, type Pair, put } from "../../simd.as";

/** a x + b A x + c rhs in cell i, whose neighbours in the row are given. `own` is a less b times the weights along y. */
function relaxed<T>(
  i: i32,
  stencil: Field,
  x: Field,
  west: T,
  east: T,
  south: Field,
  north: Field,
  rhs: Field,
  own: T,
  b: T,
  c: T,
  lower: T,
  upper: T,
): T {
  const here = get<T>(x, i);
  const along = gather<T>(stencil, 2 * i, 2) * (west - here) + gather<T>(stencil, 2 * i + 1, 2) * (east - here);
  return own * here + b * along + (lower * get<T>(south, i) + upper * get<T>(north, i)) + c * get<T>(rhs, i);
}

/** Row j of a x + b A x + c rhs, written from `to` on. @noinline */
function relaxRow(
  j: i32,
  to: Field,
  stencil: Field,
  x: Field,
  rhs: Field,
  nx: i32,
  ny: i32,
  periodicX: bool,
  periodicY: bool,
  a: f64,
  b: f64,
  c: f64,
): void {
  const row = at(x, j * nx);
  const south = at(x, (j > 0 ? j - 1 : ny - 1) * nx);
  const north = at(x, (j < ny - 1 ? j + 1 : 0) * nx);
  const source = at(rhs, j * nx);
  const below = b * get<f64>(stencil, 2 * (nx + j));
  const above = b * get<f64>(stencil, 2 * (nx + j) + 1);
  const own = a - below - above;
  const lower = periodicY || j > 0 ? below : 0;
  const upper = periodicY || j < ny - 1 ? above : 0;
  const owns = all<Pair>(own);
  const bs = all<Pair>(b);
  const cs = all<Pair>(c);
  const lowers = all<Pair>(lower);
  const uppers = all<Pair>(upper);
  let i = 1;
  for (; i + 2 < nx; i += 2) {
    const west = get<Pair>(row, i - 1);
    const east = get<Pair>(row, i + 1);
    put<Pair>(to, i, relaxed<Pair>(i, stencil, row, west, east, south, north, source, owns, bs, cs, lowers, uppers));
  }
  // The first cell, and the one or two that are left.
  for (let k = 0; k < nx; k = k === 0 ? i : k + 1) {
    const west = k > 0 ? get<f64>(row, k - 1) : periodicX ? get<f64>(row, nx - 1) : 0;
    const east = k < nx - 1 ? get<f64>(row, k + 1) : periodicX ? get<f64>(row, 0) : 0;
    put<f64>(to, k, relaxed<f64>(k, stencil, row, west, east, south, north, source, own, b, c, lower, upper));
  }
}

/** to = a x + b y, for `count` values, or one more. */
function blend(to: Field, count: i32, a: f64, x: Field, b: f64, y: Field): void {
  const first = all<Pair>(a);
  const second = all<Pair>(b);
  for (let i = 0; i < count; i += 2) put<Pair>(to, i, first * get<Pair>(x, i) + second * get<Pair>(y, i));
}

export function relax(
  first: i32,
  end: i32,
  stencil: Field,
  x: Field,
  rhs: Field,
  result: Field,
  nx: i32,
  ny: i32,
  PERIODIC_X: bool,
  PERIODIC_Y: bool,
  a: f64,
  b: f64,
  c: f64,
): void {
  for (let j = first; j < end; j++) {
    relaxRow(j, at(result, j * nx), stencil, x, rhs ? rhs : x, nx, ny, PERIODIC_X, PERIODIC_Y, a, b, rhs ? c : 0);
  }
}

export function restrict(
  first: i32,
  end: i32,
  scratch: Field,
  stencil: Field,
  overlaps: Field,
  x: Field,
  rhs: Field,
  coarse: Field,
  nx: i32,
  ny: i32,
  mx: i32,
  PERIODIC_X: bool,
  PERIODIC_Y: bool,
): void {
  const sum = scratch;
  const residual = at(sum, nx + 2);
  put<f64>(residual, nx, 0);
  for (let j = first; j < end; j++) {
    const rows = at(overlaps, 4 * (mx + j));
    memory.fill(sum, 0, 8 * (nx + 2));
    for (let k = 0; k < 3; k++) {
      const share = get<f64>(rows, 1 + k);
      if (share === 0) continue;
      relaxRow(whole(rows, 0) + k, residual, stencil, x, rhs, nx, ny, PERIODIC_X, PERIODIC_Y, 0, -1, 1);
      blend(sum, nx, 1, sum, share, residual);
    }
    for (let i = 0, p = overlaps; i < mx; i++, p += 32) {
      const fine = at(sum, whole(p, 0));
      const two = get<f64>(p, 1) * get<f64>(fine, 0) + get<f64>(p, 2) * get<f64>(fine, 1);
      put<f64>(coarse, j * mx + i, two + get<f64>(p, 3) * get<f64>(fine, 2));
    }
  }
}

export function prolong(
  first: i32,
  end: i32,
  scratch: Field,
  neighbours: Field,
  coarse: Field,
  x: Field,
  nx: i32,
  mx: i32,
  my: i32,
): void {
  for (let j = first; j < end; j++) {
    const rows = at(neighbours, 3 * (nx + j));
    const below = whole(rows, 0);
    blend(
      scratch,
      mx,
      get<f64>(rows, 1),
      at(coarse, below * mx),
      get<f64>(rows, 2),
      at(coarse, ((below + 1) % my) * mx),
    );
    put<f64>(scratch, mx, get<f64>(scratch, 0));
    for (let k = j * nx, p = neighbours; k < (j + 1) * nx; k++, p += 24) {
      const two = at(scratch, whole(p, 0));
      put<f64>(x, k, get<f64>(x, k) + get<f64>(p, 1) * get<f64>(two, 0) + get<f64>(p, 2) * get<f64>(two, 1));
    }
  }
}
