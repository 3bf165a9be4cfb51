import { InputError } from "../errors.js";
import { lagrangeWeights } from "../math/lagrange.js";
import type { FieldData } from "./grid.js";

const ORDER = 4;

interface Stencil {
  readonly indices: number[];
  readonly weights: number[];
}

/** The points around `at` and their weights: one-sided at the ends, or wrapped where there is a period. */
function stencil(points: Float64Array, period: number, at: number): Stencil {
  const n = points.length;
  const place = period ? at - period * Math.floor((at - points[0]) / period) : at;
  let [below, above] = [0, n];
  while (above - below > 1) {
    const middle = (below + above) >> 1;
    if (points[middle] <= place) below = middle;
    else above = middle;
  }
  const size = Math.min(ORDER, n);
  const first = period ? below - 1 : Math.max(0, Math.min(below - 1, n - size));
  const unwrapped = Array.from({ length: size }, (_, k) => first + k);
  const indices = unwrapped.map((i) => (i + n) % n);
  const coordinates = unwrapped.map((i, k) => points[indices[k]] + period * Math.floor(i / n));
  return { indices, weights: lagrangeWeights(coordinates, place) };
}

/** A field on the points xs × ys, interpolated at fourth order, with x varying fastest. */
export function resample(field: FieldData, xs: ArrayLike<number>, ys: ArrayLike<number>): Float64Array {
  const columns = Array.from(xs, (x) => stencil(field.x, field.period[0], x));
  const result = new Float64Array(xs.length * ys.length);
  for (let j = 0; j < ys.length; j++) {
    const rows = stencil(field.y, field.period[1], ys[j]);
    for (const [m, weight] of rows.weights.entries()) {
      if (weight === 0) continue;
      const start = rows.indices[m] * field.shape[0];
      for (let i = 0; i < columns.length; i++) {
        const { indices, weights } = columns[i];
        let sum = 0;
        for (let k = 0; k < indices.length; k++) sum += weights[k] * field.values[start + indices[k]];
        result[j * columns.length + i] += weight * sum;
      }
    }
  }
  return result;
}

/** Refuses a coordinate that lies more than a spacing beyond points that do not repeat. */
function checkWithin(name: string, at: number, points: Float64Array, period: number): void {
  const last = points.length - 1;
  const [low, high] = [2 * points[0] - points[1], 2 * points[last] - points[last - 1]];
  if (period > 0 || last === 0 ? Number.isFinite(at) : at >= low && at <= high) return;
  throw new InputError(`${name}: ${at} is outside the field, whose points run from ${points[0]} to ${points[last]}.`);
}

/** A field's value at a point of its domain, interpolated at fourth order. */
export function sample(field: FieldData, x: number, y = 0): number {
  checkWithin("x", x, field.x, field.period[0]);
  checkWithin("y", y, field.y, field.period[1]);
  return resample(field, [x], [y])[0];
}

/** The rms and the largest difference between two fields, on the points of the one that has fewer. */
export function distance(a: FieldData, b: FieldData): { rms: number; max: number } {
  const [coarse, fine] = a.values.length <= b.values.length ? [a, b] : [b, a];
  const values = resample(fine, coarse.x, coarse.y);
  let [squares, max] = [0, 0];
  for (let k = 0; k < values.length; k++) {
    const difference = Math.abs(values[k] - coarse.values[k]);
    squares += difference * difference;
    max = Math.max(max, difference);
  }
  return { rms: Math.sqrt(squares / values.length), max };
}
