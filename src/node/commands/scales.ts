import { join } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import { DEFAULT_OPTIONS, resolveFlow, ScaleAnalysis, type ScalesOptions } from "../../analysis/scales/analyse.js";
import { type Summary, summarise, verdictOf } from "../../analysis/scales/summary.js";
import { InputError, SolutionError } from "../../errors.js";
import { shortNumber } from "../../view/plot/labels.js";
import { freezingMap, reportPage } from "../../view/reports/scales.js";
import { claimFolder, type OutputFolder } from "../folder/folder.js";
import { type Cell, csvTable } from "../formats/csv.js";
import { loadCase } from "../input/case-file.js";
import { initialFromFiles } from "../run/initial.js";
import { Progress, print, printJson, say } from "../terminal.js";
import { addBackendOptions, type BackendFlags, withBackend } from "./backend.js";
import { type CaseOptions, caseCommand } from "./shared.js";

type CommandOptions = CaseOptions & ScalesOptions & BackendFlags;

/** The version of scales.json, and of the tables beside it. */
const FORMAT_VERSION = 1;

const FILES = ["scales.json", "scales.csv", "tiles.csv", "map.csv", "freezing-times.svg", "report.html"];

/** The rows of tiles.csv, and so the tiles of one sample. */
const [MOST_ROWS, MOST_TILES] = [250_000, 4096];

function parseTiles(text: string): [number, number] {
  const [, columns, rows = columns] = /^([1-9]\d*)(?:[x×,]([1-9]\d*))?$/.exec(text) ?? [];
  if (Number(columns) * Number(rows) <= MOST_TILES) return [Number(columns), Number(rows)];
  throw new InvalidArgumentError(`Expected tiles along x and along y, as in 4x2, and ${MOST_TILES} or fewer in all.`);
}

function countOption(name: "levels" | "samples", description: string, most: number): Option {
  const parse = (text: string): number => {
    if (/^[1-9]\d*$/.test(text) && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Expected a whole number from 1 to ${most}.`);
  };
  return new Option(`--${name} <count>`, description).argParser(parse).default(DEFAULT_OPTIONS[name]);
}

/** The first row has every column. */
function tableOf(rows: readonly Readonly<Record<string, Cell | null>>[]): string {
  const header = Object.keys(rows[0]);
  const cells = rows.map((row) => header.map((name) => row[name] ?? undefined));
  return csvTable(header, cells);
}

function writeTables(folder: OutputFolder, { samples }: ScaleAnalysis, summary: Summary): object[] {
  const whole = samples.flatMap(({ time, dt, levels, work }) =>
    levels.map((one, d) => ({ time, dt, level: d + 1, ...one.whole, work: work.whole })),
  );
  const tiles = samples.flatMap(({ time, dt, levels, work }) =>
    levels.flatMap((one, d) =>
      one.tiles.map((figures, k) => ({ time, dt, level: d + 1, tile: k + 1, ...figures, work: work.tiles[k] })),
    ),
  );
  const map = summary.tiles.flatMap(({ tile, x: [left, right], y: [bottom, top], work, levels }) =>
    levels.map((typical) => ({ tile, left, right, bottom, top, ...typical, work })),
  );
  folder.write("scales.csv", tableOf(whole));
  folder.write("tiles.csv", tableOf(tiles));
  folder.write("map.csv", tableOf(map));
  return whole;
}

function conclude(name: string, analysis: ScaleAnalysis, folder: OutputFolder, json?: boolean, failure?: string): void {
  const { engine, input, options, samples, settled } = analysis;
  const summary = summarise(analysis);
  const notices = [
    ...engine.notices,
    ...(failure ? [`The run failed, so this covers its start only. ${failure}`] : []),
  ];
  const result = {
    version: FORMAT_VERSION,
    status: failure ? "failed" : "finished",
    case: input,
    backend: engine.backend.kind,
    adapter: engine.backend.adapter.name,
    time: samples[samples.length - 1].time,
    settled,
    split: options.tiles,
    notices,
    ...summary,
    series: writeTables(folder, analysis, summary),
  };
  folder.write("scales.json", `${JSON.stringify(result, null, 2)}\n`);
  folder.write("freezing-times.svg", freezingMap(summary).text);
  folder.write("report.html", reportPage(name, analysis, summary, notices));
  if (json) printJson({ ...result, folder: folder.path });
  if (failure) return;
  for (const notice of notices) say(notice);
  if (!json) print(verdictOf(summary).join("\n"));
  say(`Report: ${join(folder.path, "report.html")}`);
}

async function scales(argument: string, options: CommandOptions): Promise<void> {
  const { tiles, levels, samples } = options;
  if (tiles[0] * tiles[1] * levels * samples > MOST_ROWS) {
    throw new InputError(`--tiles: tiles × levels × samples may be ${MOST_ROWS} at most. Ask for fewer of one.`);
  }
  const { name, input } = loadCase(argument, options.set);
  const resolved = resolveFlow(input, options);
  const { case: checked, definition } = resolved;
  const initial = initialFromFiles(checked, 2);
  await withBackend({ ...options, needsFloat64: definition.needsFloat64?.(checked) }, async (backend) => {
    const analysis = await ScaleAnalysis.fromResolved(resolved, backend, { tiles, levels, samples, initial });
    const folder = await claimFolder(`${name}-scales`, options, (file) => FILES.includes(file));
    try {
      const progress = new Progress();
      const show = (time: number): void =>
        progress.update(Math.min(1, time / checked.time.end), `t = ${shortNumber(time)}`);
      await analysis.run(show).finally(() => progress.stop());
      conclude(name, analysis, folder, options.json);
    } catch (error) {
      if ((error instanceof SolutionError || error instanceof InputError) && analysis.samples.length > 0) {
        conclude(name, analysis, folder, options.json, error.message);
        error.message += ` The analysis until then is in ${folder.path}.`;
      }
      throw error;
    } finally {
      folder.close();
    }
  });
}

export function register(program: Command): void {
  const tiles = new Option("--tiles <mxn>", "the split into subdomains, along x and along y").argParser(parseTiles);
  addBackendOptions(caseCommand(program, "scales", "tell whether multilevel will pay on a 2D flow, and where"))
    .addOption(tiles.default(DEFAULT_OPTIONS.tiles, DEFAULT_OPTIONS.tiles.join("x")))
    .addOption(countOption("levels", "the most levels to go down", 6))
    .addOption(countOption("samples", "the most times at which to look", 10_000))
    .action(scales);
}
