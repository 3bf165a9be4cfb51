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

/** A frame with a line for each point, x varying fastest, in pieces of a few thousand lines. */
export function* encodeCsv({ x, y, names }: FrameLayout, { fields }: Frame): Iterable<string> {
  let piece = csvRow([...(y ? ["x", "y"] : ["x"]), ...names]);
  for (let k = 0; k < fields[0].length; k++) {
    piece += y ? `${x[k % x.length]},${y[Math.floor(k / x.length)]}` : x[k];
    for (const values of fields) piece += `,${values[k]}`;
    piece += "\n";
    if (piece.length < 2 ** 18) continue;
    yield piece;
    piece = "";
  }
  yield piece;
}
