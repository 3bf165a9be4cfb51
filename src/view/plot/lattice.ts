// Fields on evenly spaced points, from which pixels, contours and streamlines are made.
import type { FieldData } from "../../grid/grid.js";
import { resample } from "../../grid/interpolate.js";
import type { Range } from "./layout.js";

/** The middles of `count` equal parts of a range. */
export function centresOf([from, to]: Range, count: number): Float64Array {
  return Float64Array.from({ length: count }, (_, k) => from + ((to - from) * (k + 0.5)) / count);
}

/** The ends of those parts. */
export function edgesOf([from, to]: Range, count: number): Float64Array {
  return Float64Array.from({ length: count + 1 }, (_, k) => from + ((to - from) * k) / count);
}

/** By cubics, whatever the order of the scheme: a picture shows no more. */
export function onLattice(
  { values, shape, x, y, period }: FieldData,
  xs: Float64Array,
  ys: Float64Array,
): Float64Array {
  return resample({ values, shape, x, y, period }, xs, ys);
}
