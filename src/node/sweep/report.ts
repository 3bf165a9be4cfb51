// A sweep's report: each final diagnostic against each key that was varied.
import { stringify } from "smol-toml";
import { isTable } from "../../case/check.js";
import { lineChart, type Series } from "../../view/plot/chart.js";
import { type Content, gallery, type Markup, markup, page, table } from "../../view/plot/html.js";
import { shortNumber } from "../../view/plot/labels.js";
import { CHART_SIZE } from "../pictures/charts.js";
import { RELEASE } from "../release.js";
import { REPORT_FILE } from "../run/results.js";
import { folderOf, labelsOf, type Plan, placesOf } from "./plan.js";
import { describeStates, type RunState, TABLE_FILE } from "./store.js";

/** The page stays small enough to open. The table has everything. */
const [MOST_DIAGNOSTICS, MOST_LINES, MOST_POINTS, MOST_ROWS, MOST_NOTES] = [16, 10, 1000, 500, 20];

/** Values that grow by factors, as grids and Reynolds numbers do, are shown on a log axis. */
function isGeometric(values: readonly number[]): boolean {
  const sorted = values.toSorted((a, b) => a - b);
  const [low, middle, high] = [sorted[0], sorted[sorted.length >> 1], sorted[sorted.length - 1]];
  return sorted.length > 2 && low > 0 && high >= 8 * low && middle - low < 0.45 * (high - low);
}

/** A line for each combination of the other keys, or plain points if there are too many of those. */
function chartOf(
  plan: Plan,
  states: readonly RunState[],
  finished: readonly number[],
  axis: number,
  name: string,
): Markup {
  const { key, choices } = plan.vary[axis];
  const isNumeric = choices.every(({ label }) => typeof label === "number");
  const xs = choices.map(({ label }, k) => (isNumeric ? Number(label) : k + 1));
  const isCloud = states.length / choices.length > MOST_LINES;
  const lines = new Map<string, [x: number, y: number][]>();
  for (const run of finished) {
    const others = labelsOf(plan, run).flatMap((label, k) =>
      k === axis || isCloud || plan.vary[k].choices.length === 1 ? [] : `${plan.vary[k].key} = ${label}`,
    );
    const points = lines.get(others.join(", ")) ?? [];
    points.push([xs[placesOf(plan, run)[axis]], states[run].result?.diagnostics[name] ?? Number.NaN]);
    lines.set(others.join(", "), points);
  }
  const line = isCloud || !isNumeric || key.endsWith("seed") ? "none" : "solid";
  const series = Array.from(lines, ([label, points]): Series => {
    points.sort(([a], [b]) => a - b);
    return {
      label: label.slice(0, 80) || undefined,
      x: points.map(([x]) => x),
      y: points.map(([, y]) => y),
      line,
      marker: "circle",
    };
  });
  const ys = series.flatMap(({ y }) => Array.from(y)).filter(Number.isFinite);
  const y = { label: name, log: ys.every((value) => value > 0) && Math.max(...ys) > 1e3 * Math.min(...ys) };
  const x = isNumeric
    ? { label: key, log: isGeometric(xs) }
    : { label: `${key}, as numbered above`, range: [0, xs.length + 1] as const };
  return lineChart({ ...CHART_SIZE, title: `Final ${name}`, x, y, series });
}

function charts(plan: Plan, states: readonly RunState[], names: readonly string[]): Content {
  const all = states.flatMap(({ status }, run) => (status === "finished" ? [run] : []));
  // Steps of the golden ratio fall in with none of the lists' lengths.
  const finished = all.filter((_, k) => (k * 0.618_033_988_75) % 1 < MOST_POINTS / all.length);
  const isSole = states.length === 1;
  return plan.vary.map(({ key, choices }, axis) => {
    if (finished.length === 0 || (choices.length === 1 && !isSole)) return undefined;
    const worded = choices.some(({ label }) => typeof label === "string") ? choices.slice(0, MOST_ROWS) : [];
    return [
      markup`<h2>Against ${key}</h2>\n`,
      worded.length > 0 && markup`<ol>${worded.map(({ label }) => markup`<li><code>${label}</code></li>`)}</ol>\n`,
      finished.length < all.length &&
        markup`<p>The charts show ${finished.length} of the ${all.length} finished runs.</p>\n`,
      gallery(names.map((name) => chartOf(plan, states, finished, axis, name))),
    ];
  });
}

function rows(plan: Plan, states: readonly RunState[], names: readonly string[]): Markup {
  const hasFailed = (run: number): number => Number(states[run].status === "failed");
  const shown = [...states.keys()]
    .sort((a, b) => hasFailed(b) - hasFailed(a))
    .slice(0, MOST_ROWS)
    .sort((a, b) => a - b);
  const cells = shown.map((run) => {
    const { status, result, failure } = states[run];
    const figures = [result?.time, ...names.map((name) => result?.diagnostics[name])];
    return [
      result ? markup`<a href="${folderOf(plan, run)}/${REPORT_FILE}">${run + 1}</a>` : run + 1,
      ...labelsOf(plan, run),
      failure ? `failed: ${failure.message}` : result?.settled ? "settled" : status,
      ...figures.map((value) => (typeof value === "number" ? shortNumber(value, 6) : "")),
    ];
  });
  return table(["Run", ...plan.vary.map(({ key }) => key), "Status", "t", ...names], cells);
}

/** The notices of the runs, each once, with the number of runs that gave it. */
export function notesOf(states: readonly RunState[]): string[] {
  const counts = new Map<string, number>();
  for (const notice of states.flatMap(({ result }) => result?.notices ?? []))
    counts.set(notice, (counts.get(notice) ?? 0) + 1);
  const notes = Array.from(counts, ([notice, count]) => `in ${count} run${count > 1 ? "s" : ""}: ${notice}`);
  const more = `${notes.length - MOST_NOTES} more notices are in the runs' own reports.`;
  return notes.length > MOST_NOTES ? [...notes.slice(0, MOST_NOTES), more] : notes;
}

export function reportOf(plan: Plan, states: readonly RunState[], diagnostics: readonly string[]): string {
  const names = diagnostics.slice(0, MOST_DIAGNOSTICS);
  const input = isTable(plan.case) ? plan.case : {};
  const isWhole = states.length <= MOST_ROWS && names.length === diagnostics.length;
  return page(typeof input.title === "string" ? `Sweep: ${input.title}` : "Sweep", [
    table(undefined, [["Runs", describeStates(states)], ...notesOf(states).map((note) => ["Note", note])]),
    charts(plan, states, names),
    markup`<h2>Runs</h2>\n<p>${isWhole ? "The same is" : "This is a part of what is"} in <a href="${TABLE_FILE}">${TABLE_FILE}</a>.</p>\n`,
    rows(plan, states, names),
    markup`<h2>Case, before it is varied</h2>\n<pre>${stringify(input)}</pre>\n<p>Written by hierflow ${RELEASE}.</p>`,
  ]);
}
