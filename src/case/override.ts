import { parse } from "smol-toml";
import { InputError } from "../errors.js";
import { isTable } from "./check.js";

type Table = Record<string, unknown>;

/** Keys that say the same thing: setting one drops the other. */
const RIVALS = [
  ["reynolds", "viscosity"],
  ["time.dt", "time.cfl"],
  ...["u", "v"].flatMap((name) => ["omega", "psi"].map((curl) => [`initial.${name}`, `initial.${curl}`])),
  ["initial.omega", "initial.psi"],
  ["bodies.*.shape", "bodies.*.points"],
  ["scalars.*.boundary.*.value", "scalars.*.boundary.*.flux"],
];

/** The tables whose keys are names that the user chose. Those keep their letter case; keys do not have one. */
const NAMED = /^(constants|bodies|scalars|scalars\.\*\.boundary|initial\.files)$/;

/** The key `typed` of the table whose pattern is `table`: how it is spelt, and its own pattern, with * for a name. */
export function childOf(table: string, typed: string): { name: string; pattern: string } {
  const name = typed.trim();
  const isKey = table === "initial.files" ? /^[uv]$/i : /^(all|left|right|bottom|top)$/i;
  if (!NAMED.test(table)) return { name: name.toLowerCase(), pattern: (table && `${table}.`) + name.toLowerCase() };
  return { name: table.includes(".") && isKey.test(name) ? name.toLowerCase() : name, pattern: `${table}.*` };
}

function areRivals(a: string, b: string): boolean {
  return a !== b && RIVALS.some((pair) => pair.includes(a) && pair.includes(b));
}

/** A TOML value; anything else is a string, and a list of bare words is a list of strings. */
function parseValue(text: string): unknown {
  try {
    const { value, ...rest } = parse(`value = ${text}`);
    if (Object.keys(rest).length === 0) return value;
  } catch {
    if (/^[+-]?(\d+\.|\.\d+)$/.test(text)) return Number(text);
    if (/^\[[^[\]()]*\]$/.test(text))
      return text
        .slice(1, -1)
        .split(",")
        .map((item) => parseValue(item.trim()));
  }
  return text;
}

function withValue(table: Table, [typed, ...rest]: readonly string[], value: unknown, within: string): Table {
  const { name, pattern } = childOf(within, typed);
  // A run's case.toml spells out the zeros of a wall, which a side of another type must not keep.
  const isNewSide = /^boundary\.\w+\.type$/.test(pattern) && value !== table.type;
  const entries = Object.entries(table).filter(
    ([key, old]) => !areRivals(childOf(within, key).pattern, pattern) && !(isNewSide && old === 0),
  );
  const at = entries.findIndex(([key]) => childOf(within, key).name === name);
  const old = entries[at]?.[1];
  const next = rest.length > 0 ? withValue(isTable(old) ? old : {}, rest, value, pattern) : value;
  entries[at < 0 ? entries.length : at] = [name, next];
  return Object.fromEntries(entries);
}

/**
 * A copy of a case with `changes` merged into it, table by table. `null` and `undefined` remove a key, and a side that
 * is given another type, or values in place of one, starts afresh. The result is unchecked.
 */
export function mergeCase(input: Table, changes: Table, within = ""): Table {
  const given = Object.entries(changes).map(([typed, value]) => ({ ...childOf(within, typed), value }));
  const set = given.filter(({ value }) => value !== undefined && value !== null);
  const takesValues = (changes.u ?? changes.v) !== undefined;
  const type = changes.type ?? (takesValues ? "velocity" : input.type);
  const isNewSide = /^boundary\.\w+$/.test(within) && (type ?? "velocity") !== (input.type ?? "velocity");
  const isKept = (key: string): boolean => !set.some(({ pattern }) => areRivals(childOf(within, key).pattern, pattern));
  const merged = new Map(isNewSide ? [] : Object.entries(input).filter(([key]) => isKept(key)));
  for (const { name, pattern, value } of given) {
    const old = merged.get(name);
    if (value === undefined || value === null) merged.delete(name);
    else merged.set(name, isTable(value) ? mergeCase(isTable(old) ? old : {}, value, pattern) : value);
  }
  return Object.fromEntries(merged);
}

/** A copy of a case with one dotted key set. The result is unchecked. */
export function setKey(input: unknown, key: string, value: unknown): Table {
  return withValue(isTable(input) ? input : {}, key.split("."), value, "");
}

/** A copy of a case with `key=value` settings applied in order, as `--set` takes them. The result is unchecked. */
export function applySettings(input: unknown, settings: readonly string[]): unknown {
  return settings.reduce((current, setting) => {
    const [, key, value] = /^\s*([^=\s][^=]*)=(.*\S.*)$/s.exec(setting) ?? [];
    if (!key) throw new InputError(`--set ${setting}: expected key=value, as in --set grid.cells=512`);
    return setKey(current, key, parseValue(value.trim()));
  }, input);
}
