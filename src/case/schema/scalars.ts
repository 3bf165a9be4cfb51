// The keys of scalars: dye, heat, salt.
import * as v from "valibot";
import { expression, key, table } from "./values.js";

const VECTOR = "x and y, as in [0, 1]";

const vector: v.GenericSchema<readonly (number | string)[]> = v.pipe(v.array(expression, VECTOR), v.length(2, VECTOR));

const condition = table({
  value: key(expression, "The scalar's value there; may use t"),
  flux: key(expression, "What diffuses into the fluid there, in unit time and length; may use t"),
});

const scalar = table({
  diffusivity: key(expression, "κ in the term κ Δc; by default 0"),
  initial: key(expression, "The scalar at t = 0"),
  source: key(expression, "Adds to its rate of change; may use t"),
  buoyancy: key(vector, "Adds buoyancy × the scalar to the velocity's rate of change"),
  boundary: key(
    v.record(v.string(), condition, "a table for each side or body, as in boundary.bottom.value = 1"),
    "A value or a flux, by the name of a side or a body, or `all` for the sides; no flux where not given",
  ),
});

export type ScalarKeys = v.InferOutput<typeof scalar>;

export const scalarKeys = {
  scalars: key(
    v.record(v.string(), scalar, "a table for each scalar, as in [scalars.T]"),
    "What the flow carries, by name",
  ),
};
