import { writeFileSync } from "node:fs";
import { type Backend, describeBackend } from "../../src/backend/backend.js";
import { cases } from "../../src/case/built-in.js";
import { createBackend } from "../../src/node/dawn.js";
import { type Chart, lineChart } from "../../src/view/plot/chart.js";
import { figure, type Report, type Section } from "../report.js";
import { errorOf, forcedFlame } from "../semilinear/exact.js";
import { attempt, gap, type Moment, type Run, run, type Settings } from "../semilinear/run.js";

const cpu = await createBackend("cpu", { threads: 1 });
const FLAME = cases["ks-flame"];

const inYZ = (order: number): Settings => ({ "time.scheme": "euler-yz", "unknowns.order": order });

/** Writes a chart, and returns its Markdown. */
function draw(name: string, chart: Chart & { title: string }): string {
  writeFileSync(`docs/images/${name}.svg`, lineChart({ width: 440, height: 320, ...chart }).text);
  return `![${chart.title}](../images/${name}.svg)`;
}

/** The fronts less their means, each set 10 under the one before: the nodal scheme's solid, and the others' dashed. */
function drawFronts(name: string, title: string, runs: readonly [string, Run | undefined][]): string {
  const series = runs.flatMap(([label, result], colour) =>
    (result?.history ?? []).map(({ u, diagnostics, time }) => {
      const y = u.values.map((value) => value - diagnostics.mean - time / 2);
      return { label, colour, x: u.x, y, line: colour > 0 ? ("dashed" as const) : ("solid" as const) };
    }),
  );
  return draw(name, { title, x: { label: "x" }, y: { label: "u − mean − t / 2" }, series });
}

async function means(report: Report): Promise<void> {
  report.heading("Figure 7: the mean");
  report.text(
    "From u = cos(2πx / ℓ), at order 4, on the paper's grids and with its steps. The mean falls at half the mean square of the slope. " +
      "The paper gives its results only as figures, so these runs are held against each other: the last column is `rk43` on four times the points, with dt = 0.02. " +
      "`euler` is held to within 2% of it.",
  );
  const [rows, series] = [[], []] as [string[][], Chart["series"][number][]];
  for (const [length, cells, dt] of [
    [10, 16, 0.1],
    [20, 32, 0.1],
    [50, 64, 0.01],
    [100, 128, 0.005],
  ]) {
    const settings = { "constants.length": length, "grid.cells": cells, "time.dt": dt };
    const nodal = await run(cpu, FLAME, settings, 100);
    const others = [
      await attempt(cpu, FLAME, { ...settings, ...inYZ(8) }),
      await attempt(cpu, FLAME, { ...settings, "time.scheme": "rk43", "time.dt": 0.1 }),
      await attempt(cpu, FLAME, { ...settings, "time.scheme": "rk43", "time.dt": 0.02, "grid.cells": 4 * cells }),
    ];
    const ends = [nodal, ...others].map((result) => result?.diagnostics.mean.toFixed(2) ?? "blows up");
    const apart = Math.abs(nodal.diagnostics.mean / (others[2]?.diagnostics.mean ?? Number.NaN) - 1);
    ends[0] = report.check(`the mean at ℓ = ${length}`, apart < 0.02, ends[0]);
    rows.push([String(length), String(cells), String(dt), ...ends]);
    const { history } = nodal;
    series.push({
      label: `ℓ = ${length}`,
      x: history.map(({ time }) => time),
      y: history.map(({ diagnostics }) => diagnostics.mean),
    });
  }
  report.table(
    ["ℓ", "Points", "dt", "Mean at t = 100, `euler`", "`euler-yz`, order 8", "`rk43`, dt = 0.1", "Finer"],
    rows,
  );
  report.text(draw("ks-means", { title: "The mean of the front", x: { label: "t" }, y: { label: "mean" }, series }));
}

async function fronts(report: Report): Promise<void> {
  report.heading("Figures 8 to 11: the fronts");
  report.text("At t = 0, 20, 40 and so on, from the top down, at order 4 with dt = 0.01, on the nodes and in Y and Z.");
  const pictures = [];
  for (const [length, cells, order, end] of [
    [10, 64, 2, 100],
    [20, 64, 4, 100],
    [50, 64, 8, 100],
    [100, 128, 8, 80],
  ]) {
    const settings = { "constants.length": length, "grid.cells": cells, "time.end": end };
    const runs: [string, Run][] = [
      ["nodal", await run(cpu, FLAME, settings, end / 20)],
      [`Y-Z, order ${order}`, await run(cpu, FLAME, { ...settings, ...inYZ(order) }, end / 20)],
    ];
    pictures.push(drawFronts(`ks-fronts-${length}`, `ℓ = ${length}, ${cells} points`, runs));
  }
  report.text(pictures.join("\n"));
}

