// Keys about what a run reads and writes.
import * as v from "valibot";
import { finite, key, listOf, oneOf, positive, table, text } from "./values.js";

const POINTS = "a list of points, as in [[0.5, 0.25], [0.5, 0.75]], or the name of a CSV file";

const points = listOf(v.union([finite, listOf(finite, POINTS)], POINTS), POINTS);

export const outputKeys = {
  every: key(positive, "The time between outputs"),
  formats: key(
    listOf(oneOf("netcdf", "vtk", "npy", "csv", "png"), 'a list, as in ["netcdf", "png"]'),
    "The formats in which the fields are written at each output time",
  ),
  fields: key(listOf(text, 'a list, as in ["u", "v"]'), "The fields in those files and at the probes; all by default"),
  probes: key(v.union([points, text], POINTS), "Points at which to record time series, or a CSV file of them"),
  probe_every: key(positive, "The time between two readings of the probes"),
};

/** Keys of [initial] that name files. */
export const initialFileKeys = {
  from: key(text, "The folder of a run whose final state is this one's first"),
  files: key(
    table({ u: key(text, "The first component"), v: key(text, "The second component") }),
    ".npy files that hold the state at t = 0",
  ),
};
