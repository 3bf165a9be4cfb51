import type { Command } from "commander";
import { sample } from "../../grid/interpolate.js";
import { csvTable } from "../formats/csv.js";
import { readPoints } from "../input/points.js";
import { axisNames, placeIn } from "../run/domain.js";
import { openFinalState } from "../run/final.js";

export function register(program: Command): void {
  program
    .command("sample")
    .description("print a run's final fields at given points, as CSV")
    .argument("<dir>", "the run's folder")
    .requiredOption("--at <file>", "a CSV file with the columns x and y")
    .action((folder: string, { at }: { at: string }) => {
      const { domain, fields, read } = openFinalState(folder);
      const points = readPoints(at, domain.length as 1 | 2);
      const places = points.map((point) => placeIn(domain, point));
      const columns = fields.map((name) => {
        const field = read(name);
        return places.map((place) => sample(field, ...place));
      });
      const rows = points.map((point, k) => [...point.at, ...columns.map((values) => values[k])]);
      process.stdout.write(csvTable([...axisNames(domain), ...fields], rows));
    });
}
