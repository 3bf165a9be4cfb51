// Keys about what a run reads and writes.
import * as v from "valibot";
import { atLeastZero, finite, flag, integer, key, listOf, oneOf, perAxis, positive, text } from "./values.js";

const POINTS = "a list of points, as in [[0.5, 0.25], [0.5, 0.75]], or the name of a CSV file";

const points = listOf(v.union([finite, listOf(finite, POINTS)], POINTS), POINTS);

export const outputKeys = {
  every: key(positive, "The time between outputs"),
  start: key(atLeastZero, "The time before which there are no frames, and no averaging"),
  formats: key(
    listOf(oneOf("netcdf", "vtk", "npy", "csv", "png"), 'a list, as in ["netcdf", "png"]'),
    "The formats in which the fields are written at each output time",
  ),
  fields: key(listOf(text, 'a list, as in ["u", "v"]'), "The fields in those files and at the probes; all by default"),
  cells: key(
    perAxis(integer(2, 2 ** 24), "a whole number of cells, 2 or more"),
    "Frames hold the means over the cells of this coarser grid",
  ),
  precision: key(oneOf("f32", "f64"), "The floats in the frames; by default those of the backend"),
  average: key(flag, "Adds the means over time, u_mean and so on"),
  probes: key(v.union([points, text], POINTS), "Points at which to record time series, or a CSV file of them"),
  probe_names: key(listOf(text, 'a list, as in ["wake", "inlet"]'), "A name for each probe"),
  probe_every: key(positive, "The time between two readings of the probes"),
};

/** The name of one file has no `u` or `v`, so a program may read `files.u` whichever it is. */
type Files = (string & { u?: never; v?: never }) | Record<string, string>;

/** Keys of [initial] that name files. */
export const initialFileKeys = {
  from: key(text, "The folder of a run whose final state is this one's first"),
  files: key(
    v.union(
      [text, v.record(v.string(), text)],
      'a file, or one for each field, as in { u = "u.npy" }',
    ) as v.GenericSchema<Files>,
    "A .npz or fields.nc file that holds the state at t = 0, or a table with such a file or a .npy for each field",
  ),
  frame_time: key(
    atLeastZero,
    "The time of the stored frame that initial.from or initial.files starts from; by default the last",
  ),
};
