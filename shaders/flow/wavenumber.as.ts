// The kernel of src/flow/wavenumber.ts. An item is a band of rows.
import { all, BAND, type Field, get, type Pair, pair, put } from "../simd.as";

/** The squares of the fourth and fifth differences. */
function squares(w: Field, k: i32, stride: i32): Pair {
  let sum = pair(1, -1) * all<Pair>(get<f64>(w, k)) + pair(-4, 5) * all<Pair>(get<f64>(w, k + stride));
  sum += pair(6, -10) * all<Pair>(get<f64>(w, k + 2 * stride)) + pair(-4, 10) * all<Pair>(get<f64>(w, k + 3 * stride));
  sum += pair(1, -5) * all<Pair>(get<f64>(w, k + 4 * stride)) + pair(0, 1) * all<Pair>(get<f64>(w, k + 5 * stride));
  return sum * sum;
}

export function differences(first: i32, end: i32, w: Field, partials: Field, nx: i32, ny: i32): void {
  for (let k = 4 * nx * first; k < 4 * nx * end; k += 2) put<Pair>(partials, k, all<Pair>(0));
  const last = min(end * BAND, ny);
  for (let j = first * BAND; j < last; j++) {
    for (let i = 0, k = 4 * nx * (j / BAND); i < nx; i++, k += 4) {
      let sum = get<Pair>(partials, k);
      if (i > 0 && i + 6 < nx) sum += squares(w, j * nx + i, 1);
      if (j > 0 && j + 6 < ny) sum += squares(w, j * nx + i, nx);
      put<Pair>(partials, k, sum);
    }
  }
}
