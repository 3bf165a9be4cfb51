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
  return given.map((point, k) => ({ at: [point].flat(), source: "output.probes", name: output?.probe_names?.[k] }));
}

/** Checks the probes, and returns the case with the points of their file in it: a resumed run needs no other file. */
export function withProbes(input: ResolvedCase, domain: Domain): ResolvedCase {
  const points = probesOf(input, domain.length as 1 | 2);
  if (points.length > MOST_PROBES) {
    throw new InputError(`output.probes: a run may have ${MOST_PROBES} probes. For more, use \`hierflow sample\`.`);
  }
  for (const point of points) placeIn(domain, point);
  const names = input.output?.probe_names ?? points.flatMap(({ name }) => name ?? []);
  if (names.length > 0 && names.length !== points.length) {
    throw new InputError(
      `output.probe_names: expected a name for each of ${points.length} probes, or [], got ${names.length}.`,
    );
  }
  if (points.length === 0) return input;
  const probes = points.map(({ at }) => at);
  return { ...input, output: { ...input.output, probes, ...(names.length > 0 && { probe_names: names }) } };
}

/** Opens probes.csv, and returns what adds a line to it for each probe. */
export function openProbes(
  logs: Logs,
  points: readonly Point[],
  domain: Domain,
  names: readonly string[],
): (time: number, fields: readonly FieldData[]) => void {
  const isNamed = points[0].name !== undefined;
  const log = logs.open(
    PROBES_FILE,
    csvRow(["time", "probe", ...axisNames(domain), ...names, ...(isNamed ? ["name"] : [])]),
  );
  return (time, fields) => {
    for (const [k, point] of points.entries()) {
      const place = placeIn(domain, point);
      const values = fields.map((field) => sample(field, ...place));
      log.add(csvRow([time, k + 1, ...point.at, ...values, ...(isNamed ? [point.name] : [])]));
    }
  };
}
