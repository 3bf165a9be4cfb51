import * as v from "valibot";
import { InputError } from "../errors.js";
import { suggest } from "../suggest.js";
import { type Case, caseSchema } from "./schema/index.js";

type Table = Record<string, unknown>;

export function isTable(value: unknown): value is Table {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Date);
}

/** The keys of a table's schema; undefined for any other schema. */
function entriesOf(schema: unknown): Table | undefined {
  const { wrapped, entries } = schema as { wrapped?: unknown; entries?: Table };
  return wrapped ? entriesOf(wrapped) : entries;
}

/** The schema of each value, in a table whose keys are names that the user chose. */
function recordOf(schema: unknown): unknown {
  const { wrapped, type, value } = schema as { wrapped?: unknown; type?: string; value?: unknown };
  return wrapped ? recordOf(wrapped) : type === "record" ? value : undefined;
}

/** Every dotted key of a schema. */
function pathsOf(schema: unknown, prefix = ""): string[] {
  return Object.entries(entriesOf(schema) ?? {}).flatMap(([name, child]) => [
    prefix + name,
    ...pathsOf(child, `${prefix}${name}.`),
  ]);
}

function unknownKey(prefix: string, name: string, siblings: string[]): InputError {
  const elsewhere = pathsOf(caseSchema).filter((path) => `.${path}`.endsWith(`.${name}`));
  const nearby = suggest(name, siblings).replace('"', `"${prefix}`);
  const hint = elsewhere.length === 1 ? `Did you mean "${elsewhere[0]}"?` : nearby;
  return new InputError(`${prefix}${name}: unknown key. ${hint}`);
}

/** A copy in which keys are spelt as in the schema, whatever their letter case. Unknown keys are refused. */
function tidy(value: unknown, schema: unknown, prefix: string): unknown {
  const entries = entriesOf(schema);
  if (!entries) {
    // The schema library drops these names from a table in silence.
    const unsafe =
      isTable(value) && Object.keys(value).find((name) => /^(__proto__|constructor|prototype)$/.test(name));
    if (unsafe) throw new InputError(`${prefix}${unsafe}: this name is reserved. Choose another.`);
    const each = recordOf(schema);
    if (!each || !isTable(value)) return each && Array.isArray(value) ? String(value) : value;
    const named = Object.entries(value).filter(([, child]) => child !== undefined);
    return Object.fromEntries(named.map(([name, child]) => [name, tidy(child, each, `${prefix}${name}.`)]));
  }
  if (Array.isArray(value) || value instanceof Date) return String(value);
  if (!isTable(value)) return value;
  const result: Table = {};
  for (const [typed, child] of Object.entries(value)) {
    if (child === undefined) continue;
    const name = typed.trim().toLowerCase();
    if (!Object.hasOwn(entries, name)) throw unknownKey(prefix, typed, Object.keys(entries));
    if (Object.hasOwn(result, name)) throw new InputError(`${prefix}${name}: given twice, in different letter case.`);
    result[name] = tidy(child, entries[name], `${prefix}${name}.`);
  }
  return result;
}

function show(value: unknown): string {
  const shown = typeof value === "object" || typeof value === "string" ? JSON.stringify(value) : String(value);
  return shown.length > 60 ? `${shown.slice(0, 57)}...` : shown;
}

/** Checks keys, types and ranges, and returns a copy. The first fault is thrown, with its key. */
export function checkCase(input: unknown): Case {
  const result = v.safeParse(caseSchema, tidy(input, caseSchema, ""), { abortEarly: true });
  if (result.success) return result.output;
  const [issue] = result.issues;
  const names = (issue.path ?? []).filter(({ type }) => type === "object").map(({ key }) => key);
  const key = names.join(".") || "case";
  if (issue.input === undefined && names.length > 0) {
    throw new InputError(`${key}: this key is required. \`hierflow cases cavity\` prints a case to start from.`);
  }
  throw new InputError(`${key}: expected ${issue.message}, got ${show(issue.input)}.`);
}
