// The velocity at the start, as the state holds it.
import type { Layout } from "../../grid/grid.js";
import type { Context } from "../../stepping/equation.js";
import { toMeans } from "../means.js";
import { fromStream, fromVorticity, readCurl } from "./curl.js";
import { addRandomField, CUTOFF, DEFAULT_PEAK } from "./random.js";

/** From its values at points. */
export function heldVelocity(
  points: readonly ArrayLike<number>[],
  layouts: readonly Layout[],
  order: 2 | 4,
): Float64Array[] {
  return layouts.map((layout, k) => (order === 4 ? toMeans(points[k], layout) : Float64Array.from(points[k])));
}

/** From the case. `components` tabulates its `initial.u` and `initial.v`. */
export function initialVelocity(
  context: Context,
  layouts: readonly Layout[],
  order: 2 | 4,
  components: () => Float64Array[],
): Float64Array[] {
  const { grid } = context;
  const random = context.case.initial?.random;
  const curl = readCurl(context);
  const points = curl?.name === "omega" ? fromVorticity(context, curl, layouts) : components();
  if (random) addRandomField(random, layouts, points);
  if (random && Math.min(grid.x.cells, grid.y.cells) <= 2 * CUTOFF * (random.peak ?? DEFAULT_PEAK)) {
    context.notify(`initial.random needs more than ${2 * CUTOFF} cells for each wave of its peak: here it is aliased.`);
  }
  const values = heldVelocity(points, layouts, order);
  if (curl?.name !== "psi") return values;
  return fromStream(context, curl, layouts).map((means, k) => means.map((mean, m) => mean + values[k][m]));
}
