import { existsSync } from "node:fs";
import { dirname, parse as parsePath, resolve } from "node:path";
import { caseTexts, isCaseName } from "../../case/built-in.js";
import { isTable } from "../../case/check.js";
import { applySettings, childOf } from "../../case/override.js";
import { InputError } from "../../errors.js";
import { suggest } from "../../suggest.js";
import { eitherReading, mayBeThousands, readNumber } from "./numbers.js";
import { withPolygons } from "./polygons.js";
import { MOST_NESTING, parseCase } from "./syntax.js";
import { readText } from "./text.js";

/** A run's own case.toml holds the points of its polygons. */
const MOST_BYTES = 2 ** 25;

// In these patterns, as `childOf` gives them, * stands for a name that the user chose.
const PATH_KEYS = /^(initial\.from|initial\.files(\.\*)?|output\.probes|bodies\.\*\.points)$/;
/** Keys whose values are chosen from a list of words. */
const WORD_KEYS =
  /^(equation|method|grid\.periodic|time\.scheme|space\.order|output\.(formats|precision)|boundary\.\w+\.type)$/;
/** Keys whose values are names, which stay as they are typed. */
const NAME_KEYS = /^(title|output\.(fields|probe_names))$/;

function tidyText(text: string, key: string, pattern: string): string | number {
  if (NAME_KEYS.test(pattern)) return text;
  if (mayBeThousands(text)) throw new InputError(`${key}: ${eitherReading(text)}`);
  if (Number.isFinite(readNumber(text))) return readNumber(text);
  return WORD_KEYS.test(pattern) ? text.trim().toLowerCase() : text;
}

/** A copy in which numbers in quotes are numbers, words are in lower case, and paths start from `folder`. */
function tidy(value: unknown, folder: string, key = "", pattern = "", depth = 0): unknown {
  if (depth > MOST_NESTING) throw new InputError(`${key.slice(0, 60)}: nested more than ${MOST_NESTING} deep.`);
  const isPath = PATH_KEYS.test(pattern);
  if (typeof value === "string") return isPath ? resolve(folder, value) : tidyText(value, key, pattern);
  if (Array.isArray(value)) return value.map((item) => tidy(item, folder, key, isPath ? "" : pattern, depth + 1));
  if (!isTable(value)) return value;
  const entries = Object.entries(value).flatMap(([typed, child]) => {
    const { name, pattern: inner } = childOf(pattern, typed);
    // Editors find a JSON file's schema by this key.
    return inner === "$schema" ? [] : [[typed, tidy(child, folder, key ? `${key}.${name}` : name, inner, depth + 1)]];
  });
  return Object.fromEntries(entries);
}

function textOf(argument: string): string {
  if (isCaseName(argument)) return caseTexts[argument];
  if (/[./\\]/.test(argument) || existsSync(argument)) return readText(argument, "a case file", MOST_BYTES);
  throw new InputError(
    `"${argument}" is neither a built-in case nor a file. ${suggest(argument, Object.keys(caseTexts))}`,
  );
}

export interface LoadedCase {
  /** The built-in name, or the file's without its ending. */
  readonly name: string;
  /** The case with the settings applied, still unchecked. */
  readonly input: unknown;
}

/** A loaded case with `--set` settings applied. Their paths start from the present folder. */
export function withSettings(input: unknown, settings: readonly string[]): unknown {
  return withPolygons(tidy(applySettings(input, settings), "."));
}

/** Reads the CASE of a command, which may be a pipe, so call it once. Paths in a file start from its folder. */
export function loadCase(argument: string, settings: readonly string[] = []): LoadedCase {
  const written = tidy(parseCase(textOf(argument), argument), dirname(argument));
  return { name: parsePath(argument).name, input: withSettings(written, settings) };
}
