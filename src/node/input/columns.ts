// Which columns of a point list hold what: from its header, or else from its first row.
import { readNumber } from "./numbers.js";
import { COMMENT, cellsOf, DELIMITERS, type Fail, rowsOf } from "./rows.js";

/** The points must start within this many lines. */
const MOST_PREAMBLE = 200;
/** Headings of a column of names, the likeliest first. */
const NAME_HEADINGS = ["name", "names", "label", "labels", "probe", "point", "station", "sensor", "site", "tag", "id"];
/** A row of these may stand under the header. */
const UNIT = /^(-|[µμmck]?m|in|ft|\[.*\]|\(\D*\))$/;

export interface Columns {
  readonly delimiter: string;
  /** The lines before the first point. */
  readonly skipped: number;
  readonly hasHeader: boolean;
  readonly count: number;
  /** The places of x and, in 2D, y. */
  readonly axes: readonly number[];
  /** The place of the names. A column without a heading, as R and pandas write one, may only count the rows. */
  readonly names?: { readonly place: number; readonly mayCount?: boolean };
}

const isNumber = (cell = ""): boolean => !Number.isNaN(readNumber(cell));
const startsLikeNumber = (cell: string): boolean => /^\s*["']?[+\u2212-]?[.,]?\d/.test(cell);

/** `X (m)` and `x [m]` both name x. So does ParaView's `Points:0`, unless there is an x too. */
function headingsOf(cells: readonly string[]): string[] {
  const headings = cells.map((cell) => cell.toLowerCase().replace(/ ?[([].*/s, ""));
  if (headings.includes("x")) return headings;
  return headings.map((heading) => heading.replace(/^points[:_]([012])$/, (_, k) => "xyz"[k]));
}

/** R's `write.table` gives its row names no heading, so every row is one value longer than the header. */
function hasRowNames(lines: readonly string[], delimiter: string, count: number): boolean {
  const rows = [...rowsOf(lines, delimiter, 0)];
  if (rows.length === 0 || !rows.every(({ cells }) => cells.length === count + 1 && cells[count] !== "")) return false;
  if (rows.every(({ cells }) => !startsLikeNumber(cells[0]))) return true;
  if (rows.every(({ line }) => /^\s*"/.test(lines[line])) && !lines[rows[0].line].trimEnd().endsWith('"')) return true;
  // Between commas, 1,5,2 could also be 1.5 and 2.
  const isPlain = delimiter !== "," || rows.some(({ cells }) => cells.join("").includes("."));
  return isPlain && rows.length > 1 && rows.every(({ cells }, k) => cells[0] === String(k + 1));
}

/** The first line that names the columns and has numbers under them; a title may name them too. */
function fromHeader(lines: readonly string[], axes: readonly string[], fail: Fail): Columns | undefined {
  const candidates = lines.slice(0, MOST_PREAMBLE).flatMap((text, k) =>
    DELIMITERS.flatMap((delimiter) => {
      // NumPy writes its header as a comment.
      const cells = headingsOf(cellsOf(text.replace(/^\s*#/, ""), delimiter));
      return axes.every((name) => cells.includes(name)) ? [{ skipped: k + 1, cells, delimiter }] : [];
    }).slice(0, 1),
  );
  const headers = candidates.map(({ skipped, cells, delimiter }, k) => {
    const below = lines.slice(skipped, candidates[k + 1]?.skipped ?? skipped + MOST_PREAMBLE);
    const named = cells.slice(0, cells.findLastIndex((cell) => cell !== "") + 1);
    const headings = hasRowNames(below, delimiter, named.length) ? ["", ...named] : named;
    const [first, second] = rowsOf(below, delimiter, 1);
    const isUnits = second && axes.every((name) => UNIT.test(first.cells[headings.indexOf(name)] ?? ""));
    return isUnits
      ? { skipped: skipped + first.line, delimiter, headings, first: second.cells }
      : { skipped, delimiter, headings, first: first?.cells ?? [] };
  });
  const header = headers.find(({ headings, first }) => isNumber(first[headings.indexOf("x")])) ?? headers.at(-1);
  if (!header) return undefined;
  const { skipped, delimiter, headings, first } = header;
  const twice = axes.find((name) => headings.indexOf(name) !== headings.lastIndexOf(name));
  if (twice) fail(skipped, `two columns are called ${twice}. Rename one.`);
  const isText = (heading: string, k: number): boolean =>
    !axes.includes(heading) &&
    /\p{L}/u.test(first[k] ?? "") &&
    !isNumber(first[k]) &&
    !/^(nan?|-?inf)$/i.test(first[k]);
  const places = [...NAME_HEADINGS.map((name) => headings.indexOf(name)), headings.findIndex(isText)];
  const place = places.find((k) => k >= 0);
  const unheaded = headings[0] === "" ? { place: 0, mayCount: true } : undefined;
  return {
    delimiter,
    skipped,
    hasHeader: true,
    count: headings.length,
    axes: axes.map((name) => headings.indexOf(name)),
    names: place === undefined ? unheaded : { place },
  };
}

/** The columns of a row of numbers. With `mayName`, it may start or end with a name. */
function fromRow(text: string, dimensions: number, mayName: boolean): Omit<Columns, "skipped"> | undefined {
  for (const delimiter of DELIMITERS) {
    const all = cellsOf(text, delimiter);
    const cells = all.slice(0, all.findLastIndex((cell) => cell !== "") + 1);
    const numbers = cells.flatMap((cell, k) => (isNumber(cell) ? [k] : []));
    const columns = { delimiter, hasHeader: false, count: cells.length, axes: numbers.slice(0, dimensions) };
    if (numbers.length === cells.length && numbers.length >= dimensions) return columns;
    const place = [0, cells.length - 1].find((k) => cells[k] && !startsLikeNumber(cells[k]));
    const isNamed = place !== undefined && numbers.length === dimensions && cells.length === dimensions + 1;
    if (mayName && isNamed) return { ...columns, names: { place } };
  }
  return undefined;
}

/** A list with no header starts at its first row of numbers. Only comments and a title may stand above that. */
function withoutHeader(lines: readonly string[], axes: readonly string[], fail: Fail): Columns {
  const refuse = (line: number): never =>
    fail(line, `no header names the column ${axes.join(" and the column ")}. Add the line ${axes}`);
  const head = lines.slice(0, MOST_PREAMBLE);
  const rows = head.map((text) => fromRow(text, axes.length, false) ?? fromRow(text, axes.length, true));
  // A title such as "Probes of run 2" looks like a named point, unless the rows under it have no names.
  const plain = rows.findIndex((row) => row && !row.names);
  const skipped = plain >= 0 && rows.filter((row) => row?.names).length < 2 ? plain : rows.findIndex(Boolean);
  const columns = rows[skipped] ?? refuse(1);
  const above = head.slice(0, skipped);
  const isPartlyNumbers = (text: string): boolean => {
    const cells = cellsOf(text, columns.delimiter);
    return cells.length === columns.count && cells.some(isNumber);
  };
  const slip = above.findIndex((text) => startsLikeNumber(text) || isPartlyNumbers(text));
  if (slip >= 0) fail(slip + 1, `expected ${axes.join(" and ")}, got "${above[slip].trim().slice(0, 40)}".`);
  // Other headings, such as y and z, must not be taken for a title.
  const last = above.findLastIndex((text) => /[\p{L}\d]/u.test(text) && !/^sep=/i.test(text));
  const headings = headingsOf(cellsOf(above[last]?.replace(/^\s*#/, "") ?? "", columns.delimiter));
  const isHeader = !COMMENT.test(above[last] ?? "") || headings.some((heading) => /^[xyz]$/.test(heading));
  if (isHeader && headings.filter(Boolean).length === columns.count) refuse(last + 1);
  return { ...columns, skipped };
}

export function findColumns(lines: readonly string[], axes: readonly string[], fail: Fail): Columns {
  return fromHeader(lines, axes, fail) ?? withoutHeader(lines, axes, fail);
}
