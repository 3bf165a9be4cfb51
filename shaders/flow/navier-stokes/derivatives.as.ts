// The divergence, the projection's correction, and the reductions of a staggered velocity.
import {
  all,
  at,
  BAND,
  type Field,
  get,
  high,
  larger,
  low,
  magnitude,
  type Pair,
  pair,
  put,
  spread,
} from "../../simd.as";
import { FOLLOWS, GAP, metric, PER_CELL, PER_NODE } from "./staggered.as";

function divergenceAt<T>(i: i32, east: i32, u: Field, south: Field, north: Field, perX: Field, perY: T): T {
  return (get<T>(u, east) - get<T>(u, i)) * get<T>(perX, i) + (get<T>(north, i) - get<T>(south, i)) * perY;
}

function divergenceRow(
  j: i32,
  to: Field,
  metrics: Field,
  u: Field,
  v: Field,
  nx: i32,
  ny: i32,
  wx: i32,
  wy: i32,
): void {
  const row = at(u, (j + wy) * (nx + wx));
  const south = at(v, j * (nx + 2 * wx) + wx);
  const north = at(v, (j + 1 < ny + wy ? j + 1 : 0) * (nx + 2 * wx) + wx);
  const perX = at(metric(metrics, nx, ny, 0, PER_CELL), wx);
  const perY = get<f64>(metric(metrics, nx, ny, 1, PER_CELL), j + wy);
  let i = 0;
  for (; i + 2 < nx + wx; i += 2)
    put<Pair>(to, i, divergenceAt<Pair>(i, i + 1, row, south, north, perX, all<Pair>(perY)));
  for (; i < nx; i++) put<f64>(to, i, divergenceAt<f64>(i, i + 1 < nx + wx ? i + 1 : 0, row, south, north, perX, perY));
}

/** An item is a row of cells. */
// biome-ignore format: one line for each kind of argument
export function divergence(
  first: i32, end: i32, metrics: Field, u: Field, v: Field, result: Field,
  nx: i32, ny: i32, PERIODIC_X: bool, PERIODIC_Y: bool,
): void {
  for (let j = first; j < end; j++) divergenceRow(j, at(result, j * nx), metrics, u, v, nx, ny, i32(!PERIODIC_X), i32(!PERIODIC_Y));
}

/** to[i] = from[i] − (up upper[i] − down lower[i]). */
function lessDifference<T>(i: i32, to: Field, from: Field, upper: Field, lower: Field, up: T, down: T): void {
  put<T>(to, i, get<T>(from, i) - (up * get<T>(upper, i) - down * get<T>(lower, i)));
}

/** to[i] = from[i] − per[i] (phi[i] − phi[i − 1]). */
function lessSlope<T>(i: i32, to: Field, from: Field, phi: Field, per: T): void {
  put<T>(to, i, get<T>(from, i) - per * (get<T>(phi, i) - get<T>(phi, i - 1)));
}

/** An item is a row of u, of v and of p. */
// biome-ignore format: one line for each kind of argument
export function correct(
  first: i32, end: i32, metrics: Field, phi: Field, u: Field, v: Field, p: Field, fromU: Field, fromV: Field,
  nx: i32, ny: i32, PERIODIC_X: bool, PERIODIC_Y: bool, scale: f64,
): void {
  const wx = i32(!PERIODIC_X);
  const wy = i32(!PERIODIC_Y);
  const perX = metric(metrics, nx, ny, 0, PER_NODE);
  const followsX = metric(metrics, nx, ny, 0, FOLLOWS);
  for (let j = first; j < end; j++) {
    if (j < ny + 2 * wy) {
      const to = at(u, j * (nx + wx));
      const from = at(fromU ? fromU : u, j * (nx + wx));
      const row = at(phi, min(max(j - wy, 0), ny - 1) * nx);
      const follows = get<f64>(metric(metrics, nx, ny, 1, FOLLOWS), j);
      const last = get<f64>(row, nx - 1);
      put<f64>(to, 0, get<f64>(from, 0) - follows * get<f64>(perX, 0) * (get<f64>(row, 0) - (wx ? 0 : last)));
      if (wx) put<f64>(to, nx, get<f64>(from, nx) + follows * get<f64>(perX, nx) * last);
      let i = 1;
      for (; i + 1 < nx; i += 2) lessSlope<Pair>(i, to, from, row, all<Pair>(follows) * get<Pair>(perX, i));
      if (i < nx) lessSlope<f64>(i, to, from, row, follows * get<f64>(perX, i));
    }
    if (j < ny + wy) {
      const to = at(v, j * (nx + 2 * wx) + wx);
      const from = at(fromV ? fromV : v, j * (nx + 2 * wx) + wx);
      const per = get<f64>(metric(metrics, nx, ny, 1, PER_NODE), j);
      const up = j < ny ? per : 0;
      const down = j > 0 || !wy ? per : 0;
      const upper = at(phi, (j < ny ? j : 0) * nx);
      const lower = at(phi, (j > 0 ? j - 1 : ny - 1) * nx);
      let i = 0;
      for (; i + 1 < nx; i += 2) lessDifference<Pair>(i, to, from, upper, lower, all<Pair>(up), all<Pair>(down));
      if (i < nx) lessDifference<f64>(i, to, from, upper, lower, up, down);
      // On a wall that v follows, it takes the correction of the cell next to it.
      for (let side = 0; side < 2 * wx; side++) {
        const follows = get<f64>(followsX, side * (nx + 1));
        const inward = 1 - 2 * side;
        lessDifference<f64>(side * (nx + 1) - 1, to, from, at(upper, inward), at(lower, inward), follows * up, follows * down);
      }
    }
    if (p && j < ny) {
      let k = j * nx;
      for (; k + 1 < (j + 1) * nx; k += 2) put<Pair>(p, k, get<Pair>(p, k) + all<Pair>(scale) * get<Pair>(phi, k));
      if (k < (j + 1) * nx) put<f64>(p, k, get<f64>(p, k) + scale * get<f64>(phi, k));
    }
  }
}

