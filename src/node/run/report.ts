import { join } from "node:path";
import { stringify } from "smol-toml";
import { describeBackend } from "../../backend/backend.js";
import type { ResolvedCase } from "../../case/resolved.js";
import { lineChart } from "../../view/plot/chart.js";
import { type Content, gallery, type Markup, markup, page, table } from "../../view/plot/html.js";
import { shortNumber } from "../../view/plot/labels.js";
import { RELEASE } from "../release.js";
import { formatSeconds } from "../terminal.js";
import { PROBES_FILE, probesOf } from "./probes.js";
import { DIAGNOSTICS_FILE } from "./recorder.js";
import { column, readThinned } from "./series.js";
import { type Summary, VORTEX_COLUMNS } from "./summary.js";

const MOST_POINTS = 2000;
const MOST_PROBES_SHOWN = 8;

/** The columns that describe a cycle. They mean nothing in the row for t = 0. */
const CYCLE_TITLES = new Map([
  ["dt", "Time step on the finest grid"],
  ["depth", "Levels that a cycle goes down"],
  ["length", "Time that a cycle covers, in steps"],
]);

function section(title: string, content: Content): Markup {
  return markup`<h2>${title}</h2>\n${content}`;
}

function outline(result: Summary): Markup {
  const { status, settled, time, message, adapter: name, software } = result;
  return table(undefined, [
    ["Outcome", `${settled ? "settled" : status} at t = ${shortNumber(time, 7)}${message ? `. ${message}` : ""}`],
    ["Equation", result.equation],
    ["Cells", result.cells.join(" × ")],
    ["Method", result.method],
    ["Backend", describeBackend({ kind: result.backend, adapter: { name, software } })],
    ...Object.entries(result.diagnostics).map(([key, value]) => [`Final ${key}`, shortNumber(value, 7)]),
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

async function diagnosticCharts(folder: string, { method }: Summary): Promise<Markup[]> {
  const data = await readThinned(join(folder, DIAGNOSTICS_FILE), MOST_POINTS);
  const hidden = method === "classical" ? ["time", "depth", "length"] : ["time"];
  return data.header
    .filter((name) => !hidden.includes(name))
    .map((name) => {
      const [x, y] = ["time", name].map((one) => column(data, one).slice(CYCLE_TITLES.has(name) ? 1 : 0));
      const log = y.every((value) => value > 0) && Math.max(...y) > 1e3 * Math.min(...y);
      const series = [{ x, y, marker: x.length < 40 ? ("circle" as const) : undefined }];
      return lineChart({ title: CYCLE_TITLES.get(name) ?? name, x: { label: "t" }, y: { label: name, log }, series });
    });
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
      return lineChart({ title: `${name} at the probes`, x: { label: "t" }, y: { label: name }, series });
    });
}

function structure({ vortices = [], spectrum }: Summary): Content {
  const rows = vortices.map((vortex) => VORTEX_COLUMNS.map((name) => shortNumber(vortex[name], 5)));
  const chart =
    spectrum &&
    lineChart({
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
  pictures: readonly Markup[],
): Promise<string> {
  const probes = await probeCharts(folder, input, result);
  return page(input.title ?? `A run of ${input.equation}`, [
    outline(result),
    section("Fields", gallery(pictures)),
    section("Diagnostics", gallery(await diagnosticCharts(folder, result))),
    probes.length > 0 && section("Probes", gallery(probes)),
    structure(result),
    section("Timings", timings(result)),
    section("Case", markup`<pre>${stringify(input)}</pre>\n`),
    markup`<p>Written by hierflow ${RELEASE}.</p>`,
  ]);
}
