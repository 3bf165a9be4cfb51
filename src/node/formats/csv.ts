import Papa from "papaparse";
import type { Frame, FrameLayout } from "./frame.js";

export type Cell = string | number | undefined;

export function cellText(cell: Cell): string {
  if (typeof cell !== "string") return cell === undefined ? "" : String(cell);
  if (/^\w+$/.test(cell)) return cell;
  // A spreadsheet would take text that starts with one of these for a formula.
  return Papa.unparse([[cell]], { escapeFormulae: /^[=+\-@\t\r]/ });
}

/** One line of CSV, with its end. Numbers keep full precision, and text stays text. */
export function csvRow(cells: readonly Cell[]): string {
  return `${cells.map(cellText).join(",")}\n`;
}

export function csvTable(header: readonly string[], rows: readonly (readonly Cell[])[]): string {
  return [header, ...rows].map(csvRow).join("");
}

const [COMMA, NEWLINE] = [44, 10];

/** Lines of `width` numbers each, in full precision. JSON prints a list of them three times quicker than a loop does. */
export function numberLines(values: readonly number[], width: number): Buffer {
  const text = values.every(Number.isFinite) ? JSON.stringify(values) : `[${values}]`;
  const bytes = Buffer.from(text, "latin1");
  for (let at = 0, left = width, end = text.length; at < end; at++) {
    if (bytes[at] !== COMMA || --left > 0) continue;
    bytes[at] = NEWLINE;
    left = width;
  }
  bytes[bytes.length - 1] = NEWLINE;
  return bytes.subarray(1);
}

/** The lines that are printed at once. */
export const PIECE = 4096;

/** A frame with a line for each point, x varying fastest, in pieces. */
export function* encodeCsv({ x, y, names }: FrameLayout, { fields }: Frame): Iterable<string | Buffer> {
  const header = [...(y ? ["x", "y"] : ["x"]), ...names];
  yield csvRow(header);
  for (let start = 0; start < fields[0].length; start += PIECE) {
    const numbers: number[] = [];
    for (let k = start; k < Math.min(start + PIECE, fields[0].length); k++) {
      numbers.push(x[k % x.length]);
      if (y) numbers.push(y[Math.floor(k / x.length)]);
      for (const values of fields) numbers.push(values[k]);
    }
    yield numberLines(numbers, header.length);
  }
}