async function orders(report: Report): Promise<void> {
  report.heading("Figures 12 and 13: the order of the unknowns");
  report.text(
    "The largest difference of `euler-yz` from the nodal `euler`, on 64 points. The first row is `ks-flame` as it is; " +
      "the others have compact differences and dt = 0.005, and are the paper's figures. Each row falls from left to right.",
  );
  const rows = [];
  const pictures = [];
  for (const [order, compact] of [
    [4, false],
    [4, true],
    [6, true],
  ] as const) {
    const settings = compact
      ? { "constants.length": 50, space: { order, compact }, "time.dt": 0.005, "time.end": 80 }
      : {};
    const stretches = compact ? 4 : 1;
    const nodal = await run(cpu, FLAME, settings, stretches);
    const runs: [string, Run | undefined][] = [];
    for (const m of [2, 4, 6, 8])
      runs.push([`order ${m}`, await attempt(cpu, FLAME, { ...settings, ...inYZ(m) }, stretches)]);
    const name = `${compact ? "compact" : "explicit"}, order ${order}`;
    for (const k of compact ? [2, 4] : [1]) {
      const at = nodal.history[k] as Moment;
      const gaps = runs.map(([, result]) => (result ? gap(result.history[k], at) : Number.POSITIVE_INFINITY));
      const falls = gaps.every((value, m) => m === 0 || value < gaps[m - 1]);
      const cells = gaps.map((value) => (Number.isFinite(value) ? figure(value, 2) : "blows up"));
      rows.push([
        name,
        compact ? 50 : 10,
        at.time,
        ...cells,
        report.verdict(`Y-Z nears the nodal scheme: ${name}`, falls),
      ]);
    }
    if (compact) pictures.push(drawFronts(`ks-compact-${order}`, `ℓ = 50, ${name}`, [["nodal", nodal], ...runs]));
  }
  report.table(["Differences", "ℓ", "t", "Unknowns of order 2", "4", "6", "8", "Falls"], rows);
  report.text(pictures.join("\n"));
}

async function plane(report: Report, gpu: Backend): Promise<void> {
  report.heading("Two dimensions, by a manufactured solution");
  report.text(
    "The solution u = cos t sin 2x sin y is made exact by a forcing, on a periodic square of side 16π. " +
      `The errors are the largest at t = 0.1, by \`rosenbrock\` at order 2, with dt = 5.12 / N. The GPU here is ${describeBackend(gpu)}.`,
  );
  const { case: base, solution } = forcedFlame(2, 8);
  const rows = [];
  let before = Number.NaN;
  for (const cells of [256, 512, 1024]) {
    const settings = { "grid.cells": cells, time: { dt: 5.12 / cells, end: 0.1 } };
    const [double, single] = [await run(cpu, base, settings), await run(gpu, base, settings)];
    const error = errorOf(single, solution);
    const order = Math.log2(before / error);
    const verdict = Number.isNaN(order)
      ? ["", ""]
      : [order.toFixed(2), report.verdict(`order 2 at ${cells}²`, order > 1.9)];
    rows.push([`${cells}²`, errorOf(double, solution), error, gap(double, single), ...verdict]);
    before = error;
  }
  report.table(["N", "Error, CPU", "Error, GPU", "Between them", "Order, GPU", "Over 1.9"], rows);
}

async function precision(report: Report, gpu: Backend): Promise<void> {
  report.heading("Where f32 is not enough");
  report.text("The largest difference between the two backends on `ks-flame` at t = 1, as the grid is refined.");
  const rows = [];
  for (const cells of [64, 256, 1024, 4096]) {
    const settings = { "grid.cells": cells, "time.end": 1 };
    const [double, single] = [await run(cpu, FLAME, settings), await run(gpu, FLAME, settings)];
    rows.push([cells, figure(gap(double, single), 2), single.notices.length > 0 ? "yes" : "no"]);
  }
  report.table(["Points", "Difference", "The GPU warns"], rows);
}

export default {
  title: "Kuramoto-Sivashinsky, against Calgaro, Chehab et al.",
  async run(report) {
    for (const part of [means, fronts, orders]) await part(report);
    const gpu = await createBackend("gpu");
    try {
      for (const part of [plane, precision]) await part(report, gpu);
    } finally {
      gpu.dispose();
    }
  },
} satisfies Section;
