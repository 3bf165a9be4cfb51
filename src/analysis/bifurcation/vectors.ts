export type Vector = Float64Array;

export function dot(a: Vector, b: Vector): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export function lengthOf(a: Vector): number {
  return Math.sqrt(dot(a, a));
}

/** a + factor b. */
export function moved(a: Vector, factor: number, b: Vector): Vector {
  return a.map((value, i) => value + factor * b[i]);
}

export function scaled(a: Vector, factor: number): Vector {
  return a.map((value) => factor * value);
}

export function unit(a: Vector): Vector {
  return scaled(a, 1 / lengthOf(a));
}

export function distance(a: Vector, b: Vector): number {
  return lengthOf(moved(a, -1, b));
}

/** A vector of `length` zeros, but for `values` at `indices`. */
export function scatter(length: number, indices: readonly number[], values: ArrayLike<number>): Vector {
  const result = new Float64Array(length);
  for (const [k, index] of indices.entries()) result[index] = values[k];
  return result;
}
