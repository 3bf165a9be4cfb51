import { all, at, type Field, get, type Pair, put, spread } from "../simd.as";

/** A point whose stencil lies wholly on its line. `step` is the distance between the line's points. */
function inner<T>(k: i32, taps: Field, x: Field, result: Field, step: i32, scale: T, reach: i32, ADD: bool): void {
  const centre = get<T>(x, k);
  const middle = at(taps, reach);
  let sum = spread<T>(middle, 0) * centre;
  for (let m = 1; m <= reach; m++) {
    const behind = spread<T>(middle, -m) * (get<T>(x, k - m * step) - centre);
    sum = sum + (behind + spread<T>(middle, m) * (get<T>(x, k + m * step) - centre));
  }
  put<T>(result, k, ADD ? get<T>(result, k) + scale * sum : scale * sum);
}

/** Σ taps[reach + m] (x[place + m] − x[place]) on a line of n points, which may wrap around or end in walls. */
function outer(taps: Field, line: Field, step: i32, place: i32, n: i32, reach: i32, walls: bool, EVEN: bool): f64 {
  const period = walls ? 2 * (n - 1) : n;
  const centre = get<f64>(line, place * step);
  let sum = get<f64>(taps, reach) * centre;
  let wrapped = (place + reach * (period - 1)) % period;
  for (let m = 0; m <= 2 * reach; m++) {
    const isImage = wrapped >= n;
    const value = get<f64>(line, (isImage ? period - wrapped : wrapped) * step);
    sum += get<f64>(taps, m) * ((isImage && !EVEN ? -value : value) - centre);
    wrapped = wrapped + 1 === period ? 0 : wrapped + 1;
  }
  return sum;
}

export function stencil(
  first: i32,
  end: i32,
  taps: Field,
  x: Field,
  result: Field,
  nx: i32,
  ny: i32,
  scale: f64,
  REACH: i32,
  ALONG_Y: bool,
  WALLS_X: bool,
  WALLS_Y: bool,
  EVEN: bool,
  ADD: bool,
): void {
  const step = ALONG_Y ? nx : 1;
  const both = all<Pair>(scale);
  for (let j = first; j < end; j++) {
    const row = j * nx;
    const isNearEnd = j < REACH || j >= ny - REACH;
    const from = ALONG_Y ? (isNearEnd ? nx : 0) : min<i32>(REACH, nx);
    const to = ALONG_Y ? nx : max<i32>(from, nx - REACH);
    let k = row + from;
    for (; k + 1 < row + to; k += 2) inner<Pair>(k, taps, x, result, step, both, REACH, ADD);
    if (k < row + to) inner<f64>(k, taps, x, result, step, scale, REACH, ADD);
    for (let count = 0; count < nx - (to - from); count++) {
      const i = count < from ? count : count + to - from;
      const sum = ALONG_Y
        ? outer(taps, at(x, i), nx, j, ny, REACH, WALLS_Y, EVEN)
        : outer(taps, at(x, row), 1, i, nx, REACH, WALLS_X, EVEN);
      put<f64>(result, row + i, ADD ? get<f64>(result, row + i) + scale * sum : scale * sum);
    }
    if (WALLS_X) put<f64>(result, row, 0);
    if (WALLS_X) put<f64>(result, row + nx - 1, 0);
    if (WALLS_Y && (j === 0 || j === ny - 1)) memory.fill(at(result, row), 0, (nx as usize) << 3);
  }
}
