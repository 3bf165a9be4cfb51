// The keys of solid bodies.
import * as v from "valibot";
import { expression, finite, key, listOf, table, text } from "./values.js";

const POINTS = "a list of points, as in [[0, 0], [1, 0], [0, 1]], or the name of a file of them";
const PLACE = "x and y, as in [0.5, 0.25]";

const points = listOf(
  v.pipe(v.array(finite, POINTS), v.length(2, POINTS)) as v.GenericSchema<readonly number[]>,
  POINTS,
);
const place: v.GenericSchema<readonly (number | string)[]> = v.pipe(v.array(expression, PLACE), v.length(2, PLACE));

const body = table({
  shape: key(expression, "A formula in x and y that is negative inside the body"),
  points: key(v.union([points, text], POINTS), "The corners of a polygon, or a point list or airfoil file of them"),
  scale: key(expression, "Enlarges the shape or polygon about its own origin"),
  rotate: key(expression, "Then turns it about that origin, in degrees anticlockwise"),
  position: key(place, "Then moves that origin here"),
  u: key(expression, "The velocity of its surface along x; may use t"),
  v: key(expression, "The velocity of its surface along y; may use t"),
});

export type BodyKeys = v.InferOutput<typeof body>;

/** The part of a case that holds its bodies. */
export interface WithBodies {
  readonly bodies?: Readonly<Record<string, BodyKeys>>;
}

export const bodyKeys = {
  bodies: key(v.record(v.string(), body, "a table for each body, as in [bodies.rod]"), "Solid bodies, by name"),
};
