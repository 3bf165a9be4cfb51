import type { Case } from "../case/schema/index.js";
import type { FieldData } from "../grid/grid.js";
import { resample } from "../grid/interpolate.js";

/** Whether a case's u, and in 2D its v, are a velocity. */
export function hasSpeed({ equation }: Case): boolean {
  return equation === "burgers" || equation === "navier-stokes";
}

/** The length of the velocity, on u's columns and v's rows: the cells' corners, if the grid is staggered. */
export function speedOf(u: FieldData, v?: FieldData): FieldData {
  const [x, y] = [u.x, (v ?? u).y];
  const [values, across] = [resample(u, x, y), v && resample(v, x, y)];
  for (let k = 0; k < values.length; k++) values[k] = Math.sqrt(values[k] ** 2 + (across?.[k] ?? 0) ** 2);
  return { values, shape: [x.length, y.length], x, y, period: [u.period[0], (v ?? u).period[1]] };
}
