// Lists of points, as people and spreadsheets save them.
import Papa from "papaparse";
import { InputError } from "../../errors.js";
import { eitherReading, mayBeThousands, readNumber } from "./numbers.js";
import { readText } from "./text.js";

const MOST_BYTES = 64 * 2 ** 20;
/** The header must come within this many lines. */
const MOST_PREAMBLE = 200;
/** A space stands for any run of white space. The first also serves a file with a single column. */
const DELIMITERS = [";", "\t", ",", "|", " "];

/** A row may start with # too: a label such as #1, or a spreadsheet's #N/A. */
const COMMENT = /^\s*#+(\s|[-=]*$)/;

export interface Point {
  /** x, and in 2D y. */
  readonly at: readonly number[];
  /** Where it was given, for messages. */
  readonly source: string;
}

type Fail = (line: number, cause: string) => never;

interface Row {
  readonly line: number;
  readonly cells: string[];
}

interface Header extends Row {
  readonly delimiter: string;
}

/** The rows that hold anything. `line` is the number of the first line. */
function rowsOf(lines: readonly string[], delimiter: string, line: number, fail?: Fail): Row[] {
  // A space before an opening quote would hide it from the parser.
  const tight = (text: string): string =>
    delimiter === " " ? text.trim().replace(/\s+/g, " ") : text.replace(/(^|[;\t,|]) +"/g, '$1"');
  const text = lines.map((one) => (COMMENT.test(one) ? "" : tight(one))).join("\n");
  let next = line;
  const { data, errors } = Papa.parse<string[]>(text, { delimiter, newline: "\n" });
  return data.flatMap((raw, k) => {
    if (errors[0]?.row === k) fail?.(next, "a quote opens here, and is not closed at the end of its value.");
    const row = { line: next, cells: raw.map((cell) => cell.trim().replace(/^["']|["']$/g, "")) };
    next += raw.join("").split("\n").length;
    return row.cells.some((cell) => cell !== "") ? [row] : [];
  });
}

/** `X (m)` and `x [m]` both name x. */
const columnName = (cell: string): string => cell.toLowerCase().replace(/ ?[([].*/s, "");

/** The first line that names the columns and has numbers under them; a title may name them too. */
function findHeader(lines: readonly string[], names: readonly string[]): Header | undefined {
  const candidates = lines.slice(0, MOST_PREAMBLE).flatMap((text, k) =>
    DELIMITERS.flatMap((delimiter) => {
      // NumPy writes its header as a comment.
      const cells = rowsOf([text.replace(/^\s*#/, "")], delimiter, 0)[0]?.cells.map(columnName) ?? [];
      return names.every((name) => cells.includes(name)) ? [{ line: k + 1, cells, delimiter }] : [];
    }).slice(0, 1),
  );
  const headsNumbers = ({ line, cells, delimiter }: Header, k: number): boolean => {
    const [first] = rowsOf(lines.slice(line, candidates[k + 1]?.line ?? line + MOST_PREAMBLE), delimiter, 0);
    return !Number.isNaN(readNumber(first?.cells[cells.indexOf("x")] ?? ""));
  };
  return candidates.find(headsNumbers) ?? candidates.at(-1);
}

/** Refuses numbers whose commas or points may not be decimal marks. */
function checkMarks(rows: readonly Row[], delimiter: string, fail: Fail): void {
  const firstWith = (test: (cell: string) => boolean): Row | undefined => rows.find(({ cells }) => cells.some(test));
  const [comma, point] = [",", "."].map((mark) => firstWith((cell) => cell.includes(mark)));
  if (comma && point) {
    const cause = `line ${comma.line} has a decimal comma, and line ${point.line} a decimal point`;
    fail(Math.max(comma.line, point.line), `${cause}. Use one of them throughout, and no separator of thousands.`);
  }
  if (comma && delimiter !== ";" && !firstWith((cell) => cell.includes(",") && !mayBeThousands(cell))) {
    fail(comma.line, eitherReading(comma.cells.find(mayBeThousands) ?? ""));
  }
}

/** Reads the columns x and, in 2D, y of a CSV file. Other columns are ignored. */
export function readPoints(path: string, dimensions: 1 | 2): Point[] {
  const fail: Fail = (line, cause) => {
    throw new InputError(`${path}, line ${line}: ${cause}`);
  };
  const names = ["x", "y"].slice(0, dimensions);
  const lines = readText(path, "a list of points", MOST_BYTES).split("\n");
  const header = findHeader(lines, names);
  if (!header) return fail(1, `no header names the column ${names.join(" and the column ")}. Add the line ${names}`);
  const twice = names.find((name) => header.cells.indexOf(name) !== header.cells.lastIndexOf(name));
  if (twice) fail(header.line, `two columns are called ${twice}. Rename one.`);
  const width = header.cells.findLastIndex((cell) => cell !== "") + 1;

  const rows = rowsOf(lines.slice(header.line), header.delimiter, header.line + 1, fail).map(({ line, cells }) => {
    if (cells.slice(width).some((cell) => cell !== "")) {
      const cure =
        header.delimiter === "," ? "With decimal commas, put semicolons between columns" : "Name every column";
      fail(line, `it has ${cells.length} values, and the header has ${width}. ${cure}.`);
    }
    const picked = names.map((name) => cells[header.cells.indexOf(name)] ?? "");
    const bad = picked.findIndex((cell) => !Number.isFinite(readNumber(cell)));
    if (bad >= 0) fail(line, `expected a number for ${names[bad]}, got "${picked[bad].slice(0, 40)}".`);
    return { line, cells: picked };
  });
  if (rows.length === 0) fail(header.line, "there are no points under the header.");
  checkMarks(rows, header.delimiter, fail);
  return rows.map(({ line, cells }) => ({ at: cells.map(readNumber), source: `${path}, line ${line}` }));
}
