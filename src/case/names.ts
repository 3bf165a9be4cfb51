// The names that users give to bodies and scalars. They become columns, fields and file names.
import { InputError } from "../errors.js";
import { SIDES } from "../grid/grid.js";
import { FUNCTIONS } from "./expression/functions.js";

const TABLES = { bodies: "body", scalars: "scalar" } as const;

const TAKEN: readonly (readonly [string, readonly string[]])[] = [
  ["a field", ["u", "v", "p", "psi", "omega", "speed"]],
  ["a side", [...SIDES, "all"]],
  ["a coordinate", ["x", "y", "t", "time"]],
  ["a function", [...FUNCTIONS.keys()]],
];

/** T is the usual name of a temperature, and so is let off for a scalar. */
const isTemperature = (table: string, name: string): boolean => table === "scalars" && name === "T";

/** Refuses a name that means something else already, in any letter case, or that a file's header could not hold. */
export function checkNames(input: { readonly [Table in keyof typeof TABLES]?: object }): void {
  const taken = new Map(TAKEN.flatMap(([what, names]) => names.map((name) => [name, `${what} (${name})`])));
  for (const table of ["scalars", "bodies"] as const) {
    for (const name of Object.keys(input[table] ?? {})) {
      const key = `${table}.${name.slice(0, 64)}`;
      if (!/^[\p{L}\d_][\p{L}\p{M}\d_-]{0,63}$/u.test(name)) {
        throw new InputError(`${key}: a name is made of up to 64 letters, digits, _ and -. Choose another.`);
      }
      const folded = name.toLowerCase();
      const meaning = taken.get(folded) ?? taken.get(folded.replace(/_mean$/, ""));
      if (meaning && !isTemperature(table, name)) {
        throw new InputError(`${key}: this name is taken by ${meaning}, in any letter case. Choose another.`);
      }
      taken.set(folded, `a ${TABLES[table]} (${name})`);
    }
  }
}
