// Burgers' kernels; src/flow/burgers/kernels.ts describes them.
import {
  absolute,
  all,
  at,
  BAND,
  type Field,
  get,
  high as highLane,
  ifBelow,
  larger,
  low as lowLane,
  type Pair,
  put,
} from "../../simd.as";
import { endOfRun, lanes, offset, stage } from "../stage.as";
import { frontViscosity, PECLET } from "./fronts.as";
import { interior } from "./interior.as";
import { summariseRow } from "./summary.as";

/** 6 h times the Galerkin form of c ∂w, from the neighbours at `low` and `high`. */
function galerkin<T>(c: Field, w: Field, k: i32, low: i32, high: i32): T {
  const twice = get<T>(c, k) + get<T>(c, k);
  const ahead = (twice + get<T>(c, k + high)) * (get<T>(w, k + high) - get<T>(w, k));
  return ahead + (twice + get<T>(c, k + low)) * (get<T>(w, k) - get<T>(w, k + low));
}

function second<T>(w: Field, k: i32, low: i32, high: i32): T {
  return get<T>(w, k + high) - get<T>(w, k) - (get<T>(w, k) - get<T>(w, k + low));
}

/** a, b, c and d times the rises to the points at `first`, and 2, 3 and 4 times `inward` on from `base`. */
function oneSided<T>(w: Field, k: i32, first: i32, base: i32, inward: i32, a: f64, b: f64, c: f64, d: f64): T {
  const here = get<T>(w, k);
  const near = all<T>(a) * (get<T>(w, k + first) - here) + all<T>(b) * (get<T>(w, k + base + 2 * inward) - here);
  return (
    near + all<T>(c) * (get<T>(w, k + base + 3 * inward) - here) + all<T>(d) * (get<T>(w, k + base + 4 * inward) - here)
  );
}

/**
 * On an open side, the offset of the missing neighbour is 0. `inward` is the offset away from the side for the one-sided
 * rows of order 4, and else 0.
 */
// biome-ignore format: one line for each kind of argument
function advection<T>(c: Field, w: Field, k: i32, low: i32, high: i32, farLow: i32, farHigh: i32, wide: bool, inward: i32, matching: f64): T {
  let near = galerkin<T>(c, w, k, low, high);
  if (wide) return near + all<T>(matching) * (near - all<T>(0.5) * galerkin<T>(c, w, k, farLow, farHigh));
  const carrier = inward < 0 ? -get<T>(c, k) : get<T>(c, k);
  if (low && high) return inward ? carrier * oneSided<T>(w, k, -inward, -inward, inward, -2, 6, -1, 0) : near;
  near = inward ? carrier * oneSided<T>(w, k, inward, 0, inward, 18, -9, 2, 0) : near + near;
  const zero = all<T>(0);
  return ifBelow<T>(low ? -get<T>(c, k) : get<T>(c, k), zero, near, zero);
}

function bend<T>(
  w: Field,
  k: i32,
  low: i32,
  high: i32,
  farLow: i32,
  farHigh: i32,
  wide: bool,
  inward: i32,
  fourth: bool,
): T {
  const near = second<T>(w, k, low, high);
  if (wide && fourth) return near + all<T>(1.0 / 3) * (near - all<T>(0.25) * second<T>(w, k, farLow, farHigh));
  if (!inward) return low && high ? near : near + near;
  if (low && high) return all<T>(1.0 / 12) * oneSided<T>(w, k, -inward, -inward, inward, 11, 6, 4, -1);
  return all<T>(1.0 / 12) * oneSided<T>(w, k, inward, 0, inward, -8, 42, -24, 5);
}

/** The larger of the jumps to two neighbours. */
function jump<T>(w: Field, k: i32, low: i32, high: i32): T {
  return larger<T>(absolute<T>(get<T>(w, k + high) - get<T>(w, k)), absolute<T>(get<T>(w, k + low) - get<T>(w, k)));
}

/** Points `from` to `to` of row j of w. They share the offsets of their neighbours. Fronts are added afterwards. */
// biome-ignore format: one line for each kind of argument
function run<T>(
  j: i32, from: i32, to: i32, u: Field, v: Field, w: Field, source: Field, previous: Field, result: Field,
  nx: i32, ny: i32, perX: f64, perY: f64, wallsX: i32, wallsY: i32, open: i32,
  gamma: f64, zeta: f64, span: f64, viscosity: f64, holding: f64, drag: f64, inside: bool,
  matched: bool, matching: f64, fourth: bool, recall: bool, keep: bool,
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
  const farEast = offset(from, 2, nx, 0);
  const wideX = matched && (!wallsX || (from > 1 && from < nx - 2));
  const farSouth = offset(j, -2, ny, 0) * nx;
  const farNorth = offset(j, 2, ny, 0) * nx;
  const wideY = matched && ny > 1 && (!wallsY || (j > 1 && j < ny - 2));
  const inX = fourth && wallsX && !wideX ? (from < 2 ? 1 : -1) : 0;
  const inY = fourth && wallsY && !wideY ? (j < 2 ? nx : -nx) : 0;
  let steepest = all<T>(0);
  for (let k = j * nx + from; k < j * nx + to; k += lanes<T>()) {
    steepest = larger<T>(steepest, larger<T>(all<T>(perY) * jump<T>(w, k, west, east), all<T>(perX) * jump<T>(w, k, south, north)));
    let force =
      all<T>(-perX / 6) * advection<T>(u, w, k, west, east, farWest, farEast, wideX, inX, matching) -
      all<T>(perY / 6) * advection<T>(v, w, k, south, north, farSouth, farNorth, wideY, inY, matching);
    if (source) force += get<T>(source, k);
    const diffusion =
      all<T>(viscosity * perX * perX) * bend<T>(w, k, west, east, farWest, farEast, wideX, inX, fourth) +
      all<T>(viscosity * perY * perY) * bend<T>(w, k, south, north, farSouth, farNorth, wideY, inY, fourth);
    put<T>(result, k, stage<T>(
      previous, k, get<T>(w, k), force, diffusion, all<T>(0),
      all<T>(gamma), all<T>(zeta), all<T>(span), drag, inside, recall, keep,
    ));
  }
  const largest = isVector<T>() ? max(lowLane(steepest as Pair), highLane(steepest as Pair)) : (steepest as f64);
  if (largest > PECLET * holding * perX * perY) {
    addFronts(j, from, to, u, v, w, keep ? previous : 0, result, nx, ny, perX, perY, wallsX, wallsY, gamma, holding);
  }
}

