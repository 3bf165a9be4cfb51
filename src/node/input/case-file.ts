import { existsSync } from "node:fs";
import { dirname, parse as parsePath, resolve } from "node:path";
import { caseTexts, isCaseName } from "../../case/built-in.js";
import { isTable } from "../../case/check.js";
import { applySettings } from "../../case/override.js";
import { InputError } from "../../errors.js";
import { suggest } from "../../suggest.js";
import { eitherReading, mayBeThousands, readNumber } from "./numbers.js";
import { MOST_NESTING, parseCase } from "./syntax.js";
import { readText } from "./text.js";

const MOST_BYTES = 2 ** 20;

const PATH_KEYS = /^(initial\.from|initial\.files\.\w+|output\.probes)$/;
/** Keys whose values are chosen from a list of words. */
const WORD_KEYS = /^(equation|method|grid\.periodic|time\.scheme|output\.(formats|fields)|boundary\.\w+\.type)$/;

function tidyText(text: string, key: string): string | number {
  if (key === "title") return text;
  if (WORD_KEYS.test(key)) return text.trim().toLowerCase();
  if (mayBeThousands(text)) throw new InputError(`${key}: ${eitherReading(text)}`);
  return Number.isFinite(readNumber(text)) ? readNumber(text) : text;
}

/** A copy in which numbers in quotes are numbers, words are in lower case, and paths start from `folder`. */
function tidy(value: unknown, folder: string, key = "", depth = 0): unknown {
  if (depth > MOST_NESTING) throw new InputError(`${key.slice(0, 60)}: nested more than ${MOST_NESTING} deep.`);
  if (typeof value === "string") return PATH_KEYS.test(key) ? resolve(folder, value) : tidyText(value, key);
  if (Array.isArray(value)) {
    return value.map((item) => tidy(item, folder, PATH_KEYS.test(key) ? `${key}[]` : key, depth + 1));
  }
  if (!isTable(value)) return value;
  const inner = (name: string): string => (key ? `${key}.` : "") + name.trim().toLowerCase();
  // Editors find a JSON file's schema by this key.
  const entries = Object.entries(value).filter(([name]) => inner(name) !== "$schema");
  return Object.fromEntries(entries.map(([name, child]) => [name, tidy(child, folder, inner(name), depth + 1)]));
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
  return tidy(applySettings(input, settings), ".");
}

/** Reads the CASE of a command, which may be a pipe, so call it once. Paths in a file start from its folder. */
export function loadCase(argument: string, settings: readonly string[] = []): LoadedCase {
  const written = tidy(parseCase(textOf(argument), argument), dirname(argument));
  return { name: parsePath(argument).name, input: withSettings(written, settings) };
}
