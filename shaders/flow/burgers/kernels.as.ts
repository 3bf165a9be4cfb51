// Burgers' kernels; src/flow/burgers/kernels.ts describes them.
import { all, at, type Field, get, ifBelow, larger, magnitude, type Pair, pair, put } from "../../simd.as";
import { endOfRun, lanes, offset, stage } from "../stage.as";

/** Rows in a band of a reduction, as in src/kernels/reduce.ts. */
const BAND: i32 = 32;

/** 6 h times the Galerkin form of c ∂w, from the neighbours at `low` and `high`. */
function galerkin<T>(c: Field, w: Field, k: i32, low: i32, high: i32): T {
  const twice = get<T>(c, k) + get<T>(c, k);
  const ahead = (twice + get<T>(c, k + high)) * (get<T>(w, k + high) - get<T>(w, k));
  return ahead + (twice + get<T>(c, k + low)) * (get<T>(w, k) - get<T>(w, k + low));
}

function second<T>(w: Field, k: i32, low: i32, high: i32): T {
  return get<T>(w, k + high) - get<T>(w, k) - (get<T>(w, k) - get<T>(w, k + low));
}

/** On an open side, the offset of the missing neighbour is 0. `far` is 0 where the wide stencil is not used. */
function advection<T>(c: Field, w: Field, k: i32, low: i32, high: i32, farLow: i32, farHigh: i32, matching: f64): T {
  const near = galerkin<T>(c, w, k, low, high);
  if (farHigh) return near + all<T>(matching) * (near - all<T>(0.5) * galerkin<T>(c, w, k, farLow, farHigh));
  if (low && high) return near;
  const zero = all<T>(0);
  return ifBelow<T>(low ? -get<T>(c, k) : get<T>(c, k), zero, near + near, zero);
}

function bend<T>(w: Field, k: i32, low: i32, high: i32, farLow: i32, farHigh: i32, fourth: f64): T {
  const near = second<T>(w, k, low, high);
  if (farHigh && fourth) return near + all<T>(fourth) * (near - all<T>(0.25) * second<T>(w, k, farLow, farHigh));
  return low && high ? near : near + near;
}

/** Points `from` to `to` of row j of w. They share the offsets of their neighbours. */
// biome-ignore format: one line for each kind of argument
function run<T>(
  j: i32, from: i32, to: i32, u: Field, v: Field, w: Field, source: Field, previous: Field, result: Field,
  nx: i32, ny: i32, perX: f64, perY: f64, wallsX: i32, wallsY: i32, open: i32,
  gamma: f64, zeta: f64, span: f64, viscosity: f64, drag: f64, inside: bool,
  matched: bool, matching: f64, fourth: f64, recall: bool, keep: bool,
): void {
  const sidesX = wallsX * (i32(from === 0) + 2 * i32(from === nx - 1));
  const sidesY = wallsY * (i32(j === 0) + 2 * i32(j === ny - 1));
  if ((sidesX + 4 * sidesY) & ~open) {
    for (let k = j * nx + from; k < j * nx + to; k += lanes<T>()) put<T>(result, k, inside ? get<T>(w, k) : all<T>(0));
    return;
  }
  const west = offset(from, -1, nx, wallsX);
  const east = offset(from, 1, nx, wallsX);
  const south = offset(j, -1, ny, wallsY) * nx;
  const north = offset(j, 1, ny, wallsY) * nx;
  const farWest = offset(from, -2, nx, 0);
  const farEast = matched && (!wallsX || (from > 1 && from < nx - 2)) ? offset(from, 2, nx, 0) : 0;
  const farSouth = offset(j, -2, ny, 0) * nx;
  const farNorth = matched && ny > 1 && (!wallsY || (j > 1 && j < ny - 2)) ? offset(j, 2, ny, 0) * nx : 0;
  for (let k = j * nx + from; k < j * nx + to; k += lanes<T>()) {
    let force =
      all<T>(-perX / 6) * advection<T>(u, w, k, west, east, farWest, farEast, matching) -
      all<T>(perY / 6) * advection<T>(v, w, k, south, north, farSouth, farNorth, matching);
    if (source) force += get<T>(source, k);
    const diffusion =
      all<T>(viscosity * perX * perX) * bend<T>(w, k, west, east, farWest, farEast, fourth) +
      all<T>(viscosity * perY * perY) * bend<T>(w, k, south, north, farSouth, farNorth, fourth);
    put<T>(result, k, stage<T>(
      previous, k, get<T>(w, k), force, diffusion, all<T>(0),
      all<T>(gamma), all<T>(zeta), all<T>(span), drag, inside, recall, keep,
    ));
  }
}

/** An item is a row. */
// biome-ignore format: one line for each kind of argument
export function tendency(
  first: i32, end: i32, u: Field, v: Field, sourceU: Field, sourceV: Field, previous: Field, resultU: Field, resultV: Field,
  nx: i32, ny: i32, perX: f64, perY: f64, PERIODIC_X: bool, PERIODIC_Y: bool, OPEN: i32,
  gamma: f64, zeta: f64, span: f64, viscosity: f64, drag: f64, inside: f64,
  MATCHED: bool, matching: f64, fourth: f64, RECALL: bool, KEEP: bool,
): void {
  const wx = i32(!PERIODIC_X);
  const wy = i32(!PERIODIC_Y);
  for (let line = 2 * first; line < 2 * end; line++) {
    const isV = line & 1;
    const w = isV ? v : u;
    const source = isV ? sourceV : sourceU;
    const result = isV ? resultV : resultU;
    const own = at(previous, isV * nx * ny);
    for (let i = 0, to = 0; i < nx; i = to) {
      to = endOfRun(i, nx, MATCHED ? 2 : 1);
      if (to - i > 1) run<Pair>(line >> 1, i, to, u, v, w, source, own, result, nx, ny, perX, perY, wx, wy, OPEN,
        gamma, zeta, span, viscosity, drag, inside !== 0, MATCHED, matching / 3, fourth / 3, RECALL, KEEP);
      else run<f64>(line >> 1, i, to, u, v, w, source, own, result, nx, ny, perX, perY, wx, wy, OPEN,
        gamma, zeta, span, viscosity, drag, inside !== 0, MATCHED, matching / 3, fourth / 3, RECALL, KEEP);
    }
  }
}

/** An item is a band of rows. */
// biome-ignore format: one line for each kind of argument
export function summary(
  first: i32, end: i32, u: Field, v: Field, weights: Field, partials: Field, nx: i32, ny: i32, perX: f64, perY: f64,
): void {
  for (let k = 4 * nx * first; k < 4 * nx * end; k += 2) put<Pair>(partials, k, all<Pair>(0));
  for (let j = first * BAND; j < min(end * BAND, ny); j++) {
    for (let i = 0, k = 4 * nx * (j / BAND); i < nx; i++, k += 4) {
      const size = magnitude<Pair>(pair(get<f64>(u, j * nx + i), get<f64>(v, j * nx + i)));
      const a = f64x2.extract_lane(size, 0);
      const b = f64x2.extract_lane(size, 1);
      const weight = get<f64>(weights, i) * get<f64>(weights, nx + j);
      put<f64>(partials, k, get<f64>(partials, k) + weight * (a * a + b * b));
      const largest = f64x2.extract_lane(larger<Pair>(size, all<Pair>(b)), 0);
      put<Pair>(partials, k + 2, larger<Pair>(get<Pair>(partials, k + 2), pair(a * perX + b * perY, largest)));
    }
  }
}