/** Adds the viscosity of fronts to a stage of those points, and to `previous` if that is given. @noinline */
// biome-ignore format: one line for each kind of argument
function addFronts(
  j: i32, from: i32, to: i32, u: Field, v: Field, w: Field, previous: Field, result: Field,
  nx: i32, ny: i32, perX: f64, perY: f64, wallsX: i32, wallsY: i32, gamma: f64, holding: f64,
): void {
  const south = offset(j, -1, ny, wallsY) * nx;
  const north = offset(j, 1, ny, wallsY) * nx;
  for (let i = from, k = j * nx + from; i < to; i++, k++) {
    const alongX = jump<f64>(w, k, offset(i, -1, nx, wallsX), offset(i, 1, nx, wallsX));
    if (!(larger<f64>(perY * alongX, perX * jump<f64>(w, k, south, north)) > PECLET * holding * perX * perY)) continue;
    const term =
      perX * frontViscosity(w, u, k, i, nx, 1, wallsX, holding * perX) +
      perY * frontViscosity(w, v, k, j, ny, nx, wallsY, holding * perY);
    put<f64>(result, k, get<f64>(result, k) + gamma * term);
    if (previous) put<f64>(previous, k, get<f64>(previous, k) + term);
  }
}

/** An item is a row. */
// biome-ignore format: one line for each kind of argument
export function tendency(
  first: i32, end: i32, u: Field, v: Field, sourceU: Field, sourceV: Field, previous: Field, previousV: Field, resultU: Field, resultV: Field,
  nx: i32, ny: i32, perX: f64, perY: f64, PERIODIC_X: bool, PERIODIC_Y: bool, OPEN: i32,
  gamma: f64, zeta: f64, span: f64, viscosity: f64, holding: f64, drag: f64, inside: f64,
  MATCHED: bool, matching: f64, FOURTH: bool, RECALL: bool, KEEP: bool,
): void {
  const wx = i32(!PERIODIC_X);
  const wy = i32(!PERIODIC_Y);
  const margin = MATCHED ? 2 : 1;
  for (let j = first; j < end; j++) {
    const isInner = ny > 2 && (PERIODIC_Y || (j >= margin && j < ny - margin));
    for (let i = 0, to = 0; i < nx; i = to) {
      const isInterior = isInner && i === margin && i < nx - margin;
      to = isInterior ? nx - margin : endOfRun(i, nx, margin);
      if (isInterior) {
        const steepest = interior(j, i, to, u, v, sourceU, sourceV, previous, previousV, resultU, resultV, nx, ny, perX, perY,
          gamma, zeta, span, viscosity, drag, inside !== 0, MATCHED, matching / 3, FOURTH, RECALL, KEEP);
        if (!(steepest > PECLET * holding * perX * perY)) continue;
      }
      for (let isV = 0; isV < 2; isV++) {
        const w = isV ? v : u;
        const source = isV ? sourceV : sourceU;
        const result = isV ? resultV : resultU;
        const own = isV ? previousV : previous;
        if (isInterior) addFronts(j, i, to, u, v, w, KEEP ? own : 0, result, nx, ny, perX, perY, wx, wy, gamma, holding);
        else if (to - i > 1) run<Pair>(j, i, to, u, v, w, source, own, result, nx, ny, perX, perY, wx, wy, OPEN,
          gamma, zeta, span, viscosity, holding, drag, inside !== 0, MATCHED, matching / 3, FOURTH, RECALL, KEEP);
        else run<f64>(j, i, to, u, v, w, source, own, result, nx, ny, perX, perY, wx, wy, OPEN,
          gamma, zeta, span, viscosity, holding, drag, inside !== 0, MATCHED, matching / 3, FOURTH, RECALL, KEEP);
      }
    }
  }
}

/** An item is a band of rows. */
// biome-ignore format: one line for each kind of argument
export function summary(
  first: i32, end: i32, u: Field, v: Field, weights: Field, partials: Field, nx: i32, ny: i32, perX: f64, perY: f64,
  PERIODIC_X: bool, PERIODIC_Y: bool, viscosity: f64,
): void {
  for (let k = 4 * nx * first; k < 4 * nx * end; k += 2) put<Pair>(partials, k, all<Pair>(0));
  for (let j = first * BAND; j < min(end * BAND, ny); j++) {
    summariseRow(j, u, v, weights, at(partials, 4 * nx * (j / BAND)), nx, ny, i32(!PERIODIC_X), i32(!PERIODIC_Y), perX, perY, viscosity);
  }
}
