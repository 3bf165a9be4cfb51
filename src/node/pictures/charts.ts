// The report's charts of diagnostics.csv: the equation's own figures, the forces on bodies, and the scalars.
import { type Chart, lineChart, type Series } from "../../view/plot/chart.js";
import { type Content, gallery, type Markup, markup, table } from "../../view/plot/html.js";
import { shortNumber } from "../../view/plot/labels.js";
import { column, type Table } from "../run/series.js";
import { meanOver, oscillationOf } from "./oscillation.js";

/** Small enough to be read on a phone. */
export const CHART_SIZE = { width: 440, height: 270 };
const [MOST_BODIES_DRAWN, MOST_CURVES, MOST_POINTS] = [4, 8, 2000];
/** With fewer points a period, a peak may be missed by 5% or more. */
const FEWEST_POINTS = 10;
const LOADS = ["fx", "fy", "torque"];
/** A swing of less than this share of the force is no shedding. */
const NOISE = 1e-4;

/** The columns that describe a cycle. They mean nothing in the row for t = 0. */
const CYCLE_TITLES = new Map([
  ["dt", "Time step on the finest grid"],
  ["depth", "Levels that a cycle goes down"],
  ["length", "Time that a cycle covers, in steps"],
]);

/** The names before an ending such as `.fx`. */
function ownersOf({ header }: Table, ending: string): string[] {
  return header
    .filter((name) => name.endsWith(ending) && name.split(".").length === 2)
    .map((name) => name.split(".")[0]);
}

/** The sum of some columns over time, from the row `first` on. */
function curveOf(data: Table, names: readonly string[], first = 0): { x: number[]; y: number[] } {
  const places = names.map((name) => data.header.indexOf(name));
  const stride = Math.ceil(data.rows.length / MOST_POINTS);
  const rows = data.rows.slice(first).filter((_, k, all) => k % stride === 0 || k === all.length - 1);
  return { x: rows.map(([time]) => time), y: rows.map((row) => places.reduce((sum, k) => sum + row[k], 0)) };
}

function chartOf(title: string, y: Chart["y"], series: readonly Series[]): Markup {
  const marked = series.map((one) => (one.x.length < 40 && !one.line ? { ...one, marker: "circle" as const } : one));
  return lineChart({ ...CHART_SIZE, title, x: { label: "t" }, y, series: marked });
}

/** The range of what follows the first twentieth of the time, if a sudden start would otherwise flatten it. */
function rangeAfterStart(series: readonly { x: number[]; y: number[] }[]): [number, number] | undefined {
  const all = series.flatMap(({ y }) => y);
  const late = series.flatMap(({ x, y }) => y.filter((_, k) => x[k] > x[x.length - 1] / 20));
  const [low, high] = [Math.min(...late), Math.max(...late)];
  const margin = Math.max((high - low) / 5, Math.abs(high) / 1000);
  return margin > 0 && Math.max(...all) - Math.min(...all) > 15 * margin ? [low - margin, high + margin] : undefined;
}

export function equationCharts(data: Table, method: string): Markup[] {
  const hidden = method === "classical" ? ["time", "depth", "length"] : ["time"];
  return data.header
    .filter((name) => !hidden.includes(name) && !name.includes("."))
    .map((name) => {
      const curve = curveOf(data, [name], CYCLE_TITLES.has(name) ? 1 : 0);
      const log = curve.y.every((value) => value > 0) && Math.max(...curve.y) > 1e3 * Math.min(...curve.y);
      return chartOf(CYCLE_TITLES.get(name) ?? name, { label: name, log }, [curve]);
    });
}

/** `late` holds the rows over which means are taken. */
export function forceCharts(data: Table, late: Table): Content {
  const bodies = ownersOf(data, ".fx");
  if (bodies.length === 0 || late.rows.length === 0) return false;
  const times = column(late, "time");
  const whole = [times[0], times[times.length - 1]];
  const results = bodies.map((name) => {
    const loads = LOADS.map((load) => column(late, `${name}.${load}`));
    const [fx, fy] = loads.map((values) => meanOver(times, values, whole));
    // The force across the stream swings once a period, and that along it twice.
    const across = loads[Math.abs(fx) >= Math.abs(fy) ? 1 : 0];
    const { frequency, span = whole } = oscillationOf(times, across, NOISE * Math.hypot(fx, fy)) ?? {};
    return { name, frequency, span, means: loads.map((values) => meanOver(times, values, span)) };
  });
  const charts = results.slice(0, MOST_BODIES_DRAWN).flatMap(({ name, frequency, span, means }) =>
    LOADS.map((load, k) => {
      const curve = curveOf(data, [`${name}.${load}`], 1);
      const label = `mean ${shortNumber(means[k], 5)}${frequency ? `, shedding frequency ${shortNumber(frequency)}` : ""}`;
      const mean = { label, x: span, y: [means[k], means[k]], line: "dashed" as const };
      return chartOf(`${name}.${load}`, { label: load, range: rangeAfterStart([curve]) }, [curve, mean]);
    }),
  );
  const totals = (bodies.length > 1 ? ["fx", "fy"] : []).map((load) => {
    const curve = curveOf(
      data,
      bodies.map((name) => `${name}.${load}`),
      1,
    );
    return chartOf(`${load} on all ${bodies.length} bodies`, { label: load, range: rangeAfterStart([curve]) }, [curve]);
  });
  const rows = results.map(({ name, frequency, means }) => [
    name,
    ...means.map((mean) => shortNumber(mean, 5)),
    frequency ? shortNumber(frequency) : "none",
  ]);
  const [from, to] = whole.map((time) => shortNumber(time));
  const rest =
    bodies.length > MOST_BODIES_DRAWN && ` The first ${MOST_BODIES_DRAWN} bodies are drawn; diagnostics.csv holds all.`;
  const swift = results.reduce((most, { frequency = 0 }) => Math.max(most, frequency), 0);
  const points = (times.length - 1) / (whole[1] - whole[0]) / swift;
  const sparse =
    points < FEWEST_POINTS &&
    ` The curves have only ${shortNumber(points, 2)} points a period, one for each cycle, so they miss the peaks. A smaller output.every gives more.`;
  return [
    markup`<p>From t = ${from} to ${to}, and over whole periods where the force across the stream swings regularly.${sparse}${rest}</p>\n`,
    gallery([charts, totals]),
    table(["Body", "Mean fx", "Mean fy", "Mean torque", "Shedding frequency"], rows),
  ];
}

export function scalarCharts(data: Table): Markup[] {
  return ownersOf(data, ".mean").flatMap((name) => {
    const prefix = `${name}.flux.`;
    const flowing = data.header.filter((one) => one.startsWith(prefix) && column(data, one).some((flux) => flux !== 0));
    const shown = flowing.length > MOST_CURVES ? MOST_CURVES - 1 : MOST_CURVES;
    const curves = flowing
      .slice(0, shown)
      .map((one) => ({ label: one.slice(prefix.length), ...curveOf(data, [one], 1) }));
    const others = flowing.slice(shown);
    if (others.length > 0) curves.push({ label: `${others.length} others together`, ...curveOf(data, others, 1) });
    const mean = chartOf(`${name}.mean`, { label: `mean of ${name}` }, [curveOf(data, [`${name}.mean`])]);
    const y = { label: "into the fluid, in unit time", range: rangeAfterStart(curves) };
    return curves.length > 0 ? [mean, chartOf(`${name}.flux`, y, curves)] : [mean];
  });
}
