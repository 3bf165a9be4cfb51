// A row of Burgers' reduction; src/flow/burgers/kernels.ts describes it.
import { absolute, all, at, type Field, get, highs, larger, lows, magnitude, type Pair, put } from "../../simd.as";
import { offset } from "../stage.as";
import { PECLET, unheldJump } from "./fronts.as";

/** The larger jump of w to the east and to the north, each over the spacing across it. */
function steepness(w: Field, i: i32, east: i32, north: i32, perX: Pair, perY: Pair): Pair {
  const here = get<Pair>(w, i);
  return larger<Pair>(
    perY * absolute<Pair>(get<Pair>(w, i + east) - here),
    perX * absolute<Pair>(get<Pair>(w, i + north) - here),
  );
}

// biome-ignore format: one line for each kind of argument
/** The squares of the jumps at point (i, j) that viscosity does not hold. */
function unheld(w: Field, i: i32, j: i32, nx: i32, ny: i32, wx: i32, wy: i32, perX: f64, perY: f64, viscosity: f64): f64 {
  const x = unheldJump(w, j * nx + i, i, nx, 1, wx, 0, viscosity * perX);
  const y = unheldJump(w, j * nx + i, j, ny, nx, wy, 0, viscosity * perY);
  return perX * x * x + perY * y * y;
}

function addTo(partial: Field, sums: Pair, maxima: Pair): void {
  put<Pair>(partial, 0, get<Pair>(partial, 0) + sums);
  put<Pair>(partial, 2, larger<Pair>(get<Pair>(partial, 2), maxima));
}

/** Adds row j to the partial results of its columns. A single point is the first of a pair, whose second is dropped. */
// biome-ignore format: one line for each kind of argument
export function summariseRow(
  j: i32, u: Field, v: Field, weights: Field, partials: Field,
  nx: i32, ny: i32, wx: i32, wy: i32, perX: f64, perY: f64, viscosity: f64,
): void {
  const rowU = at(u, j * nx);
  const rowV = at(v, j * nx);
  const north = offset(j, 1, ny, wy) * nx;
  const ofRow = get<f64>(weights, nx + j);
  const zero = all<Pair>(0);
  const alongX = all<Pair>(perX);
  const alongY = all<Pair>(perY);
  const limit = all<Pair>(PECLET * viscosity * perX * perY);
  for (let i = 0; i < nx; ) {
    const isPair = i + 2 < nx;
    const next = i + 1 + i32(isPair);
    const east = isPair ? 1 : offset(i, 1, nx, wx);
    const a = magnitude<Pair>(get<Pair>(rowU, i));
    const b = magnitude<Pair>(get<Pair>(rowV, i));
    const energy = get<Pair>(weights, i) * all<Pair>(ofRow) * (a * a + b * b);
    const rate = a * alongX + b * alongY;
    addTo(at(partials, 4 * i), lows(energy, zero), lows(rate, larger<Pair>(a, b)));
    if (isPair) addTo(at(partials, 4 * i + 4), highs(energy, zero), highs(rate, larger<Pair>(a, b)));
    const ofU = steepness(rowU, i, east, north, alongX, alongY);
    const ofV = steepness(rowV, i, east, north, alongX, alongY);
    if (!v128.any_true(f64x2.gt(larger<Pair>(ofU, ofV), limit))) i = next;
    for (; i < next; i++) {
      const squares = unheld(u, i, j, nx, ny, wx, wy, perX, perY, viscosity) + unheld(v, i, j, nx, ny, wx, wy, perX, perY, viscosity);
      put<f64>(partials, 4 * i + 1, get<f64>(partials, 4 * i + 1) + get<f64>(weights, i) * ofRow * squares);
    }
  }
}