function raise(partials: Field, k: i32, value: f64): void {
  put<f64>(partials, k, larger<f64>(get<f64>(partials, k), value));
}

function clearBands(first: i32, end: i32, partials: Field, nx: i32): void {
  for (let k = 4 * nx * first; k < 4 * nx * end; k += 2) put<Pair>(partials, k, all<Pair>(0));
}

/** An item is a band of rows. */
// biome-ignore format: one line for each kind of argument
export function continuity(
  first: i32, end: i32, scratch: Field, metrics: Field, u: Field, v: Field, partials: Field,
  nx: i32, ny: i32, PERIODIC_X: bool, PERIODIC_Y: bool,
): void {
  const perX = at(metric(metrics, nx, ny, 0, PER_CELL), i32(!PERIODIC_X));
  clearBands(first, end, partials, nx);
  for (let j = first * BAND; j < min(end * BAND, ny); j++) {
    const band = at(partials, 4 * nx * (j / BAND));
    const perY = get<f64>(metric(metrics, nx, ny, 1, PER_CELL), j + i32(!PERIODIC_Y));
    divergenceRow(j, scratch, metrics, u, v, nx, ny, i32(!PERIODIC_X), i32(!PERIODIC_Y));
    for (let i = 0; i < nx; i++) {
      const size = magnitude<Pair>(spread<Pair>(scratch, i));
      const per = f64x2.replace_lane(larger<Pair>(spread<Pair>(perX, i), all<Pair>(perY)), 0, 1);
      put<Pair>(band, 4 * i + 2, larger<Pair>(get<Pair>(band, 4 * i + 2), size / per));
    }
  }
}

/** Adds area × ω² / 2 of the corners in row j to the band's cells. */
function addEnstrophy(
  j: i32,
  band: Field,
  metrics: Field,
  u: Field,
  v: Field,
  nx: i32,
  ny: i32,
  wx: i32,
  wy: i32,
): void {
  const above = at(u, (j + wy) * (nx + wx));
  const below = at(u, (j + wy > 0 ? j + wy - 1 : ny - 1) * (nx + wx));
  const row = at(v, j * (nx + 2 * wx) + wx);
  const gapY = get<f64>(metric(metrics, nx, ny, 1, GAP), j);
  for (let i = 0; i < nx + wx; i++) {
    const gapX = get<f64>(metric(metrics, nx, ny, 0, GAP), i);
    const rise = get<f64>(row, i) - get<f64>(row, i + wx > 0 ? i - 1 : nx - 1);
    const circulation = rise * gapY - (get<f64>(above, i) - get<f64>(below, i)) * gapX;
    const k = 4 * min(i, nx - 1) + 1;
    put<f64>(band, k, get<f64>(band, k) + (circulation * circulation) / (2 * gapX * gapY));
  }
}

/** An item is a band of rows. */
// biome-ignore format: one line for each kind of argument
export function motion(
  first: i32, end: i32, metrics: Field, u: Field, v: Field, partials: Field,
  nx: i32, ny: i32, PERIODIC_X: bool, PERIODIC_Y: bool,
): void {
  const wx = i32(!PERIODIC_X);
  const wy = i32(!PERIODIC_Y);
  clearBands(first, end, partials, nx);
  for (let j = first * BAND; j < min(end * BAND, ny); j++) {
    const band = at(partials, 4 * nx * (j / BAND));
    const row = at(u, (j + wy) * (nx + wx));
    const south = at(v, j * (nx + 2 * wx) + wx);
    const north = at(v, (j + 1 < ny + wy ? j + 1 : 0) * (nx + 2 * wx) + wx);
    const perY = get<f64>(metric(metrics, nx, ny, 1, PER_CELL), j + wy);
    for (let i = 0; i < nx; i++) {
      // The west and south faces, and the east and north ones.
      const near = magnitude<Pair>(pair(get<f64>(row, i), get<f64>(south, i)));
      const far = magnitude<Pair>(pair(get<f64>(row, i + 1 < nx + wx ? i + 1 : 0), get<f64>(north, i)));
      const squares = near * near + far * far;
      const largest = larger<Pair>(near, far);
      const perX = get<f64>(metric(metrics, nx, ny, 0, PER_CELL), i + wx);
      const energy = (low(squares) + high(squares)) / (4 * perX * perY);
      put<f64>(band, 4 * i, get<f64>(band, 4 * i) + energy);
      raise(band, 4 * i + 2, low(largest) * perX + high(largest) * perY);
      raise(band, 4 * i + 3, larger<f64>(low(largest), high(largest)));
    }
    for (let corners = j; corners <= (j === ny - 1 ? j + wy : j); corners++) addEnstrophy(corners, band, metrics, u, v, nx, ny, wx, wy);
  }
}
