// Lists of points, as people, spreadsheets and programs save them.
import { InputError } from "../../errors.js";
import { type Columns, findColumns } from "./columns.js";
import { eitherReading, mayBeThousands, readNumber } from "./numbers.js";
import { type Fail, type Row, rowsOf } from "./rows.js";
import { readText } from "./text.js";

const MOST_BYTES = 256 * 2 ** 20;

export interface Point {
  /** x, and in 2D y. */
  readonly at: readonly number[];
  /** Where it was given, for messages. */
  readonly source: string;
  readonly name?: string;
}

/** Points by columns, since there may be millions. */
export interface PointList {
  /** x, and in 2D y. */
  readonly axes: readonly (readonly number[])[];
  readonly names?: readonly string[];
  sourceOf(point: number): string;
}

/** Watches for numbers whose commas or points may not be decimal marks. */
class Marks {
  private comma: { readonly line: number; readonly cell: string } | undefined;
  private point: number | undefined;
  private isCommaDecimal = false;

  see(cell: string, line: number): void {
    if (this.point === undefined && cell.includes(".")) this.point = line;
    if (!cell.includes(",")) return;
    this.comma ??= { line, cell };
    this.isCommaDecimal ||= !mayBeThousands(cell);
  }

  check(delimiter: string, fail: Fail): void {
    const { comma, point } = this;
    if (comma && point) {
      const cause = `line ${comma.line} has a decimal comma, and line ${point} a decimal point`;
      fail(Math.max(comma.line, point), `${cause}. Use one of them throughout, and no separator of thousands.`);
    }
    if (comma && delimiter !== ";" && !this.isCommaDecimal) fail(comma.line, eitherReading(comma.cell));
  }
}

/** Without a header, one more column of numbers is safe to ignore only if it is a z that never changes. */
function checkWidth({ line, cells }: Row, first: Row, columns: Columns, fail: Fail): void {
  const { count, axes, names, delimiter, hasHeader } = columns;
  if (cells.length > count && cells.slice(count).some((cell) => cell !== "")) {
    const cure = delimiter === "," ? "With decimal commas, put semicolons between columns" : "Name every column";
    fail(line, `it has ${cells.length} values, and the ${hasHeader ? "header" : "first row"} has ${count}. ${cure}.`);
  }
  if (hasHeader || names || count === axes.length) return;
  const isFlat = (k: number): boolean => k < axes.length || readNumber(cells[k] ?? "") === readNumber(first.cells[k]);
  if (count <= 3 && isFlat(1) && isFlat(2)) return;
  const cure = delimiter === "," ? " With decimal commas, put semicolons between columns." : "";
  const wanted = axes.length === 2 ? "x and y" : "x";
  fail(
    line,
    `it has ${count} numbers. Give one point a line, or add a header that shows where to find ${wanted}.${cure}`,
  );
}

/** Reads the columns x and, in 2D, y of a text file, and a column of names if it has one. Others are ignored. */
export function readPointList(path: string, dimensions: 1 | 2, tidy = (lines: string[]) => lines): PointList {
  const fail: Fail = (line, cause) => {
    throw new InputError(`${path}, line ${line}: ${cause}`);
  };
  const headings = ["x", "y"].slice(0, dimensions);
  const text = tidy(readText(path, "a list of points", MOST_BYTES).split("\n"));
  const columns = findColumns(text, headings, fail);
  const { delimiter, skipped, names: naming } = columns;

  const axes = headings.map((): number[] => []);
  const [lines, names, marks] = [[] as number[], [] as string[], new Marks()];
  let first: Row | undefined;
  for (const row of rowsOf(text.slice(skipped), delimiter, skipped + 1, fail)) {
    const { line, cells } = row;
    first ??= row;
    checkWidth(row, first, columns, fail);
    for (let k = 0; k < dimensions; k++) {
      const cell = cells[columns.axes[k]] ?? "";
      const value = readNumber(cell);
      if (!Number.isFinite(value)) fail(line, `expected a number for ${headings[k]}, got "${cell.slice(0, 40)}".`);
      marks.see(cell, line);
      axes[k].push(value);
    }
    if (naming) names.push((cells[naming.place] ?? "").replaceAll("\n", " "));
    lines.push(line);
  }
  if (lines.length === 0) fail(skipped, "there are no points under the header.");
  marks.check(delimiter, fail);
  const counts = naming?.mayCount && [0, 1].some((start) => names.every((name, k) => name === String(start + k)));
  const hasNames = !counts && names.some((name) => name !== "");
  return { axes, names: hasNames ? names : undefined, sourceOf: (point) => `${path}, line ${lines[point]}` };
}

export function pointOf({ axes, names, sourceOf }: PointList, k: number): Point {
  return { at: axes.map((values) => values[k]), source: sourceOf(k), name: names?.[k] };
}

export function readPoints(path: string, dimensions: 1 | 2): Point[] {
  const list = readPointList(path, dimensions);
  return list.axes[0].map((_, k) => pointOf(list, k));
}
