// A case file's text, as TOML or JSON, to plain data.
import { parse as parseToml, TomlError } from "smol-toml";
import { caseSchema } from "../../case/schema/index.js";
import { InputError, messageOf } from "../../errors.js";
import { eitherReading, mayBeThousands } from "./numbers.js";

export const MOST_NESTING = 32;

/** `key = 0,5`, which TOML can read in no other way. */
const DECIMAL_COMMA = /^([ \t]*[\w."-]+[ \t]*=[ \t]*)([+-]?\d+,\d+(?:e[+-]?\d+)?)(?=[ \t]*(#.*)?$)/gim;

type Fail = (line: number | undefined, cause: string) => never;

const lineAt = (text: string, index: number): number => text.slice(0, index).split("\n").length;

/** Blanks a first line that is only words. One that starts with a key is a slip, and is left to be refused. */
function withoutHeading(text: string): string {
  const [line = ""] = /^.*/.exec(text.trimStart()) ?? [];
  const [word] = line.toLowerCase().split(/[^a-z]/);
  return /^\p{L}[^=[{]*$/u.test(line) && !Object.hasOwn(caseSchema.entries, word) ? text.replace(line, "") : text;
}

function fromToml(text: string, fail: Fail): unknown {
  const withPoints = text.replace(DECIMAL_COMMA, (_, key: string, value: string, _comment, index: number) =>
    mayBeThousands(value) ? fail(lineAt(text, index), eitherReading(value)) : key + value.replace(",", "."),
  );
  try {
    return parseToml(withPoints, { maxDepth: MOST_NESTING });
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const line = text.split("\n")[error.line - 1]?.trim() ?? "";
    const cause = error.message.split("\n")[0].replace("Invalid TOML document: ", "");
    const hint = line.includes("\\")
      ? "Put a path with backslashes in 'single quotes'."
      : 'A line reads key = value, with words and expressions in "quotes".';
    return fail(error.line, `${cause}, in \`${line.slice(0, 80)}\`. ${hint}`);
  }
}

function fromJson(text: string, fail: Fail): unknown {
  let data: unknown;
  try {
    data = JSON.parse(text);
  } catch (error) {
    const [, position] = /at position (\d+)/.exec(messageOf(error)) ?? [];
    const cause = messageOf(error).replace(/\s+/g, " ");
    fail(position ? lineAt(text, Number(position)) : undefined, `this is not valid JSON (${cause}).`);
  }
  // JSON.parse keeps the last of two equal keys in silence.
  const open: Set<string>[] = [];
  for (const { 0: token, 1: key, 2: colon, index } of text.matchAll(/("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|[{}]/g)) {
    if (token === "{") open.push(new Set());
    if (token === "}") open.pop();
    if (!colon) continue;
    if (open[open.length - 1].has(key)) fail(lineAt(text, index), `the key ${key} is given twice. Remove one.`);
    open[open.length - 1].add(key);
  }
  return data;
}

/** Parses a case file. The text tells which language it is in, so the file's ending does not matter. */
export function parseCase(text: string, path: string): unknown {
  const fail: Fail = (line, cause) => {
    throw new InputError(`${path}${line ? `, line ${line}` : ""}: ${cause}`);
  };
  if (text.trim() === "") fail(undefined, "the file is empty. `hierflow cases cavity` prints a case to start from.");
  const body = withoutHeading(text);
  const parse = /^\s*\{/.test(body) || /\.json$/i.test(path) ? fromJson : fromToml;
  try {
    return parse(body, fail);
  } catch {
    // Word processors and web pages put in their own spaces, quotes and minus signs.
    const plain = body.replace(/\p{Zs}/gu, " ").replace(/[“”„]/g, '"');
    return parse(plain.replaceAll("\u2212", "-").replaceAll("\u200b", ""), fail);
  }
}
