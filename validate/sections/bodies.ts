import { withRun } from "../../src/benchmark/race.js";
import { type Backend, type Case, createSimulation, type Simulation, sample } from "../../src/index.js";
import { createBackend } from "../../src/node/dawn.js";
import { channel, percent } from "../channel.js";
import { figure, type Report, type Section } from "../report.js";

/** Drag, lift and Δp: those of Nabh (1998), and the largest of John (2004) with Δp at t = 8. */
const STEADY = [5.57953523, 0.010618948, 0.11752017];
const UNSTEADY = [2.950921575, 0.47795, -0.1116];
const COLUMNS = ["Drag", "Lift", "Δp"];

async function pressureDrop(run: Simulation): Promise<number> {
  const p = await run.read("p");
  return sample(p, 0.15, 0.2) - sample(p, 0.25, 0.2);
}

function compared(report: Report, what: string, ours: number[], theirs: number[], limits: number[] = []): string[] {
  return ours.map((value, k) => {
    const error = value / theirs[k] - 1;
    const holds = Math.abs(error) < (limits[k] ?? Infinity);
    return report.check(`${what}: ${COLUMNS[k]}`, holds, `${value.toPrecision(5)} (${percent(error)})`);
  });
}

async function steady(report: Report, cpu: Backend): Promise<void> {
  report.heading("A cylinder in a channel, steady");
  report.text(
    "Case 2D-1 of Schäfer and Turek (1996), at Re 20, against Nabh (1998), at t = 8. Drag and lift are coefficients. " +
      "Δp is `sample` of `p` at the cylinder's front less that at its back.",
  );
  const rows = [["Reference", "", ...STEADY.map((value) => value.toPrecision(5))]];
  for (const [cells, order, limits] of [
    [10, 2, [0.01]],
    [20, 2, [0.005, 0.05, 0.02]],
    [20, 4, [0.005, 0.05, 0.025]],
  ] as const) {
    const ours = await withRun(channel(cells, "0.2", { space: { order }, time: { end: 8 } }), cpu, async (run) => [
      500 * run.diagnostics["cylinder.fx"],
      500 * run.diagnostics["cylinder.fy"],
      await pressureDrop(run),
    ]);
    rows.push([
      `${cells}`,
      `${order}`,
      ...compared(report, `2D-1, ${cells}, order ${order}`, ours, STEADY, [...limits]),
    ]);
  }
  report.table(["Cells a diameter", "Order", ...COLUMNS], rows);
}

async function moved(report: Report, cpu: Backend): Promise<void> {
  report.heading("The drag as a body is moved across a cell");
  report.text(
    "The same flow at 20 cells a diameter, in a channel of length 0.6, with the cylinder moved in eighths of a cell. " +
      "Moving it away from the inflow changes the true drag too. After a whole cell the grid's error is as it was, so " +
      "the last column takes out the straight line through the two ends.",
  );
  const grid = { cells: [120, 82], x: [0, 0.6], y: [0, 0.41] };
  const run = await createSimulation(channel(20, "0.2", { grid }), cpu);
  await run.advanceTo(3);
  const rows = [];
  for (const [name, dx, dy] of [
    ["x", 1, 0],
    ["y", 0, 1],
    ["the diagonal", 1, 1],
  ] as const) {
    const drags: number[] = [];
    for (let k = 0; k <= 8; k++) {
      await run.update({
        bodies: { cylinder: { position: [0.2 + (0.005 * dx * k) / 8, 0.2 + (0.005 * dy * k) / 8] } },
      });
      await run.advanceTo(run.time + 1.5);
      drags.push(run.diagnostics["cylinder.fx"]);
    }
    const spread = (values: number[]): number => (Math.max(...values) - Math.min(...values)) / drags[0];
    const own = spread(drags.map((drag, k) => drag - ((drags[8] - drags[0]) * k) / 8));
    rows.push([name, percent(spread(drags)), report.check(`the drag along ${name}`, own < 0.005, percent(own))]);
  }
  run.dispose();
  report.table(["Along", "Range of the drag", "Of which the grid's"], rows);
}

