// Changes keys in a case's text, and leaves its other lines as the visitor wrote them.
import { parse, stringify } from "smol-toml";
import { isTable } from "../../src/case/check.js";
import { mergeCase } from "../../src/case/override.js";
import { differences } from "../../src/simulation/update.js";

type Table = Record<string, unknown>;
/** A dotted key and its value. `null` removes the key, or the table of that name. */
type Edit = readonly [key: string, value: unknown];

const ENTRY = /^\s*(?:\[\s*([^\]\s=,]+)\s*\]|([^\s=#[]+)\s*=)/;
const COMMENT = /\s+#[^"']*$/;

/** For each line, the dotted name of the table that it opens or of the key that it sets. */
export function keysOf(lines: readonly string[]): { key?: string; table: string; isHeading: boolean }[] {
  let table = "";
  return lines.map((line) => {
    const [, heading, name] = ENTRY.exec(line) ?? [];
    table = heading ?? table;
    return { key: name ? (table && `${table}.`) + name : heading, table, isHeading: heading !== undefined };
  });
}

/** What turns one table into another, as `update` takes it. */
export function changesBetween(old: Table, next: Table): Table {
  const changed = Object.keys({ ...old, ...next }).filter((key) => differences(old[key], next[key]).length > 0);
  const changeOf = (a: unknown, b: unknown): unknown => (isTable(a) && isTable(b) ? changesBetween(a, b) : (b ?? null));
  return Object.fromEntries(changed.map((key) => [key, changeOf(old[key], next[key])]));
}

function editsOf(changes: Table, prefix = ""): Edit[] {
  return Object.entries(changes).flatMap(([name, value]) =>
    isTable(value) ? editsOf(value, `${prefix}${name}.`) : [[prefix + name, value] as const],
  );
}

function editLines(lines: string[], [key, value]: Edit): string[] {
  const keys = keysOf(lines);
  if (value === null) return lines.filter((_, k) => !`${keys[k].key}.`.startsWith(`${key}.`));
  const written = stringify({ k: value }).trim().slice("k = ".length).replaceAll("[ ", "[").replaceAll(" ]", "]");
  const at = keys.findIndex((one) => one.key === key && !one.isHeading);
  if (at >= 0) return lines.with(at, `${lines[at].split("=")[0]}= ${written}${COMMENT.exec(lines[at])?.[0] ?? ""}`);
  const [table, name] = [key.slice(0, Math.max(0, key.lastIndexOf("."))), key.slice(key.lastIndexOf(".") + 1)];
  const last = keys.findLastIndex((one) => one.key !== undefined && one.table === table);
  if (last >= 0 || !table) return lines.toSpliced(last + 1, 0, `${name} = ${written}`);
  return [...lines, ...(lines.at(-1) ? [""] : []), `[${table}]`, `${name} = ${written}`, ""];
}

function parsed(text: string): Table | undefined {
  try {
    return parse(text);
  } catch {
    return undefined;
  }
}

/**
 * Merges `changes` into a text, which need not be valid yet. Where its layout is beyond an edit of single lines, as an
 * inline table is, the keys are written anew under its comments.
 */
export function editCase(text: string, changes: Table): string {
  const [lines, before] = [text.split("\n"), parsed(text)];
  const after = before && mergeCase(before, changes);
  const edited = editsOf(before && after ? changesBetween(before, after) : changes)
    .reduce(editLines, lines)
    .join("\n");
  const result = parsed(edited);
  if (!after || (result && differences(result, after).length === 0)) return edited;
  const comments = lines.flatMap((line) => (/^\s*#/.test(line) ? line : (COMMENT.exec(line)?.[0].trim() ?? [])));
  return [...comments, stringify(after)].join("\n");
}
