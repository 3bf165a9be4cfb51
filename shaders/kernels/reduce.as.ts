// Reductions. A partial result is two sums and two maxima (src/kernels/reduce.ts).
import { absolute, all, at, BAND, type Field, get, larger, magnitude, type Pair, put } from "../simd.as";

/** Adds one row's point i to the totals of its column, which lie in three rows of `totals`. */
function addPoint<T>(i: i32, x: Field, y: Field, weight: T, totals: Field, nx: i32, ABSOLUTE: bool): void {
  const d = y ? get<T>(x, i) - get<T>(y, i) : get<T>(x, i);
  const weighted = d * weight;
  put<T>(totals, i, get<T>(totals, i) + weighted * d);
  put<T>(totals, nx + i, get<T>(totals, nx + i) + (ABSOLUTE ? absolute<T>(weighted) : weighted));
  put<T>(totals, 2 * nx + i, larger<T>(get<T>(totals, 2 * nx + i), magnitude<T>(d)));
}

/** An item is a band of rows. */
export function norms(
  first: i32,
  end: i32,
  x: Field,
  y: Field,
  weights: Field,
  partials: Field,
  scratch: Field,
  nx: i32,
  ny: i32,
  ABSOLUTE: bool,
): void {
  for (let band = first; band < end; band++) {
    for (let k = 0; k < 3 * nx; k++) put<f64>(scratch, k, 0);
    for (let j = band * BAND; j < min(band * BAND + BAND, ny); j++) {
      const weight = weights ? get<f64>(weights, nx + j) : 1;
      const both = all<Pair>(weight);
      const rowX = at(x, j * nx);
      const rowY = y ? at(y, j * nx) : 0;
      let i = 0;
      for (; i + 1 < nx; i += 2) addPoint<Pair>(i, rowX, rowY, both, scratch, nx, ABSOLUTE);
      if (i < nx) addPoint<f64>(i, rowX, rowY, weight, scratch, nx, ABSOLUTE);
    }
    for (let i = 0; i < nx; i++) {
      const weight = weights ? get<f64>(weights, i) : 1;
      const to = at(partials, 4 * (band * nx + i));
      put<f64>(to, 0, weight * get<f64>(scratch, i));
      put<f64>(to, 1, (ABSOLUTE ? abs(weight) : weight) * get<f64>(scratch, nx + i));
      put<f64>(to, 2, get<f64>(scratch, 2 * nx + i));
      put<f64>(to, 3, 0);
    }
  }
}

/** Item i folds the partial results i, i + width, i + 2 width and so on. */
export function fold(first: i32, end: i32, partials: Field, folded: Field, count: i32, width: i32, offset: i32): void {
  for (let i = first; i < end; i++) {
    let sums = all<Pair>(0);
    let maxima = sums;
    for (let k = i; k < count; k += width) {
      sums += get<Pair>(partials, 4 * k);
      maxima = f64x2.max(maxima, get<Pair>(partials, 4 * k + 2));
    }
    put<Pair>(folded, 4 * (offset + i), sums);
    put<Pair>(folded, 4 * (offset + i) + 2, maxima);
  }
}
