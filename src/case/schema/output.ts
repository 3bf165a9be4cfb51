// Keys about what a run reads and writes.
import { key, positive } from "./values.js";

export const outputKeys = {
  every: key(positive, "The time between outputs"),
};

/** Keys of [initial] that name files. */
export const initialFileKeys = {};
