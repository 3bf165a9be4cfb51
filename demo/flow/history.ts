// Plots of the diagnostics over time: the energy, and the force on all bodies together.
import type uPlot from "uplot";
import type { Frame, HierflowSim } from "../../src/view/element/index.js";
import { shortNumber } from "../../src/view/plot/labels.js";
import { axisOf, createChart, themed } from "../chart.js";
import { byId, coalesce } from "../dom.js";

type Diagnostics = Readonly<Record<string, number>>;

const REST_MS = 200;
/** A history this long is thinned to every other point. */
const MOST_POINTS = 4000;
/** The share of the values, at either end, that may lie off a plot of forces: a sudden start or move makes a spike. */
const SPIKES = 0.03;

function mountPlot(
  sim: HierflowSim,
  id: string,
  colours: readonly string[],
  figuresOf: (diagnostics: Diagnostics) => number[],
  y: uPlot.Scale = {},
): void {
  const chart = createChart(byId(id), {
    series: [{}, ...colours.map((colour) => ({ stroke: themed(colour), width: 2, points: { show: false } }))],
    axes: [axisOf("t", { size: 28 }), axisOf("", { size: 56 })],
    scales: { x: { range: ({ data }) => [0, data[0][data[0].length - 1] || 1] }, y },
  });
  let rows: number[][] = [];
  const draw = coalesce(async () => {
    const columns = Array.from({ length: colours.length + 1 }, (_, k) => rows.map((row) => row[k]));
    chart.setData(columns as uPlot.AlignedData);
  }, REST_MS);
  sim.addEventListener("load", () => {
    rows = [[0, ...figuresOf(sim.simulation?.diagnostics ?? {})]];
  });
  sim.addEventListener("frame", (event) => {
    const { cycles } = (event as CustomEvent<Frame>).detail;
    for (const { time, diagnostics } of cycles) rows.push([time, ...figuresOf(diagnostics)]);
    if (rows.length > MOST_POINTS) rows = rows.filter((_, k) => k % 2 === 0);
    draw();
  });
}

function forceIn(diagnostics: Diagnostics): number[] {
  return [".fx", ".fy"].map((ending) =>
    Object.entries(diagnostics).reduce(
      (sum, [name, value]) => (/^[^.]+(\.f.)$/.exec(name)?.[1] === ending ? sum + value : sum),
      0,
    ),
  );
}

function rangeOfForces({ data }: uPlot): uPlot.Range.MinMax {
  const values = Float64Array.from([...(data[1] ?? []), ...(data[2] ?? [])] as number[]).sort();
  const cut = Math.floor(SPIKES * values.length);
  const [low, high] = [Math.min(0, values[cut] ?? 0), Math.max(0, values[values.length - 1 - cut] ?? 0)];
  const margin = (high - low) / 4 || 1;
  return [low - margin, high + margin];
}

export function mountHistory(sim: HierflowSim): void {
  const nameIn = (diagnostics: Diagnostics): string =>
    "energy" in diagnostics ? "energy" : Object.keys(diagnostics)[0];
  mountPlot(sim, "history", ["accent"], (diagnostics) => [diagnostics[nameIn(diagnostics)]]);
  mountPlot(sim, "forces", ["accent", "second"], forceIn, { range: rangeOfForces });
  sim.addEventListener("frame", () => {
    const diagnostics = sim.simulation?.diagnostics ?? {};
    const bodies = Object.keys(diagnostics).filter((name) => /^[^.]+\.fx$/.test(name));
    const [fx, fy] = forceIn(diagnostics).map((force) => shortNumber(force, 3));
    const owner = bodies.length === 1 ? bodies[0].split(".")[0] : `all ${bodies.length} bodies`;
    const texts = { "history-title": nameIn(diagnostics), "forces-title": `Force on ${owner}`, fx, fy };
    for (const [id, text] of Object.entries(texts)) byId(id).textContent = text;
    byId("forces-card").hidden = bodies.length === 0;
  });
}
