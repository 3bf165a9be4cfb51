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

/** y = pivot x − near y1 − far y2, with the two rows before it in y1 and y2. Only five bands are `wide`. */
// biome-ignore format: one line for each kind of argument
function down<T>(
  line: i32, y: Field, y1: Field, y2: Field, x: Field, pivot: T, near: T, far: T, pitch: i32, wide: bool, turned: bool,
): void {
  let value = pivot * take<T>(x, line, pitch, turned);
  if (wide) value -= far * get<T>(y2, line);
  put<T>(y, line, value - near * get<T>(y1, line));
}

/** y −= near y1 + far y2, with the two rows after it in y1 and y2. */
// biome-ignore format: one line for each kind of argument
function up<T>(
  line: i32, y: Field, y1: Field, y2: Field, x: Field, sum: Field, near: T, far: T, pitch: i32, wide: bool, turned: bool,
): void {
  let value = get<T>(y, line);
  if (wide) value -= far * get<T>(y2, line);
  value -= near * get<T>(y1, line);
  put<T>(y, line, value);
  deliver<T>(line, value, x, sum, pitch, turned);
}

/** `f` is the inverse pivot's place. Lines that share it go eight at a time, with their factors in registers. */
// biome-ignore format: one line for each kind of argument
export function downRow(
  count: i32, y: Field, y1: Field, y2: Field, x: Field, f: Field, apart: i32, pitch: i32, wide: bool, turned: bool,
): void {
  let line = 0;
  if (apart === 0) {
    const pivot = spread<Pair>(f, 0);
    const near = spread<Pair>(f, -1);
    const far = wide ? spread<Pair>(f, -2) : near;
    for (; line + BUNDLE <= count; line += BUNDLE) {
      const to = at(y, line);
      const last = at(y1, line);
      const earlier = at(y2, line);
      const from = turned ? x : at(x, line);
      down<Pair>(0, to, last, earlier, from, pivot, near, far, pitch, wide, turned);
      down<Pair>(2, to, last, earlier, from, pivot, near, far, pitch, wide, turned);
      down<Pair>(4, to, last, earlier, from, pivot, near, far, pitch, wide, turned);
      down<Pair>(6, to, last, earlier, from, pivot, near, far, pitch, wide, turned);
      if (turned) return;
    }
  }
  for (; line + 1 < count; line += 2) down<Pair>(line, y, y1, y2, x,
    factor<Pair>(f, 0, line, apart), factor<Pair>(f, -1, line, apart), factor<Pair>(f, -1 - i32(wide), line, apart), pitch, wide, turned);
  if (line < count) down<f64>(line, y, y1, y2, x,
    factor<f64>(f, 0, line, apart), factor<f64>(f, -1, line, apart), factor<f64>(f, -1 - i32(wide), line, apart), pitch, wide, turned);
}

// biome-ignore format: one line for each kind of argument
export function upRow(
  count: i32, y: Field, y1: Field, y2: Field, x: Field, sum: Field, f: Field, apart: i32, pitch: i32, wide: bool, turned: bool,
): void {
  let line = 0;
  if (apart === 0) {
    const near = spread<Pair>(f, 1);
    const far = wide ? spread<Pair>(f, 2) : near;
    for (; line + BUNDLE <= count; line += BUNDLE) {
      const to = at(y, line);
      const next = at(y1, line);
      const later = at(y2, line);
      const total = sum ? at(sum, line) : 0;
      up<Pair>(0, to, next, later, x, total, near, far, pitch, wide, turned);
      up<Pair>(2, to, next, later, x, total, near, far, pitch, wide, turned);
      up<Pair>(4, to, next, later, x, total, near, far, pitch, wide, turned);
      up<Pair>(6, to, next, later, x, total, near, far, pitch, wide, turned);
      if (turned) return;
    }
  }
  for (; line + 1 < count; line += 2) up<Pair>(line, y, y1, y2, x, sum,
    factor<Pair>(f, 1, line, apart), factor<Pair>(f, 1 + i32(wide), line, apart), pitch, wide, turned);
  if (line < count) up<f64>(line, y, y1, y2, x, sum,
    factor<f64>(f, 1, line, apart), factor<f64>(f, 1 + i32(wide), line, apart), pitch, wide, turned);
}

/** to −= f from, along a row. */
export function couple(count: i32, to: Field, from: Field, f: Field, apart: i32): void {
  let k = 0;
  for (; k + 1 < count; k += 2) put<Pair>(to, k, get<Pair>(to, k) - factor<Pair>(f, 0, k, apart) * get<Pair>(from, k));
  if (k < count) put<f64>(to, k, get<f64>(to, k) - factor<f64>(f, 0, k, apart) * get<f64>(from, k));
}
