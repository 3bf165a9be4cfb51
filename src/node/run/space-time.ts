// The history of a 1D run: a CSV file for each field, with a row for each time and a column for each x.
import { join } from "node:path";
import type { Case } from "../../case/schema/index.js";
import type { Axis } from "../../grid/axis.js";
import type { FieldData } from "../../grid/grid.js";
import { resample } from "../../grid/interpolate.js";
import { kuramotoParameters } from "../../papers/semilinear/parameters.js";
import { fieldFigure } from "../../view/plot/figure.js";
import { scaleFor, spreadIn } from "../../view/plot/spread.js";
import type { Logs } from "../folder/log.js";
import { csvRow } from "../formats/csv.js";
import { toPng } from "../pictures/png.js";
import { column, readThinned } from "./series.js";

const MOST_CELLS = 640;
/** The rows of a picture. */
const HEIGHT = 480;

const fileOf = (name: string): string => `space-time-${name}.csv`;

/** Opens the files, and returns what adds a row to each. */
export function openSpaceTime(
  logs: Logs,
  axis: Axis,
  names: readonly string[],
): (time: number, fields: readonly FieldData[]) => void {
  const xs = axis.withCells(Math.min(axis.cells, MOST_CELLS)).edges;
  const files = names.map((name) => logs.open(fileOf(name), csvRow(["time", ...xs])));
  return (time, fields) => {
    for (const [k, field] of fields.entries()) {
      files[k].add(csvRow([time, ...resample(field, xs, field.y).map((value) => Number(value.toPrecision(6)))]));
    }
  };
}

/** A periodic flame front falls as a whole, and soon by more than its own height. */
export function drifts(input: Case): boolean {
  const isFlame = input.equation === "kuramoto-sivashinsky" && kuramotoParameters(input).form === "flame";
  return isFlame && (input.grid.periodic?.includes("x") ?? false);
}

/** A row of a periodic line, whose last value repeats its first, less its mean. */
function withoutMean(row: Float64Array): Float64Array {
  const mean = row.subarray(1).reduce((sum, value) => sum + value) / (row.length - 1);
  return row.map((value) => value - mean);
}

/** A field over x and t as a PNG, if the run has covered any time. If `centred`, each time's mean is taken out. */
export async function spaceTimePicture(
  folder: string,
  name: string,
  centred: boolean,
): Promise<Uint8Array | undefined> {
  const table = await readThinned(join(folder, fileOf(name)), 2 * HEIGHT);
  const times = column(table, "time");
  if (times.length < 2) return undefined;
  const x = Float64Array.from(table.header.slice(1), Number);
  const y = Float64Array.from(
    { length: HEIGHT },
    (_, j) => times[0] + ((times[times.length - 1] - times[0]) * j) / (HEIGHT - 1),
  );
  // The times are uneven, and a cubic through them could overshoot: rows are blended in pairs.
  const values = new Float64Array(x.length * HEIGHT);
  let k = 0;
  for (const [j, time] of y.entries()) {
    while (k + 2 < times.length && times[k + 1] < time) k++;
    const share = (time - times[k]) / (times[k + 1] - times[k]);
    const [before, after] = [table.rows[k], table.rows[k + 1]];
    const row = x.map((_, i) => before[i + 1] + share * (after[i + 1] - before[i + 1]));
    values.set(centred ? withoutMean(row) : row, j * x.length);
  }
  const field: FieldData = { values, shape: [x.length, HEIGHT], x, y, period: [0, 0] };
  const label = centred ? `${name} − mean` : name;
  const scene = { ranges: [x, y].map((points) => [points[0], points[points.length - 1]] as const) };
  const spread = spreadIn(scene)(field);
  const drawing = { ...scene, title: `${label} over x and t`, label, upwards: "t" };
  return toPng(fieldFigure(field, { ...drawing, scale: scaleFor(spread), extremes: spread.whole }));
}
