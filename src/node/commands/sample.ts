import { once } from "node:events";
import { type Command, InvalidArgumentError, Option } from "commander";
import { parseConstant } from "../../case/expression/parse.js";
import { constantsOf } from "../../case/resolved.js";
import { InputError } from "../../errors.js";
import type { FieldData } from "../../grid/grid.js";
import { cellText, csvRow, numberLines, PIECE } from "../formats/csv.js";
import { splitList } from "../input/lists.js";
import { readNumber } from "../input/numbers.js";
import { type PointList, readPointList } from "../input/points.js";
import { axisNames, type Domain, placesIn } from "../run/domain.js";
import { openFinalState } from "../run/final.js";
import { readManifest } from "../run/manifest.js";
import { samplerOf } from "../run/sampler.js";
import { openRun, stateAt } from "../stored/run.js";
import { Progress } from "../terminal.js";

interface SampleOptions {
  readonly at?: string;
  readonly line?: string;
  readonly points?: number;
  readonly time?: number;
}

const [DEFAULT_POINTS, MOST_POINTS] = [101, 10_000_000];

function parsePoints(text: string): number {
  if (/^\d+$/.test(text) && Number(text) >= 2 && Number(text) <= MOST_POINTS) return Number(text);
  throw new InvalidArgumentError(`Expected a whole number from 2 to ${MOST_POINTS}.`);
}

function parseTime(text: string): number {
  if (Number.isFinite(readNumber(text))) return readNumber(text);
  throw new InvalidArgumentError("Expected a number.");
}

/** Evenly spaced points from one end to the other. An end may be an expression of the case's constants. */
function lineOf(text: string, count: number, domain: Domain, constants: ReadonlyMap<string, number>): PointList {
  const ends = splitList(text);
  if (ends.length !== 2 * domain.length) {
    const wanted = [0, 1].flatMap((end) => axisNames(domain).map((name) => name + end));
    throw new InputError(`--line: expected the two ends, as ${wanted}, got ${ends.length} value(s).`);
  }
  const numbers = ends.map((end) => parseConstant("--line", end, constants));
  const axes = domain.map((_, axis) => {
    const [from, to] = [numbers[axis], numbers[domain.length + axis]];
    return Array.from({ length: count }, (_, k) => (k === count - 1 ? to : from + ((to - from) * k) / (count - 1)));
  });
  const list = { axes, sourceOf: () => "--line" };
  // A message should name the end that was typed, and not a point on the way to it.
  placesIn(domain, { ...list, axes: axes.map((values) => [values[0], values[count - 1]]) });
  return list;
}

/** Prints a row for each point. A reader that is slow is waited for, and one that has had enough ends it. */
async function printRows(list: PointList, domain: Domain, fields: readonly FieldData[], header: string): Promise<void> {
  const { axes, names } = list;
  const [x, y] = placesIn(domain, list);
  const sampleAll = samplerOf(fields);
  process.stdout.write(header);
  // A bar on the terminal that shows the rows would be drawn through them.
  const progress = x.length > 16 * PIECE && !process.stdout.isTTY ? new Progress() : undefined;
  try {
    for (let start = 0; start < x.length; start += PIECE) {
      const numbers: number[] = [];
      for (let k = start; k < Math.min(start + PIECE, x.length); k++) {
        for (const values of axes) numbers.push(values[k]);
        sampleAll(numbers, x[k], y ? y[k] : 0);
      }
      const lines = numberLines(numbers, axes.length + fields.length);
      let next = start;
      const piece = names ? String(lines).replaceAll("\n", () => `,${cellText(names[next++])}\n`) : lines;
      const isFull = !process.stdout.write(piece);
      if (isFull && !(await once(process.stdout, "drain").catch(() => false))) return;
      progress?.update(start / x.length, `${start} of ${x.length} points`);
    }
  } finally {
    progress?.stop();
  }
}

async function sampleRun(folder: string, { at, line, points, time }: SampleOptions): Promise<void> {
  if (at === undefined && line === undefined)
    throw new InputError("Give the points: --at FILE, or --line x0,y0,x1,y1.");
  const { case: input, domain } = readManifest(folder);
  const { fields, read } = time === undefined ? openFinalState(folder) : stateAt(openRun(folder), time);
  const list =
    line === undefined
      ? readPointList(at as string, domain.length as 1 | 2)
      : lineOf(line, points ?? DEFAULT_POINTS, domain, constantsOf(input));
  const header = csvRow([...axisNames(domain), ...fields, ...(list.names ? ["name"] : [])]);
  await printRows(
    list,
    domain,
    fields.map((name) => read(name)),
    header,
  );
}

export function register(program: Command): void {
  const points = new Option("--points <n>", `the points on the line, both ends included (default: ${DEFAULT_POINTS})`);
  program
    .command("sample")
    .description("print a run's fields at given points, as CSV")
    .argument("<dir>", "the run's folder")
    .addOption(new Option("--at <file>", "a list of points, with the columns x and y").conflicts(["line", "points"]))
    .option("--line <x0,y0,x1,y1>", "evenly spaced points on a line; in 1D, x0,x1")
    .addOption(points.argParser(parsePoints))
    .option("--time <t>", "the time of a stored frame (default: the final state)", parseTime)
    .action(sampleRun);
}
