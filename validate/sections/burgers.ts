import { describeBackend } from "../../src/backend/backend.js";
import { separation, TimedRun, velocityOf, withRun } from "../../src/benchmark/race.js";
import { distance, resample } from "../../src/grid/interpolate.js";
import { type Backend, type Case, cases } from "../../src/index.js";
import { Engine } from "../../src/simulation/simulation.js";
import { withBackends } from "../backends.js";
import reference from "../data/burgers-forced.json";
import { figure, type Report, type Section } from "../report.js";
import { burgersSolutions, errorsInSpace, orderOf } from "../solutions.js";
import { V_CYCLE_TABLE } from "../v-cycle-table.js";

function forced(cells: number, end: number, changes: Partial<Case> = {}): Case {
  return {
    ...cases["burgers-forced"],
    method: "classical",
    grid: { cells },
    time: { end, dt: 0.5 / cells },
    ...changes,
  };
}

async function orders(report: Report, backends: readonly Backend[]): Promise<void> {
  report.heading("Exact solutions");
  report.text("The rms error in the velocity at t = 0.25, with dt in proportion to the cell.");
  const rows = [];
  for (const [name, exact] of Object.entries(burgersSolutions)) {
    for (const backend of backends) {
      const errors = await errorsInSpace(exact, backend, [32, 64, 128]);
      rows.push([name, backend.kind, ...errors, orderOf(errors), report.verdict(name, orderOf(errors) > 1.9)]);
    }
  }
  report.table(["Solution", "Backend", "32 cells", "64", "128", "Order", "Second order"], rows);
}

async function forcedFlow(report: Report, cpu: Backend, gpu: Backend): Promise<void> {
  report.heading("burgers-forced");
  report.text(`The rms error in u at t = 1, with dt = h/2, on the CPU. The reference: ${reference.about}`);
  const points = Array.from({ length: 31 }, (_, k) => (k + 1) / 32);
  const rows = [];
  for (const [cells, target] of [
    [256, 3.5e-3],
    [512, 9e-4],
  ]) {
    for (const method of ["classical", "multilevel"]) {
      const u = resample(await withRun(forced(cells, 1, { method }), cpu, (run) => run.read("u")), points, points);
      const error = Math.sqrt(u.reduce((sum, value, k) => sum + (value - reference.u[k]) ** 2, 0) / u.length);
      rows.push([`${cells}²`, method, error, target, report.verdict(`${cells} ${method}`, error < target)]);
    }
  }
  report.table(["Grid", "Method", "Error", "Target", ""], rows);
  const apart = separation(
    await withRun(forced(256, 4), cpu, velocityOf),
    await withRun(forced(256, 4), gpu, velocityOf),
  );
  const verdict = report.verdict("GPU against CPU", apart < 1e-4);
  report.text(
    `At 256² and t = 4, the classical runs on the two backends are ${figure(apart)} rms apart (target 1e-4: ${verdict}).`,
  );
}

async function vCycle(report: Report, cpu: Backend): Promise<void> {
  report.heading("The V-cycle");
  report.text(
    "At the thesis's settings (256², `euler`, dt = 1e-3, ε = 1e-3), on the CPU: the distance of `v-cycle` from " +
      "`classical`. In brackets, Calgaro 1996, part I, table 1.3.",
  );
  const rows = [];
  const runs: TimedRun[] = [];
  for (const method of ["classical", "v-cycle"]) {
    runs.push(
      new TimedRun(await Engine.create(forced(256, 4, { method, time: { end: 4, dt: 1e-3, scheme: "euler" } }), cpu)),
    );
  }
  for (const [k, published] of V_CYCLE_TABLE.entries()) {
    for (const run of runs) await run.advance(() => false, k + 1);
    const [plain, cycled] = await Promise.all(runs.map(({ engine }) => velocityOf(engine)));
    const [u, v] = plain.map((field, c) => distance(field, cycled[c]));
    const ours = [u.rms, v.rms, u.max, v.max];
    const verdict = report.verdict(
      `table 1.3, t = ${k + 1}`,
      ours.every((value, m) => value <= published[m]),
    );
    rows.push([k + 1, ...ours.map((value, m) => `${figure(value)} (${published[m]})`), verdict]);
  }
  report.table(["t", "rms, u", "rms, v", "largest, u", "largest, v", "Within the table"], rows);
  const saved = (of: (run: TimedRun) => number): string => `${Math.round(100 * (1 - of(runs[1]) / of(runs[0])))}%`;
  report.text(
    `It saves ${saved(({ engine }) => engine.driver.clock.work)} of the work of stepping, and ${saved(({ seconds }) => seconds)} ` +
      "of the wall time, beside the thesis's 30%. An Euler step on a difference grid costs little more than the " +
      "transfers that each V-cycle makes; the thesis's finite-element step costs far more.",
  );
  for (const { engine } of runs) engine.dispose();
}

export default {
  title: "Burgers",
  run: (report) =>
    withBackends(async (cpu, gpu) => {
      report.text(`The \`gpu\` backend here is ${describeBackend(gpu)}.`);
      await vCycle(report, cpu);
      await orders(report, [cpu, gpu]);
      await forcedFlow(report, cpu, gpu);
    }),
} satisfies Section;
