import { InputError } from "../errors.js";
import type { FieldData } from "./grid.js";
import { Stencil } from "./stencils.js";

/** `sample` allocates nothing, since it is called for millions of points. */
const [ALONG_X, ALONG_Y] = [new Stencil(), new Stencil()];

/** Sets a stencil for a place on one of a field's axes. Each scheme gets an interpolation of higher order than its own. */
function locate(stencil: Stencil, field: FieldData, axis: 0 | 1, at: number): Stencil {
  const points = axis === 0 ? field.x : field.y;
  const period = field.period[axis];
  if (field.order === "spectral") return stencil.fourier(points, period, at);
  return stencil.polynomial(points, period, at, field.order === 4 ? 6 : 4);
}

/** A field of a case, marked with the order of the scheme that made it. Only flows differ in how they are interpolated. */
export function withOrder(
  field: FieldData,
  { equation, space }: { readonly equation: string; readonly space?: { readonly order?: number | string } },
): FieldData {
  const order = equation === "burgers" || equation === "navier-stokes" ? space?.order : undefined;
  return order === 4 || order === "spectral" ? { ...field, order } : field;
}

/** A field on the points xs × ys, with x varying fastest. */
export function resample(field: FieldData, xs: ArrayLike<number>, ys: ArrayLike<number>): Float64Array {
  const { values, shape } = field;
  const columns = Array.from(xs, (x) => {
    const { size, indices, weights } = locate(ALONG_X, field, 0, x);
    return { indices: indices.slice(0, size), weights: weights.slice(0, size) };
  });
  const result = new Float64Array(xs.length * ys.length);
  const row = new Float64Array(shape[0]);
  for (let j = 0; j < ys.length; j++) {
    const rows = locate(ALONG_Y, field, 1, ys[j]);
    row.fill(0);
    for (let m = 0; m < rows.size; m++) {
      const weight = rows.weights[m];
      const start = rows.indices[m] * row.length;
      if (weight !== 0) for (let i = 0; i < row.length; i++) row[i] += weight * values[start + i];
    }
    for (let i = 0; i < columns.length; i++) {
      const { indices, weights } = columns[i];
      let sum = 0;
      for (let k = 0; k < indices.length; k++) sum += weights[k] * row[indices[k]];
      result[j * columns.length + i] = sum;
    }
  }
  return result;
}

/** Refuses a coordinate that lies more than a spacing beyond points that do not repeat. */
function checkWithin(name: string, at: number, points: Float64Array, period: number): void {
  const last = points.length - 1;
  const isWithin =
    period > 0 || last === 0
      ? Number.isFinite(at)
      : at >= 2 * points[0] - points[1] && at <= 2 * points[last] - points[last - 1];
  if (isWithin) return;
  throw new InputError(`${name}: ${at} is outside the field, whose points run from ${points[0]} to ${points[last]}.`);
}

/** A field's value at a point of its domain: by cubics, by quintics at order 4, and by its Fourier series if spectral. */
export function sample(field: FieldData, x: number, y = 0): number {
  checkWithin("x", x, field.x, field.period[0]);
  checkWithin("y", y, field.y, field.period[1]);
  const { values } = field;
  const { size, indices, weights } = locate(ALONG_X, field, 0, x);
  const rows = locate(ALONG_Y, field, 1, y);
  let total = 0;
  for (let m = 0; m < rows.size; m++) {
    if (rows.weights[m] === 0) continue;
    const start = rows.indices[m] * field.shape[0];
    let sum = 0;
    for (let k = 0; k < size; k++) sum += weights[k] * values[start + indices[k]];
    total += rows.weights[m] * sum;
  }
  return total;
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
