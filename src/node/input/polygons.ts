// The polygons of bodies, from point lists and from airfoil files as they are published. Selig's layout is a title and
// then the points around the airfoil. Lednicer's is a title, the numbers of points on the upper and the lower surface,
// and then each surface from the leading edge back.
import { isTable } from "../../case/check.js";
import { InputError } from "../../errors.js";
import { readNumber } from "./numbers.js";
import { readPointList } from "./points.js";

/** The points must start within this many lines. */
const MOST_PREAMBLE = 200;
/** MSES parts the elements of an airfoil by this number, twice. */
const NEXT_ELEMENT = 999;

type Corner = [number, number];

const wordsOf = (line: string): string[] => line.split(/[\s;|"']+|,(?!\d)|(?<=\.\d*),/).filter(Boolean);
const isNumber = (word: string): boolean => word.split(",").every((part) => !Number.isNaN(readNumber(part)));
const startsLikeNumber = (line: string): boolean => /^\s*["']?[+\u2212-]?[.,]?\d/.test(line);
const isRow = (line: string): boolean => startsLikeNumber(line) && wordsOf(line).every(isNumber);
const isHeader = (line: string): boolean => /(^|\W)x(?![\w/-])/i.test(line) && /(^|\W)y(?![\w/-])/i.test(line);

/** Blanks what airfoil files have besides their points, and mends how old ones print them. */
function withoutProse(lines: readonly string[]): string[] {
  // NACA's tables put a trailing edge's ordinate in brackets, and Fortran leaves no space before a minus.
  const mended = lines.map((line) =>
    /^[\s\d.()+-]+$/.test(line)
      ? line.replace(/^(\s*1(?:00)?\.0*\s+)\((.*)\)/, "$1$2").replace(/(\d)-/g, "$1 -")
      : line,
  );
  const first = mended
    .slice(0, MOST_PREAMBLE)
    .findIndex((line) => isRow(line) && /\d\D+\d/.test(line) && !isName(line));
  if (first < 0) return [...lines];
  const title = mended.findIndex((line) => line.trim() !== "");
  const hasHeader = mended.slice(0, first).some(isHeader);
  // XFOIL and MSES may give the bounds of a grid on the line after the title.
  const hasBounds = !hasHeader && wordsOf(mended[first]).length >= 4 && wordsOf(mended[first + 1] ?? "").length === 2;
  // Notes may follow a blank line, and so may a camber line.
  const after = mended.findIndex((line, k) => k > first && /^\W*\p{L}/u.test(line) && /^\W*$/.test(mended[k - 1]));
  const isRest = after >= 0 && (/^camber line/i.test(mended[after]) || !mended.slice(after).some(isRow));
  const end = isRest && !(hasHeader && /\d/.test(mended[after])) ? after : mended.length;
  return mended.map((line, k) => {
    const isTitle = k < first && !hasHeader && (k === title || !startsLikeNumber(line));
    return isTitle || (hasBounds && k === first) || k >= end ? "" : line;
  });
}

/** A title may be a single number, such as 4412. */
function isName(line: string): boolean {
  return wordsOf(line).length === 1 && !line.includes(",");
}

/** The points in their order around the body, if the first row is Lednicer's counts. */
function fromLednicer([counts, ...points]: readonly Corner[], source: string): Corner[] | undefined {
  if (points.length < 4 || !counts.every((count) => Number.isInteger(count) && count >= 2)) return undefined;
  const [upper, lower] = [points.slice(0, counts[0]), points.slice(counts[0])];
  if (lower.length === counts[1]) {
    const chords = [upper, lower].map((surface) => surface[surface.length - 1][0] - surface[0][0]);
    if (Math.abs(upper[0][0] - lower[0][0]) < 0.05 * Math.min(...chords)) return [...upper.reverse(), ...lower];
  }
  if (Math.min(...counts) < 3 || points.some(([x, y]) => Math.abs(x - 0.5) > 0.6 || Math.abs(y) > 0.6))
    return undefined;
  const told = `it announces ${counts[0]} points on the upper surface and ${counts[1]} on the lower`;
  const found = lower.length === counts[1] ? "they do not both start at the leading edge" : `${points.length} follow`;
  throw new InputError(`${source}: ${told}, as in Lednicer's layout, but ${found}.`);
}

export function readPolygon(path: string): Corner[] {
  const { axes, sourceOf } = readPointList(path, 2, withoutProse);
  const points = axes[0].map((x, k): Corner => [x, axes[1][k]]);
  const gap = points.findIndex(([x, y]) => x === NEXT_ELEMENT && y === NEXT_ELEMENT);
  if (gap >= 0) throw new InputError(`${sourceOf(gap)}: another element starts here. Give each its own file and body.`);
  return fromLednicer(points, sourceOf(0)) ?? points;
}

/** A case with the points of its bodies in place of the names of their files, so that it holds all that it needs. */
export function withPolygons(input: unknown): unknown {
  const each = (table: unknown, key: RegExp, change: (value: unknown) => unknown): unknown =>
    isTable(table)
      ? Object.fromEntries(Object.entries(table).map(([name, value]) => [name, key.test(name) ? change(value) : value]))
      : table;
  const read = (points: unknown): unknown => (typeof points === "string" ? readPolygon(points) : points);
  return each(input, /^\s*bodies\s*$/i, (bodies) => each(bodies, /^/, (body) => each(body, /^\s*points\s*$/i, read)));
}
