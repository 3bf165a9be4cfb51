import uPlot from "uplot";
import { cases } from "../../src/case/built-in.js";
import { viscosityOf } from "../../src/case/resolved.js";
import type { Case } from "../../src/case/schema/index.js";
import { resample } from "../../src/grid/interpolate.js";
import type { HierflowSim } from "../../src/view/element/index.js";
import { axisOf, createChart, themed } from "../chart.js";
import { byId, coalesce } from "../dom.js";
import { BOTELLA_PEYRET } from "./botella-peyret.js";
import { factsIn } from "./stage.js";

const REST_MS = 250;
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

export function mountCentrelines(sim: HierflowSim): void {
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
  const axes = [axisOf("share of the way across", { size: 28 }), axisOf("", { size: 56 })];
  // Where a centreline is one of symmetry, its rounding errors must not fill the plot.
  const range = (_: uPlot, least: number, most: number): uPlot.Range.MinMax => {
    const margin = 0.05 * (factsIn(sim)?.amplitude || 1);
    return [least - margin, most + margin];
  };
  const chart = createChart(byId("centrelines"), { series, axes, scales: { y: { range } } });
  const draw = coalesce(async () => {
    const [{ simulation }, grid] = [sim, factsIn(sim)?.grid];
    if (!simulation || !grid || byId("centrelines").clientWidth === 0) return;
    const [xs, ys] = [grid.x, grid.y].map(({ extent, length }) => SHARES.map((share) => extent[0] + share * length));
    const middle = (points: number[]): number[] => [points[points.length >> 1]];
    const isFlow = simulation.fields.includes("v");
    const [u, v] = await Promise.all([simulation.read("u"), simulation.read(isFlow ? "v" : "u")]);
    const lines = [resample(u, middle(xs), ys), resample(v, xs, middle(ys))];
    const hasReference = isTheirCavity(simulation.case);
    const tables: uPlot.AlignedData[] = [
      ...lines.map((values) => [SHARES, Array.from(values)]),
      ...[BOTELLA_PEYRET.u, BOTELLA_PEYRET.v].map(({ at, values }) => (hasReference ? [at, values] : [[], []])),
    ] as uPlot.AlignedData[];
    chart.setData(uPlot.join(tables));
    byId("across-name").textContent = isFlow ? "v" : "u";
    byId("reference").hidden = !hasReference;
  }, REST_MS);
  // With bodies, their forces take this place.
  for (const type of ["load", "update"]) {
    sim.addEventListener(type, () => {
      const hasBodies = Object.keys(sim.simulation?.case.bodies ?? {}).length > 0;
      byId("centrelines-card").hidden = hasBodies || factsIn(sim)?.grid.dimensions === 1;
    });
  }
  sim.addEventListener("frame", draw);
}
