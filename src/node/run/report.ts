import { join } from "node:path";
import { stringify } from "smol-toml";
import { describeBackend } from "../../backend/backend.js";
import type { ResolvedCase } from "../../case/resolved.js";
import { lineChart } from "../../view/plot/chart.js";
import { type Content, gallery, type Markup, markup, page, table } from "../../view/plot/html.js";
import { shortNumber } from "../../view/plot/labels.js";
import { CHART_SIZE, equationCharts, forceCharts, scalarCharts } from "../pictures/charts.js";
import { RELEASE } from "../release.js";
import { formatSeconds } from "../terminal.js";
import { PROBES_FILE, probesOf } from "./probes.js";
import { DIAGNOSTICS_FILE } from "./recorder.js";
import { searchSection } from "./search-report.js";
import { column, readThinned } from "./series.js";
import { type Summary, VORTEX_COLUMNS } from "./summary.js";

const MOST_POINTS = 2000;
const [MOST_PROBES_SHOWN, MOST_FINALS] = [8, 24];
/** Of diagnostics.csv, in memory at once. */
const MOST_NUMBERS = 2 ** 20;

function section(title: string, content: Content): Markup {
  return markup`<h2>${title}</h2>\n${content}`;
}

function outline(result: Summary): Markup {
  const { status, settled, time, message, adapter: name, software } = result;
  const finals = Object.entries(result.diagnostics);
  return table(undefined, [
    ["Outcome", `${settled ? "settled" : status} at t = ${shortNumber(time, 7)}${message ? `. ${message}` : ""}`],
    ["Equation", result.equation],
    ["Cells", result.cells.join(" × ")],
    ["Method", result.method],
    ["Backend", describeBackend({ kind: result.backend, adapter: { name, software } })],
    ...finals.slice(0, MOST_FINALS).map(([key, value]) => [`Final ${key}`, shortNumber(value, 7)]),
    ...result.notices.map((notice) => ["Note", notice]),
  ]);
}

function timings(result: Summary): Markup {
  return table(undefined, [
    ["Setting up", formatSeconds(result.setupSeconds)],
    ["Stepping", formatSeconds(result.stepSeconds)],
    ["Writing", formatSeconds(result.writeSeconds)],
    ["Steps, on all levels", result.steps],
    ["The same, in steps of the finest grid", Math.round(result.work)],
    ["Cycles taken back", result.takenBack],
  ]);
}

/** Means are taken from `output.start` on, or else over the later half of the run. */
async function diagnostics(folder: string, input: ResolvedCase, result: Summary): Promise<Content> {
  const [path, names] = [join(folder, DIAGNOSTICS_FILE), Object.keys(result.diagnostics)];
  const most = Math.max(500, Math.min(20_000, MOST_NUMBERS / names.length));
  const data = await readThinned(path, most);
  const { start = result.time } = input.output ?? {};
  const from = start > 0 && start < result.time ? start : result.time / 2;
  const hasBodies = names.some((name) => name.endsWith(".fx"));
  const forces = hasBodies && forceCharts(data, await readThinned(path, most, ([time]) => time >= from));
  const scalars = scalarCharts(data);
  return [
    forces && section("Forces", forces),
    scalars.length > 0 && section("Scalars", gallery(scalars)),
    section("Diagnostics", gallery(equationCharts(data, result.method))),
  ];
}

async function probeCharts(folder: string, input: ResolvedCase, { cells, fields }: Summary): Promise<Markup[]> {
  const points = probesOf(input, cells.length as 1 | 2).slice(0, MOST_PROBES_SHOWN);
  const read = (k: number) => readThinned(join(folder, PROBES_FILE), MOST_POINTS, ([, probe]) => probe === k + 1);
  const tables = await Promise.all(points.map((_, k) => read(k)));
  return fields
    .filter((name) => tables[0]?.header.includes(name))
    .map((name) => {
      const series = tables.map((data, k) => {
        const label = `(${points[k].at.map((at) => shortNumber(at)).join(", ")})`;
        return { label, x: column(data, "time"), y: column(data, name) };
      });
      return lineChart({
        ...CHART_SIZE,
        title: `${name} at the probes`,
        x: { label: "t" },
        y: { label: name },
        series,
      });
    });
}

function structure({ vortices = [], spectrum }: Summary): Content {
  const rows = vortices.map((vortex) => VORTEX_COLUMNS.map((name) => shortNumber(vortex[name], 5)));
  const chart =
    spectrum &&
    lineChart({
      ...CHART_SIZE,
      x: { label: "wavenumber", log: true },
      y: { label: "energy in the shell", log: true },
      series: [{ x: spectrum.wavenumber, y: spectrum.energy }],
    });
  return [
    chart && section("Energy spectrum", chart),
    rows.length > 0 && section("Vortices", table(VORTEX_COLUMNS, rows)),
  ];
}

/** A run's report: one page that needs no other file. */
export async function reportOf(
  folder: string,
  input: ResolvedCase,
  result: Summary,
  pictures: Markup,
): Promise<string> {
  const probes = await probeCharts(folder, input, result);
  return page(input.title ?? `A run of ${input.equation}`, [
    outline(result),
    searchSection(result),
    section("Fields", pictures),
    await diagnostics(folder, input, result),
    probes.length > 0 && section("Probes", gallery(probes)),
    structure(result),
    section("Timings", timings(result)),
    section("Case", markup`<pre>${stringify(input)}</pre>\n`),
    markup`<p>Written by hierflow ${RELEASE}.</p>`,
  ]);
}
