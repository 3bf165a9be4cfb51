import type { Values } from "../backend/backend.js";
import { InputError } from "../errors.js";
import type { Variable } from "../stepping/equation.js";
import type { DriverMemory } from "./driver.js";

/** Everything that a run needs in order to go on. */
export interface SavedRun {
  readonly memory: DriverMemory;
  /** A checkpoint of version 1 has no names: its arrays are in the order of `Equation.state`. */
  readonly state: readonly { readonly name?: string; readonly values: Values }[];
}

/** The saved values of each variable. */
export function valuesFor(variables: readonly Variable[], { state }: SavedRun): Values[] {
  return variables.map(({ name, field }, k) => {
    const values = state.find((saved, place) => (saved.name ? saved.name === name : place === k))?.values;
    if (values?.length === field.length) return values;
    const found = `holds ${values?.length ?? "no"} values of ${name}, and its case has ${field.length}`;
    throw new InputError(`The checkpoint ${found}. Restore a copy, or start the run again.`);
  });
}

/** The memory of a run whose test of `time.steady` starts over. */
export function unsettled(memory: DriverMemory): DriverMemory {
  return { ...memory, controller: { ...memory.controller, still: 0 } };
}
