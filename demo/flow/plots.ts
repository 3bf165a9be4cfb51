import uPlot from "uplot";
import { cases } from "../../src/case/built-in.js";
import { viscosityOf } from "../../src/case/resolved.js";
import type { Case } from "../../src/case/schema/index.js";
import { resample } from "../../src/grid/interpolate.js";
import type { Frame, HierflowSim } from "../../src/view/element/index.js";
import { axisOf, createChart, themed } from "../chart.js";
import { byId, coalesce } from "../dom.js";
import { BOTELLA_PEYRET } from "./botella-peyret.js";
import { engineOf } from "./stage.js";

const REST_MS = 250;
/** A history this long is thinned to every other point. */
const MOST_POINTS = 4000;
const SHARES = Array.from({ length: 257 }, (_, k) => k / 256);

/** Whether a case is the flow that Botella and Peyret computed, on whatever grid. */
function isTheirCavity(input: Case): boolean {
  const physics = (one: Case): string =>
    JSON.stringify([
      one.equation,
      viscosityOf(one),
      one.boundary,
      one.forcing,
      one.grid.x,
      one.grid.y,
      one.grid.periodic,
    ]);
  return physics(input) === physics(cases.cavity);
}

function mountHistory(sim: HierflowSim): void {
  const series = [{}, { stroke: themed("accent"), width: 2, points: { show: false } }];
  const axes = [axisOf("t", { size: 28 }), axisOf("", { size: 62 })];
  const chart = createChart(byId("history"), {
    series,
    axes,
    scales: { x: { range: (_, __, last) => [0, last || 1] } },
  });
  let [name, times, values] = ["energy", [] as number[], [] as number[]];
  const draw = coalesce(async () => chart.setData([times, values]), REST_MS);
  sim.addEventListener("load", () => {
    const diagnostics = sim.simulation?.diagnostics ?? {};
    name = "energy" in diagnostics ? "energy" : Object.keys(diagnostics)[0];
    [times, values] = [[0], [diagnostics[name]]];
    byId("history-title").textContent = name;
  });
  sim.addEventListener("frame", (event) => {
    for (const { time, diagnostics } of (event as CustomEvent<Frame>).detail.cycles) {
      times.push(time);
      values.push(diagnostics[name]);
    }
    if (times.length > MOST_POINTS) [times, values] = [times, values].map((all) => all.filter((_, k) => k % 2 === 0));
    draw();
  });
}

function mountCentrelines(sim: HierflowSim): void {
  const line = (colour: string): uPlot.Series => ({
    stroke: themed(colour),
    width: 2,
    spanGaps: true,
    points: { show: false },
  });
  const dots = (colour: string): uPlot.Series => ({
    stroke: themed(colour),
    paths: () => null,
    points: { show: true, size: 7, width: 1.5, fill: themed("card") },
  });
  const series = [{}, line("accent"), line("second"), dots("accent"), dots("second")];
  const axes = [axisOf("share of the way across", { size: 28 }), axisOf("", { size: 62 })];
  // Where a centreline is one of symmetry, its rounding errors must not fill the plot.
  const range = (_: uPlot, least: number, most: number): uPlot.Range.MinMax => {
    const margin = 0.05 * (engineOf(sim)?.driver.controller.memory.assessment.amplitude || 1);
    return [least - margin, most + margin];
  };
  const chart = createChart(byId("centrelines"), { series, axes, scales: { y: { range } } });
  const draw = coalesce(async () => {
    const engine = engineOf(sim);
    if (!engine || byId("centrelines").clientWidth === 0) return;
    const { grid } = engine.equation;
    const [xs, ys] = [grid.x, grid.y].map(({ extent, length }) => SHARES.map((share) => extent[0] + share * length));
    const middle = (points: number[]): number[] => [points[points.length >> 1]];
    const isFlow = engine.fields.includes("v");
    const [u, v] = await Promise.all([engine.read("u"), engine.read(isFlow ? "v" : "u")]);
    const lines = [resample(u, middle(xs), ys), resample(v, xs, middle(ys))];
    const hasReference = isTheirCavity(engine.case);
    const tables: uPlot.AlignedData[] = [
      ...lines.map((values) => [SHARES, Array.from(values)]),
      ...[BOTELLA_PEYRET.u, BOTELLA_PEYRET.v].map(({ at, values }) => (hasReference ? [at, values] : [[], []])),
    ] as uPlot.AlignedData[];
    chart.setData(uPlot.join(tables));
    byId("across-name").textContent = isFlow ? "v" : "u";
    byId("reference").hidden = !hasReference;
  }, REST_MS);
  sim.addEventListener("load", () => {
    byId("centrelines-card").hidden = engineOf(sim)?.equation.grid.dimensions === 1;
  });
  sim.addEventListener("frame", draw);
}

export function mountPlots(sim: HierflowSim): void {
  mountHistory(sim);
  mountCentrelines(sim);
}
