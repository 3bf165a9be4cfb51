// result (+)= scale Σ weight[k] values[first + k]. A row of the table holds `first` and then TAPS weights.
import { all, at, type Field, gather, get, type Pair, put, scatter, spread } from "../simd.as";

/** Rows to an item along x. The record has the same number. */
const BUNDLE = 8;

function finish<T>(result: Field, k: i32, sum: T, scale: T, ADD: bool): void {
  put<T>(result, k, ADD ? scale * sum + get<T>(result, k) : scale * sum);
}

/** `taps` holds pairs of a weight and the place of the row that it multiplies. */
function mapRow(result: Field, values: Field, taps: Field, count: i32, nx: i32, scale: f64, ADD: bool): void {
  const scales = all<Pair>(scale);
  let i = 0;
  for (; i + 8 <= nx; i += 8) {
    let a = all<Pair>(0);
    let b = a;
    let c = a;
    let d = a;
    for (let tap = taps; tap < at(taps, 2 * count); tap = at(tap, 2)) {
      const weight = spread<Pair>(tap, 0);
      const from = at(values, get<i32>(tap, 1) + i);
      a += weight * get<Pair>(from, 0);
      b += weight * get<Pair>(from, 2);
      c += weight * get<Pair>(from, 4);
      d += weight * get<Pair>(from, 6);
    }
    const to = at(result, i);
    finish<Pair>(to, 0, a, scales, ADD);
    finish<Pair>(to, 2, b, scales, ADD);
    finish<Pair>(to, 4, c, scales, ADD);
    finish<Pair>(to, 6, d, scales, ADD);
  }
  for (; i < nx; i++) {
    let sum: f64 = 0;
    for (let k = 0; k < count; k++) sum += get<f64>(taps, 2 * k) * get<f64>(values, get<i32>(taps, 2 * k + 1) + i);
    finish<f64>(result, i, sum, scale, ADD);
  }
}

/** An item is a row of the result. */
export function alongY(
  first: i32,
  end: i32,
  table: Field,
  values: Field,
  result: Field,
  values2: Field,
  result2: Field,
  scratch: Field,
  nx: i32,
  columns: i32,
  scale: f64,
  TAPS: i32,
  ADD: bool,
): void {
  for (let j = first; j < end; j++) {
    const row = at(table, j * (TAPS + 1));
    let count = 0;
    for (let k = 0; k < TAPS; k++) {
      const weight = get<f64>(row, 1 + k);
      put<f64>(scratch, 2 * count, weight);
      put<i32>(scratch, 2 * count + 1, (((get<f64>(row, 0) as i32) + k) % columns) * nx);
      if (weight !== 0) count++;
    }
    for (let k = 0; k <= i32(values2 !== 0); k++) {
      mapRow(at(k ? result2 : result, j * nx), k ? values2 : values, scratch, count, nx, scale, ADD);
    }
  }
}

/** Stores the results for the rows j and j + 1 of a bundle, as far as it has them. */
function finishRows(result: Field, j: i32, rows: i32, nx: i32, sum: Pair, scale: Pair, ADD: bool): void {
  if (j >= rows) return;
  const next = j + 1 < rows ? nx : 0;
  scatter<Pair>(result, j * nx, next, ADD ? scale * sum + gather<Pair>(result, j * nx, next) : scale * sum);
}

/** The rows are turned into `turned` first, with their wrap. A short bundle repeats its last row. */
function mapBundle(
  result: Field,
  values: Field,
  table: Field,
  turned: Field,
  rows: i32,
  nx: i32,
  columns: i32,
  scale: f64,
  TAPS: i32,
  ADD: bool,
): void {
  for (let j = 0; j < BUNDLE; j += 2) {
    const from = at(values, min(j, rows - 1) * columns);
    const next = j + 1 < rows ? columns : 0;
    for (let i = 0; i < columns; i++) put<Pair>(turned, BUNDLE * i + j, gather<Pair>(from, i, next));
  }
  for (let k = 0; k < BUNDLE * TAPS; k += 2) put<Pair>(turned, BUNDLE * columns + k, get<Pair>(turned, k));
  const scales = all<Pair>(scale);
  for (let i = 0, row = table; i < nx; i++, row = at(row, TAPS + 1)) {
    let from = at(turned, BUNDLE * (get<f64>(row, 0) as i32));
    let a = all<Pair>(0);
    let b = a;
    let c = a;
    let d = a;
    for (let k = 1; k <= TAPS; k++, from = at(from, BUNDLE)) {
      if (get<i64>(row, k) === 0) continue;
      const weight = spread<Pair>(row, k);
      a += weight * get<Pair>(from, 0);
      b += weight * get<Pair>(from, 2);
      c += weight * get<Pair>(from, 4);
      d += weight * get<Pair>(from, 6);
    }
    const to = at(result, i);
    finishRows(to, 0, rows, nx, a, scales, ADD);
    finishRows(to, 2, rows, nx, b, scales, ADD);
    finishRows(to, 4, rows, nx, c, scales, ADD);
    finishRows(to, 6, rows, nx, d, scales, ADD);
  }
}

/** An item is a bundle of rows, which share each weight. */
export function alongX(
  first: i32,
  end: i32,
  table: Field,
  values: Field,
  result: Field,
  values2: Field,
  result2: Field,
  scratch: Field,
  nx: i32,
  ny: i32,
  columns: i32,
  scale: f64,
  TAPS: i32,
  ADD: bool,
): void {
  for (let j = first * BUNDLE; j < end * BUNDLE; j += BUNDLE) {
    for (let k = 0; k <= i32(values2 !== 0); k++) {
      const to = at(k ? result2 : result, j * nx);
      const from = at(k ? values2 : values, j * columns);
      if (j + BUNDLE <= ny) mapBundle(to, from, table, scratch, BUNDLE, nx, columns, scale, TAPS, ADD);
      else mapBundle(to, from, table, scratch, ny - j, nx, columns, scale, TAPS, ADD);
    }
  }
}
