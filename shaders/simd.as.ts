// What all forms share. T is f64 for one value, or Pair for two neighbours; + - * / work on both, with the same
// rounding. So a formula is written once, as a function of T, for the pairs of a row and for its odd last point.

/** The address of a field's first value, or 0 if the field is not bound. */
export type Field = usize;
export type Pair = v128;

/** Rows in a band of a reduction, as in src/kernels/reduce.ts. */
export const BAND: i32 = 32;

/** The part of a field that starts at its value k. */
export function at(field: Field, k: i32): Field {
  return field + ((k as usize) << 3);
}

/** field[k], and for a Pair field[k + 1] too. */
export function get<T>(field: Field, k: i32): T {
  return load<T>(at(field, k));
}

export function put<T>(field: Field, k: i32, value: T): void {
  store<T>(at(field, k), value);
}

/**
 * Has `value` computed here, by storing it in field[k], which the caller overwrites later. V8 otherwise does all the loads
 * of a long formula first, and runs out of registers.
 */
export function settle<T>(field: Field, k: i32, value: T): T {
  put<T>(field, k, value);
  return value;
}

/** `value` in every lane. */
export function all<T>(value: f64): T {
  if (isVector<T>()) return f64x2.splat(value) as T;
  return value as T;
}

/** field[k] in every lane. */
export function spread<T>(field: Field, k: i32): T {
  if (isVector<T>()) return v128.load64_splat(at(field, k)) as T;
  return load<T>(at(field, k));
}

/** field[k], and for a Pair field[k + stride] too. */
export function gather<T>(field: Field, k: i32, stride: i32): T {
  if (isVector<T>()) return v128.load64_lane(at(field, k + stride), v128.load64_zero(at(field, k)), 1) as T;
  return load<T>(at(field, k));
}

export function scatter<T>(field: Field, k: i32, stride: i32, value: T): void {
  if (isVector<T>()) {
    v128.store64_lane(at(field, k), value as Pair, 0);
    v128.store64_lane(at(field, k + stride), value as Pair, 1);
  } else put<T>(field, k, value);
}

export function pair(first: f64, second: f64): Pair {
  return f64x2.replace_lane(f64x2.splat(first), 1, second);
}

export function low(value: Pair): f64 {
  return f64x2.extract_lane(value, 0);
}

export function high(value: Pair): f64 {
  return f64x2.extract_lane(value, 1);
}

/** The first lanes of a and b. With `highs`, it transposes a block of 2 × 2. */
export function lows(a: Pair, b: Pair): Pair {
  return v128.shuffle<f64>(a, b, 0, 2);
}

export function highs(a: Pair, b: Pair): Pair {
  return v128.shuffle<f64>(a, b, 1, 3);
}

export function swapped(value: Pair): Pair {
  return v128.shuffle<f64>(value, value, 1, 0);
}

export function absolute<T>(value: T): T {
  if (isVector<T>()) return f64x2.abs(value as Pair) as T;
  return abs<f64>(value as f64) as T;
}

/** a < b ? b : a, so a NaN in b is dropped. */
export function larger<T>(a: T, b: T): T {
  if (isVector<T>()) return f64x2.pmax(a as Pair, b as Pair) as T;
  return (a as f64) < (b as f64) ? b : a;
}

/** b < a ? b : a, so a NaN in b is dropped. */
export function smaller<T>(a: T, b: T): T {
  if (isVector<T>()) return f64x2.pmin(a as Pair, b as Pair) as T;
  return (b as f64) < (a as f64) ? b : a;
}

/** a < b ? yes : no, lane by lane. */
export function ifBelow<T>(a: T, b: T, yes: T, no: T): T {
  if (isVector<T>()) return v128.bitselect(yes as Pair, no as Pair, f64x2.lt(a as Pair, b as Pair)) as T;
  return (a as f64) < (b as f64) ? yes : no;
}

/** |value|, or HUGE of src/kernels/reduce.ts if that is larger or not a number. */
export function magnitude<T>(value: T): T {
  return smaller<T>(all<T>(1e18), absolute<T>(value));
}
