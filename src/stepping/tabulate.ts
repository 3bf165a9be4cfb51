import type { Backend } from "../backend/backend.js";
import { Program } from "../case/expression/program.js";
import type { Expression } from "../case/expression/tree.js";
import { InputError } from "../errors.js";
import type { Layout } from "../grid/grid.js";
import { HUGE } from "../kernels/reduce.js";
import type { Variable } from "./equation.js";

/** Values from here up count as a blow-up: their squares are close to the end of f32's range. */
export const LARGEST_VALUE = HUGE / 1000;

/** Throws unless a value that a case gives at a point is usable. */
export function requireFinite(key: string, value: number, x: number, y: number, time?: number): number {
  if (Math.abs(value) < LARGEST_VALUE) return value;
  const place = Object.entries({ x, y, t: time }).flatMap(([name, at]) =>
    at === undefined ? [] : [`${name} = ${Number(at.toPrecision(6))}`],
  );
  const cure = `Make it finite, and under ${LARGEST_VALUE.toExponential()}, at every point`;
  throw new InputError(`${key}: the value is ${value} at ${place.join(", ")}. ${cure}.`);
}

/** An expression at the points of a layout, at t = 0, in float64. */
export function tabulate(key: string, expression: Expression, { x, y }: Layout): Float64Array {
  const values = new Program(expression, x.points, y.points).values(0);
  const bad = values.findIndex((value) => !(Math.abs(value) < LARGEST_VALUE));
  const nx = x.points.length;
  if (bad >= 0) requireFinite(key, values[bad], x.points[bad % nx], y.points[Math.floor(bad / nx)]);
  return values;
}

/** Writes the values of the leading variables. */
export function writeAll(backend: Backend, variables: readonly Variable[], values: readonly ArrayLike<number>[]): void {
  for (const [k, entry] of values.entries()) backend.write(variables[k].field, entry);
}
