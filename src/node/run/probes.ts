import type { ResolvedCase } from "../../case/resolved.js";
import { InputError } from "../../errors.js";
import type { FieldData } from "../../grid/grid.js";
import { sample } from "../../grid/interpolate.js";
import type { Logs } from "../folder/log.js";
import { csvRow } from "../formats/csv.js";
import { type Point, readPoints } from "../input/points.js";
import { axisNames, type Domain, placeIn } from "./domain.js";

export const PROBES_FILE = "probes.csv";
const MOST_PROBES = 10_000;

export function probesOf({ output }: ResolvedCase, dimensions: 1 | 2): Point[] {
  const given = output?.probes ?? [];
  if (typeof given === "string") return readPoints(given, dimensions);
  return given.map((point) => ({ at: [point].flat(), source: "output.probes" }));
}

/** Checks the probes, and returns the case with the points of their file in it: a resumed run needs no other file. */
export function withProbes(input: ResolvedCase, domain: Domain): ResolvedCase {
  const points = probesOf(input, domain.length as 1 | 2);
  if (points.length > MOST_PROBES) {
    throw new InputError(`output.probes: a run may have ${MOST_PROBES} probes. For more, use \`hierflow sample\`.`);
  }
  for (const point of points) placeIn(domain, point);
  return points.length === 0 ? input : { ...input, output: { ...input.output, probes: points.map(({ at }) => at) } };
}

/** Opens probes.csv, and returns what adds a line to it for each probe. */
export function openProbes(
  logs: Logs,
  points: readonly Point[],
  domain: Domain,
  names: readonly string[],
): (time: number, fields: readonly FieldData[]) => void {
  const log = logs.open(PROBES_FILE, csvRow(["time", "probe", ...axisNames(domain), ...names]));
  return (time, fields) => {
    for (const [k, point] of points.entries()) {
      const place = placeIn(domain, point);
      log.add(csvRow([time, k + 1, ...point.at, ...fields.map((field) => sample(field, ...place))]));
    }
  };
}
