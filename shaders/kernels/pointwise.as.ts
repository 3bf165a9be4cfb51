// An item is a point.
import { all, type Field, get, type Pair, put } from "../simd.as";

function combineAt<T>(k: i32, x: Field, y: Field, result: Field, a: T, b: T, c: T, accumulate: bool): void {
  let sum = a * get<T>(x, k);
  if (y) sum += b * get<T>(y, k);
  if (accumulate) sum += c * get<T>(result, k);
  put<T>(result, k, sum);
}

/** result = a x + b y + c result. */
export function combine(
  first: i32,
  end: i32,
  x: Field,
  y: Field,
  result: Field,
  a: f64,
  b: f64,
  c: f64,
  accumulate: bool,
): void {
  const aa = all<Pair>(a);
  const bb = all<Pair>(b);
  const cc = all<Pair>(c);
  let k = first;
  for (; k + 1 < end; k += 2) combineAt<Pair>(k, x, y, result, aa, bb, cc, accumulate);
  if (k < end) combineAt<f64>(k, x, y, result, a, b, c, accumulate);
}

/** result = value. */
export function fill(first: i32, end: i32, result: Field, value: f64): void {
  const both = all<Pair>(value);
  let k = first;
  for (; k + 1 < end; k += 2) put<Pair>(result, k, both);
  if (k < end) put<f64>(result, k, value);
}
