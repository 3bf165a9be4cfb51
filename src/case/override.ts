import { parse } from "smol-toml";
import { InputError } from "../errors.js";
import { isTable } from "./check.js";

type Table = Record<string, unknown>;

/** Keys that say the same thing: setting one drops the other. */
const RIVALS = new Map([
  ["reynolds", "viscosity"],
  ["viscosity", "reynolds"],
  ["time.dt", "cfl"],
  ["time.cfl", "dt"],
]);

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

function withValue(table: Table, path: readonly string[], value: unknown, prefix: string): Table {
  const [typed, ...rest] = path;
  // Names of constants keep their letter case; keys do not have one.
  const fold = (name: string): string => (prefix === "constants." ? name : name.toLowerCase());
  const name = fold(typed);
  const rival = RIVALS.get(prefix + name);
  const entries = Object.entries(table).filter(([key]) => fold(key) !== rival);
  const at = entries.findIndex(([key]) => fold(key) === name);
  const old = entries[at]?.[1];
  const next = rest.length > 0 ? withValue(isTable(old) ? old : {}, rest, value, `${prefix}${name}.`) : value;
  entries[at < 0 ? entries.length : at] = [name, next];
  return Object.fromEntries(entries);
}

/** A copy of a case with one dotted key set. The result is unchecked. */
export function setKey(input: unknown, key: string, value: unknown): Table {
  return withValue(
    isTable(input) ? input : {},
    key.split(".").map((name) => name.trim()),
    value,
    "",
  );
}

/** A copy of a case with `key=value` settings applied in order, as `--set` takes them. The result is unchecked. */
export function applySettings(input: unknown, settings: readonly string[]): unknown {
  return settings.reduce((current, setting) => {
    const [, key, value] = /^\s*([^=\s][^=]*)=(.*\S.*)$/s.exec(setting) ?? [];
    if (!key) throw new InputError(`--set ${setting}: expected key=value, as in --set grid.cells=512`);
    return setKey(current, key, parseValue(value.trim()));
  }, input);
}
