// Tables of text, as people, spreadsheets and programs save them.
import Papa from "papaparse";

/** A space stands for any run of white space. The first also serves a file with a single column. */
export const DELIMITERS = [";", "\t", ",", "|", " "];

/** A row may start with # too: a label such as #1, or a spreadsheet's #N/A. */
export const COMMENT = /^\s*#+(\s|[-=]*$)/;

export type Fail = (line: number, cause: string) => never;

export interface Row {
  /** From 1. */
  readonly line: number;
  readonly cells: readonly string[];
}

const unquoted = (cell: string): string => cell.trim().replace(/^(["'])(.*)\1$/s, "$2");
const holdsAnything = (cells: readonly string[]): boolean => cells.some((cell) => cell !== "");

function* quotedRows(lines: readonly string[], delimiter: string, line: number, fail?: Fail): Generator<Row> {
  // A space before an opening quote would hide it from the parser.
  const tight = (text: string): string =>
    delimiter === " " ? text.trim().replace(/\s+/g, " ") : text.replace(/(^|[;\t,|]) +"/g, '$1"');
  const text = lines.map((one) => (COMMENT.test(one) ? "" : tight(one))).join("\n");
  const { data, errors } = Papa.parse<string[]>(text, { delimiter, newline: "\n" });
  let next = line;
  for (const [k, raw] of data.entries()) {
    if (errors[0]?.row === k) fail?.(next, "a quote opens here, and is not closed at the end of its value.");
    const cells = raw.map(unquoted);
    if (holdsAnything(cells)) yield { line: next, cells };
    next += raw.join("").split("\n").length;
  }
}

/** The rows that hold anything. `line` is the number of the first line. */
export function* rowsOf(lines: readonly string[], delimiter: string, line: number, fail?: Fail): Generator<Row> {
  if (lines.some((text) => text.includes('"') || text.includes("'"))) {
    yield* quotedRows(lines, delimiter, line, fail);
    return;
  }
  // Without quotes a line is a row, and splitting it is several times quicker than parsing.
  for (let k = 0; k < lines.length; k++) {
    const cells = delimiter === " " ? lines[k].trim().split(/\s+/) : lines[k].split(delimiter);
    for (let i = 0; i < cells.length; i++) cells[i] = cells[i].trim();
    if (holdsAnything(cells) && !COMMENT.test(lines[k])) yield { line: line + k, cells };
  }
}

/** The cells of one line. */
export function cellsOf(text: string, delimiter: string): readonly string[] {
  const [row] = rowsOf([text], delimiter, 0);
  return row?.cells ?? [];
}
