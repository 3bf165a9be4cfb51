// The kinds of value in a case. Each message completes "expected …".
import * as v from "valibot";

type NumberSchema = v.GenericSchema<number>;

export const finite: NumberSchema = v.pipe(v.number("a number"), v.finite("a finite number"));

export const positive: NumberSchema = v.pipe(finite, v.gtValue(0, "a number above 0"));

export const atLeastZero: NumberSchema = v.pipe(finite, v.minValue(0, "a number that is not negative"));

export function between(least: number, most: number): NumberSchema {
  const message = `a number from ${least} to ${most}`;
  return v.pipe(v.number(message), v.minValue(least, message), v.maxValue(most, message));
}

export function integer(least: number, most: number): NumberSchema {
  const message = `a whole number from ${least} to ${most}`;
  return v.pipe(v.number(message), v.integer(message), v.minValue(least, message), v.maxValue(most, message));
}

export const text: v.GenericSchema<string> = v.string("text");

export const flag: v.GenericSchema<boolean> = v.boolean("true or false");

export const expression: v.GenericSchema<number | string> = v.union(
  [finite, v.string()],
  "a number, or an expression in quotes",
);

export function oneOf<const T extends string>(...options: T[]): v.GenericSchema<T> {
  return v.picklist(options, `one of ${options.map((option) => `"${option}"`).join(", ")}`);
}

export function listOf<T>(item: v.GenericSchema<T>, message: string): v.GenericSchema<readonly T[]> {
  return v.array(item, message);
}

/** One value for every direction, or a list with one for each. */
export function perAxis(item: NumberSchema, what: string): v.GenericSchema<number | readonly number[]> {
  const message = `${what}, or a list with one for each direction`;
  return v.union([item, v.pipe(v.array(item), v.minLength(1, message), v.maxLength(2, message))], message);
}

/** Two ends, each a number or an expression of constants. */
export const interval: v.GenericSchema<readonly (number | string)[]> = v.pipe(
  v.array(expression, "two ends, as in [0, 1]"),
  v.length(2, "two ends, as in [0, 1]"),
);

/** A key that may be left out, with the line that editors show for it. */
export function key<S extends v.GenericSchema>(
  schema: S,
  description: string,
): v.OptionalSchema<v.GenericSchema<v.InferOutput<S>>, undefined> {
  return v.optional(v.pipe(schema as v.GenericSchema<v.InferOutput<S>>, v.description(description)));
}

export function table<const E extends v.ObjectEntries>(entries: E): v.StrictObjectSchema<E, string> {
  return v.strictObject(entries, "a table of keys");
}
