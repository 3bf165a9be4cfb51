// Order 4's term for the mean of a product over a face, along a row of faces.
import { all, at, type Field, get, type Pair, put } from "../../simd.as";

/** Adds h² / 12 ∂u ∂c, from the velocity and the cells on both sides of the face, one row before it and one after. */
function product<T>(
  i: i32,
  flux: Field,
  toFace: T,
  wBefore: Field,
  wAfter: Field,
  lowBefore: Field,
  highBefore: Field,
  lowAfter: Field,
  highAfter: Field,
): void {
  const rise = get<T>(lowAfter, i) + get<T>(highAfter, i) - (get<T>(lowBefore, i) + get<T>(highBefore, i));
  const shear = get<T>(wAfter, i) - get<T>(wBefore, i);
  put<T>(flux, i, get<T>(flux, i) + toFace * toFace * all<T>(1.0 / 6.0) * shear * rise);
}

/** @noinline */
export function productsX(
  count: i32,
  flux: Field,
  toFace: f64,
  wBefore: Field,
  wAfter: Field,
  before: Field,
  after: Field,
): void {
  let i = 0;
  for (; i + 1 < count; i += 2)
    product<Pair>(i, flux, all<Pair>(toFace), wBefore, wAfter, at(before, -1), before, at(after, -1), after);
  if (i < count) product<f64>(i, flux, toFace, wBefore, wAfter, at(before, -1), before, at(after, -1), after);
}

/** @noinline */
export function productsY(count: i32, flux: Field, toFace: Field, w: Field, low: Field, high: Field): void {
  let i = 0;
  for (; i + 1 < count; i += 2)
    product<Pair>(
      i,
      flux,
      get<Pair>(toFace, i),
      at(w, -1),
      at(w, 1),
      at(low, -1),
      at(high, -1),
      at(low, 1),
      at(high, 1),
    );
  if (i < count)
    product<f64>(i, flux, get<f64>(toFace, i), at(w, -1), at(w, 1), at(low, -1), at(high, -1), at(low, 1), at(high, 1));
}
