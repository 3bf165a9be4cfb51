// The steps of sweep.as.ts, on one row: point i of `count` lines. `turned` says that the lines lie along x, so that
// their row is a copy, and its values lie `pitch` apart in the field.
import { at, type Field, gather, get, type Pair, put, scatter, spread } from "../simd.as";

export const BUNDLE = 8;

/** Entry k of the records at `f`, for the lines from `line` on. Their records lie `apart`, which is 0 if they share one. */
function factor<T>(f: Field, k: i32, line: i32, apart: i32): T {
  return apart === 0 ? spread<T>(f, k) : gather<T>(f, k + line * apart, apart);
}

/** Point i of lines that lie `pitch` apart. */
function take<T>(x: Field, line: i32, pitch: i32, turned: bool): T {
  return turned ? gather<T>(x, line * pitch, pitch) : get<T>(x, line);
}

function give<T>(x: Field, line: i32, pitch: i32, turned: bool, value: T): void {
  if (turned) scatter<T>(x, line * pitch, pitch, value);
  else put<T>(x, line, value);
}

/** Where a solved value goes besides its row: back to a line along x, and into the sum. */
export function deliver<T>(line: i32, value: T, x: Field, sum: Field, pitch: i32, turned: bool): void {
  if (turned) give<T>(x, line, pitch, true, value);
  if (sum) give<T>(sum, line, pitch, turned, take<T>(sum, line, pitch, turned) + value);
}

/** y = (x − L y) / pivot, with the two rows before it in y1 and y2. `f` is the inverse pivot's place. */
function down<T>(
  line: i32,
  y: Field,
  y1: Field,
  y2: Field,
  x: Field,
  f: Field,
  apart: i32,
  pitch: i32,
  turned: bool,
): void {
  let value =
    factor<T>(f, 0, line, apart) * take<T>(x, line, pitch, turned) - factor<T>(f, -1, line, apart) * get<T>(y1, line);
  if (y2) value -= factor<T>(f, -2, line, apart) * get<T>(y2, line);
  put<T>(y, line, value);
}

/** y −= U y, with the two rows after it in y1 and y2. */
function up<T>(
  line: i32,
  y: Field,
  y1: Field,
  y2: Field,
  x: Field,
  sum: Field,
  f: Field,
  apart: i32,
  pitch: i32,
  turned: bool,
): void {
  let value = get<T>(y, line) - factor<T>(f, 1, line, apart) * get<T>(y1, line);
  if (y2) value -= factor<T>(f, 2, line, apart) * get<T>(y2, line);
  put<T>(y, line, value);
  deliver<T>(line, value, x, sum, pitch, turned);
}

/** `down` for two lines of one tridiagonal matrix, whose factors stay in registers. */
function downShared(
  line: i32,
  y: Field,
  y1: Field,
  x: Field,
  pivot: Pair,
  lower: Pair,
  pitch: i32,
  turned: bool,
): void {
  put<Pair>(y, line, pivot * take<Pair>(x, line, pitch, turned) - lower * get<Pair>(y1, line));
}

function upShared(line: i32, y: Field, y1: Field, x: Field, sum: Field, upper: Pair, pitch: i32, turned: bool): void {
  const value = get<Pair>(y, line) - upper * get<Pair>(y1, line);
  put<Pair>(y, line, value);
  deliver<Pair>(line, value, x, sum, pitch, turned);
}

export function downRow(
  count: i32,
  y: Field,
  y1: Field,
  y2: Field,
  x: Field,
  f: Field,
  apart: i32,
  pitch: i32,
  turned: bool,
): void {
  let line = 0;
  if (apart === 0 && !y2) {
    const pivot = spread<Pair>(f, 0);
    const lower = spread<Pair>(f, -1);
    for (; line + BUNDLE <= count; line += BUNDLE) {
      const to = at(y, line);
      const before = at(y1, line);
      const from = turned ? x : at(x, line);
      downShared(0, to, before, from, pivot, lower, pitch, turned);
      downShared(2, to, before, from, pivot, lower, pitch, turned);
      downShared(4, to, before, from, pivot, lower, pitch, turned);
      downShared(6, to, before, from, pivot, lower, pitch, turned);
      if (turned) return;
    }
  }
  for (; line + 1 < count; line += 2) down<Pair>(line, y, y1, y2, x, f, apart, pitch, turned);
  if (line < count) down<f64>(line, y, y1, y2, x, f, apart, pitch, turned);
}

export function upRow(
  count: i32,
  y: Field,
  y1: Field,
  y2: Field,
  x: Field,
  sum: Field,
  f: Field,
  apart: i32,
  pitch: i32,
  turned: bool,
): void {
  let line = 0;
  if (apart === 0 && !y2) {
    const upper = spread<Pair>(f, 1);
    for (; line + BUNDLE <= count; line += BUNDLE) {
      const to = at(y, line);
      const after = at(y1, line);
      const total = sum ? at(sum, line) : 0;
      upShared(0, to, after, x, total, upper, pitch, turned);
      upShared(2, to, after, x, total, upper, pitch, turned);
      upShared(4, to, after, x, total, upper, pitch, turned);
      upShared(6, to, after, x, total, upper, pitch, turned);
      if (turned) return;
    }
  }
  for (; line + 1 < count; line += 2) up<Pair>(line, y, y1, y2, x, sum, f, apart, pitch, turned);
  if (line < count) up<f64>(line, y, y1, y2, x, sum, f, apart, pitch, turned);
}

/** to −= f from, along a row. */
export function couple(count: i32, to: Field, from: Field, f: Field, apart: i32): void {
  let k = 0;
  for (; k + 1 < count; k += 2) put<Pair>(to, k, get<Pair>(to, k) - factor<Pair>(f, 0, k, apart) * get<Pair>(from, k));
  if (k < count) put<f64>(to, k, get<f64>(to, k) - factor<f64>(f, 0, k, apart) * get<f64>(from, k));
}