async function plates(report: Report, cpu: Backend): Promise<void> {
  report.heading("A thin plate across a channel");
  report.text(
    "A periodic channel of 96 × 24 cells at Re 67, shut by a plate 0.001 cells thick at seven angles from 0° to 72°. " +
      "The table has the largest flow along it up to t = 10, over that of the open channel under the steady forcing.",
  );
  const forcings: Record<string, Partial<Case>> = {
    "Steady, from rest": { forcing: { u: 0.08 } },
    "Steady, from the open channel's flow": { forcing: { u: 0.08 }, initial: { u: "4 * y * (1 - y)" } },
    "Times sin 2t": { forcing: { u: "0.08 * sin(2 * t)" } },
  };
  const rows = [];
  for (const [name, keys] of Object.entries(forcings)) {
    let largest = 0;
    for (let rotate = 0; rotate <= 72; rotate += 12) {
      const bodies = { plate: { shape: "abs(x) - 0.0005 / 24", rotate, position: [2.013, 0.5] } };
      const grid = { cells: [96, 24], x: [0, 4], periodic: ["x" as const] };
      const run = await createSimulation(
        { equation: "navier-stokes", viscosity: 0.01, grid, bodies, ...keys, time: { end: 10 } },
        cpu,
      );
      for await (const _ of run.frames({ every: 0.5, until: 10 })) {
        largest = Math.max(largest, 1.5 * Math.abs(sample(await run.read("psi"), 0, 1)));
      }
      run.dispose();
    }
    rows.push([
      name,
      report.check(`the plate: ${name}`, largest < (name.includes("sin") ? 2e-3 : 1e-3), figure(largest, 2)),
    ]);
  }
  report.table(["Forcing", "Share that gets through"], rows);
}

async function unsteady(report: Report, cpu: Backend): Promise<void> {
  report.text("Case 2D-3, from rest to t = 8, against John (2004): the largest drag and lift, and Δp at the end.");
  const rows = [["Reference", ...UNSTEADY.map((value) => value.toPrecision(5))]];
  for (const cells of [20, 40]) {
    const run = await createSimulation(channel(cells, "sin(pi * t / 8)", { time: { end: 8 } }), cpu);
    const records: number[][] = [[], [], []];
    await run.advanceTo(8, {
      onCycle({ time, diagnostics }) {
        for (const [k, value] of [time, diagnostics["cylinder.fx"], diagnostics["cylinder.fy"]].entries())
          records[k].push(value);
      },
    });
    const ours = [20 * peakOf(records[0], records[1]), 20 * peakOf(records[0], records[2]), await pressureDrop(run)];
    run.dispose();
    rows.push([`${cells}`, ...compared(report, `2D-3, ${cells}`, ours, UNSTEADY, cells === 40 ? [0.005, 0.03] : [])]);
  }
  report.table(["Cells a diameter", ...COLUMNS], rows);
}

/** The top of the parabola through the largest value and its two neighbours. */
function peakOf(times: readonly number[], values: readonly number[]): number {
  const k = values.indexOf(Math.max(...values));
  const [before, after] = [k - 1, k + 1].map((m) => (values[m] - values[k]) / (times[m] - times[k]));
  const bend = (after - before) / (times[k + 1] - times[k - 1]);
  return values[k] - (after - bend * (times[k + 1] - times[k])) ** 2 / (4 * bend);
}

export default {
  title: "Bodies",
  async run(report) {
    const cpu = await createBackend("cpu");
    for (const part of [steady, moved, plates]) await part(report, cpu);
    await report.fullOnly("A cylinder in a channel, unsteady", () => unsteady(report, cpu));
    cpu.dispose();
  },
} satisfies Section;
