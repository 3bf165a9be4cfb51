// An item is a point, unless its form says otherwise.
import { all, at, BAND, type Field, get, larger, magnitude, type Pair, pair, put } from "../../simd.as";

function fluxesAt<T>(k: i32, values: Field, count: i32, layers: i32): void {
  const u = get<T>(values, k);
  const v = get<T>(values, count + k);
  put<T>(values, k, all<T>(0.5) * (u * u - v * v));
  put<T>(values, count + k, u * v);
  for (let l = layers - 1; l >= 2; l--) {
    const scalar = get<T>(values, l * count + k);
    put<T>(values, (2 * l - 2) * count + k, u * scalar);
    put<T>(values, (2 * l - 1) * count + k, v * scalar);
  }
}

export function fluxes(first: i32, end: i32, values: Field, count: i32, layers: i32): void {
  let k = first;
  for (; k + 1 < end; k += 2) fluxesAt<Pair>(k, values, count, layers);
  if (k < end) fluxesAt<f64>(k, values, count, layers);
}

function advectionAt<T>(k: i32, values: Field, count: i32, layers: i32, scale: f64): void {
  const u = all<T>(scale) * get<T>(values, k);
  const v = all<T>(scale) * get<T>(values, 3 * count + k);
  for (let l = 0; l < layers; l++) {
    const slopes = at(values, (3 * l + 1) * count + k);
    put<T>(values, l * count + k, u * get<T>(slopes, 0) + v * get<T>(slopes, count));
  }
}

export function advection(first: i32, end: i32, values: Field, count: i32, layers: i32, scale: f64): void {
  let k = first;
  for (; k + 1 < end; k += 2) advectionAt<Pair>(k, values, count, layers, scale);
  if (k < end) advectionAt<f64>(k, values, count, layers, scale);
}

/** An item is a row. */
export function block(
  first: i32,
  end: i32,
  source: Field,
  result: Field,
  width: i32,
  start: i32,
  fromPitch: i32,
  to: i32,
  toPitch: i32,
): void {
  for (let j = first; j < end; j++) {
    const row = at(source, start + j * fromPitch);
    const target = at(result, to + j * toPitch);
    let i = 0;
    for (; i + 1 < width; i += 2) put<Pair>(target, i, get<Pair>(row, i));
    if (i < width) put<f64>(target, i, get<f64>(row, i));
  }
}

/** An item is a band of rows. */
export function speeds(
  first: i32,
  end: i32,
  u: Field,
  v: Field,
  partials: Field,
  nx: i32,
  ny: i32,
  perX: f64,
  perY: f64,
): void {
  for (let band = first; band < end; band++) {
    const totals = at(partials, 4 * band * nx);
    for (let k = 0; k < 4 * nx; k++) put<f64>(totals, k, 0);
    for (let j = band * BAND; j < min(band * BAND + BAND, ny); j++) {
      for (let i = 0; i < nx; i++) {
        const a = get<f64>(u, j * nx + i);
        const b = get<f64>(v, j * nx + i);
        const rate = abs(a) * perX + abs(b) * perY;
        const sizes = larger<Pair>(magnitude<Pair>(pair(rate, a)), magnitude<Pair>(pair(0, b)));
        put<Pair>(totals, 4 * i, get<Pair>(totals, 4 * i) + pair(a, b) * pair(a, b));
        put<Pair>(totals, 4 * i + 2, larger<Pair>(get<Pair>(totals, 4 * i + 2), sizes));
      }
    }
  }
}
