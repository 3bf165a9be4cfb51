import { writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { mergeCase } from "../../src/case/override.js";
import * as hierflow from "../../src/node/index.js";
import { lineChart, type Series } from "../../src/view/plot/chart.js";
import { errorsOf, type KnownFlow, knownFlows } from "../../validate/known-flows.js";
import { figure, type Report } from "../../validate/report.js";
import { against, type Build } from "../speed/runs.js";
import { type Measured, RIVALS, runRival } from "./rivals.js";

export interface Others {
  readonly pythons: Partial<Record<keyof typeof RIVALS, string>>;
  readonly release?: Build;
}

const FIGURE = "docs/images/error-against-time.svg";
const AIM = 1e-4;
/** Runs that are compared take this many turns, and each counts at its quickest. */
const TURNS = 3;
/** A run of more seconds than this takes one turn only. */
const ONCE = 4;
const CORES = availableParallelism();

async function timed(
  flow: KnownFlow,
  start: () => Promise<hierflow.Simulation>,
): Promise<Measured & { cells: string }> {
  const began = performance.now();
  const simulation = await start();
  const seconds = (performance.now() - began) / 1000;
  const { rms } = await errorsOf(simulation, flow.known);
  simulation.dispose();
  return { seconds, error: rms, cells: `${simulation.case.grid.cells}²` };
}

function runOn(
  backend: hierflow.Backend,
  flow: KnownFlow,
  changes: object,
  build: Build = hierflow,
): ReturnType<typeof timed> {
  return timed(flow, async () => {
    const simulation = await build.createSimulation(mergeCase(flow.case, { ...changes }) as hierflow.Case, backend);
    await simulation.advanceTo(simulation.case.time?.end ?? 1);
    return simulation;
  });
}

function searchOn(backend: hierflow.Backend, flow: KnownFlow): ReturnType<typeof timed> {
  return timed(flow, async () => (await hierflow.converge(flow.case, backend, { accuracy: AIM })).simulation);
}

async function inTurns<T extends Measured>(tasks: readonly (() => Promise<T> | T)[], turns = TURNS): Promise<T[]> {
  const quickest: T[] = [];
  for (let turn = 0; turn < turns; turn++) {
    for (const [k, task] of tasks.entries()) {
      if (quickest[k]?.seconds > ONCE) continue;
      const result = await task();
      if (!(quickest[k]?.seconds < result.seconds)) quickest[k] = result;
    }
  }
  return quickest;
}

const cellsOf = ({ error, seconds }: Measured): string[] => [figure(error, 2), figure(seconds)];

export async function shearLayer(report: Report, { pythons }: Others): Promise<void> {
  const flow = knownFlows["`shear-layer`"]();
  const [one, all] = [
    await hierflow.createBackend("cpu", { threads: 1 }),
    await hierflow.createBackend("cpu", { threads: CORES }),
  ];
  const at = (order: number | string, cells: number, method?: string): object => ({
    space: { order },
    grid: { cells },
    ...(method && { method }),
  });
  const named = (["numpy", "dedalus"] as const).flatMap((name) =>
    pythons[name] ? [{ name, python: pythons[name], ...RIVALS[name] }] : [],
  );
  const ours = {
    "spectral, one thread": () => runOn(one, flow, at("spectral", 160)),
    [`spectral, ${CORES} threads`]: () => runOn(all, flow, at("spectral", 160)),
    "spectral, `classical`, one thread": () => runOn(one, flow, at("spectral", 160, "classical")),
    [`\`--accuracy 1e-4\`, ${CORES} threads`]: () => searchOn(all, flow),
  };
  const theirs = named.map((rival) => () => ({
    ...runRival(rival.python, rival, rival.best),
    cells: `${rival.best}²`,
  }));
  const results = await inTurns([...Object.values(ours), ...theirs]);
  const rivals = results.slice(-named.length || results.length);

  report.heading("`shear-layer` to 1e-4");
  report.text(
    "Each rival runs on one thread, on its own best grid and at its longest stable step. NumPy's solver (`bench/rivals/fourier.py`) " +
      "has the two-thirds rule, RK4 and four transforms a stage. Dedalus steps the stream function by RK443; its grid counts modes. " +
      `Runs of under ${ONCE} s take ${TURNS} turns, and each counts at its quickest.`,
  );
  const gains = (row: Measured, isAimed: boolean): string[] =>
    named.map(({ name }, k) => {
      const gain = rivals[k].seconds / row.seconds;
      return isAimed && row.error <= AIM ? against(gain, { least: name === "numpy" ? 2 : 10 }) : figure(gain);
    });
  report.table(
    ["Solver", "Grid", "Error", "Seconds", ...named.map(({ label }) => `Times sooner than ${label}`)],
    [...Object.keys(ours).map((name) => `hierflow, ${name}`), ...named.map(({ label }) => label)].map((name, k) => [
      name,
      results[k].cells,
      ...cellsOf(results[k]),
      ...gains(results[k], k < 2),
    ]),
  );

  const curves: [string, Measured[]][] = [];
  const grids = { spectral: [72, 96, 128, 160, 200], 4: [96, 144, 216], 2: [128, 256, 512] };
  for (const order of ["spectral", 4, 2] as const) {
    await runOn(one, flow, at(order, 64));
    const points = await inTurns(
      grids[order].map((cells) => () => runOn(one, flow, at(order, cells))),
      order === "spectral" ? 2 : 1,
    );
    curves.push([order === "spectral" ? "hierflow, spectral" : `hierflow, order ${order}`, points]);
  }
  for (const [k, rival] of named.entries()) {
    curves.push([
      rival.label,
      rival.sizes.map((size) => (size === rival.best ? rivals[k] : runRival(rival.python, rival, size))),
    ]);
  }
  const series = curves.map(
    ([label, points], k): Series => ({
      label,
      x: points.map(({ seconds }) => seconds),
      y: points.map(({ error }) => error),
      ...(k < 3 ? { marker: "circle" } : { marker: "square", line: "dashed" }),
    }),
  );
  const axes = { x: { label: "seconds on one thread", log: true }, y: { label: "rms error", log: true } };
  writeFileSync(
    FIGURE,
    String(lineChart({ title: "shear-layer at t = 1.25", ...axes, series, width: 640, height: 400 })),
  );
  report.text("![Error against time](images/error-against-time.svg)");
  for (const backend of [one, all]) backend.dispose();
}

export async function cavity(report: Report, { release }: Others): Promise<void> {
  const flow = knownFlows["`cavity-regularised` at t = 6, stretch 1.2"]();
  const [one, all] = [
    await hierflow.createBackend("cpu", { threads: 1 }),
    await hierflow.createBackend("cpu", { threads: CORES }),
  ];
  const best = { space: { order: 4 }, grid: { cells: 136 }, time: { cfl: 1.6 } };
  const ours = {
    "order 4, `time.cfl = 1.6`, one thread": () => runOn(one, flow, best),
    [`the same on ${CORES} threads`]: () => runOn(all, flow, best),
    [`order 4, default step, ${CORES} threads`]: () => runOn(all, flow, { ...best, time: {} }),
    [`order 4, \`multilevel\`, ${CORES} threads`]: () => runOn(all, flow, { ...best, time: {}, method: "multilevel" }),
    [`\`--accuracy 1e-4\`, ${CORES} threads`]: () => searchOn(all, flow),
  };
  await runOn(all, flow, { ...best, grid: { cells: 64 } });
  const results = await inTurns(Object.values(ours), 1);
  const old =
    release &&
    (await runOn(await release.createBackend("cpu"), flow, { grid: { cells: 512 }, method: "multilevel" }, release));
  const aims = [25, 25, 0, 0, 10];
  report.heading("`cavity-regularised` to 1e-4");
  report.text("At t = 6, with `grid.stretch = 1.2`. Commit 599a799 has order 2 and one thread, and runs at its best.");
  const rows = Object.keys(ours).map((name, k) => {
    const gain = old && old.seconds / results[k].seconds;
    const cell = !gain ? "" : aims[k] && results[k].error <= AIM ? against(gain, { least: aims[k] }) : figure(gain);
    return [name, results[k].cells, ...cellsOf(results[k]), cell];
  });
  if (old) rows.push(["599a799, `multilevel`", old.cells, ...cellsOf(old), "1"]);
  report.table(["Run", "Grid", "Error", "Seconds", "Times sooner than 599a799"], rows);
  for (const backend of [one, all]) backend.dispose();
}
