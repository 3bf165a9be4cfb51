import uPlot from "uplot";
import type { Frame, HierflowSim } from "../../src/view/element/index.js";
import { axisOf, createChart, themed } from "../chart.js";
import { byId, coalesce } from "../dom.js";
import { factsIn } from "../flow/stage.js";
import { stepsOf } from "./steps.js";

/** The latest steps that are plotted. */
const WINDOW = 160;
const REST_MS = 200;

/** The grid that each step ran on, over time. */
export function mountLevels(sim: HierflowSim): void {
  let recent: [number, number][] = [];
  /** Since t = 0: the steps on each level, and the fine steps that would have covered the same time. */
  let [counts, classical] = [[0], 0];
  const sizeAt = (level: number): string => {
    const grid = factsIn(sim)?.grid;
    const axes = grid ? [grid.x, grid.y].slice(0, grid.dimensions) : [];
    return axes.map(({ cells }) => cells / 2 ** level).join(" × ");
  };
  const chart = createChart(byId("levels"), {
    series: [
      {},
      {
        stroke: themed("accent"),
        paths: uPlot.paths.stepped?.({ align: 1 }),
        points: { show: true, size: 6, fill: themed("accent") },
      },
    ],
    scales: { y: { dir: -1, range: () => [-0.4, Math.max(1, counts.length - 1) + 0.4] } },
    axes: [
      axisOf("t", { size: 28 }),
      axisOf("", {
        size: 84,
        splits: () => counts.map((_, level) => level),
        values: (_, levels) => levels.map(sizeAt),
      }),
    ],
  });
  const draw = coalesce(async () => {
    chart.setData([recent.map(([time]) => time), recent.map(([, level]) => level)]);
    const tally = counts.flatMap((count, level) => (count > 0 ? `${count} on ${sizeAt(level)}` : [])).join(", ");
    byId("tally").textContent = tally && `Steps so far: ${tally}. On the finest grid alone it takes ${classical}.`;
  }, REST_MS);

  sim.addEventListener("load", () => {
    [recent, counts, classical] = [[], [0], 0];
  });
  sim.addEventListener("frame", (event) => {
    const { cycles } = (event as CustomEvent<Frame>).detail;
    for (const { steps, length } of cycles) {
      for (const [level, count] of steps.entries()) counts[level] = (counts[level] ?? 0) + count;
      classical += length;
    }
    const method = sim.simulation?.method ?? "";
    recent = [...recent, ...cycles.slice(-WINDOW).flatMap((cycle) => stepsOf(cycle, method))].slice(-WINDOW);
    draw();
  });
}
