import { describeBackend } from "../../src/backend/backend.js";
import { separation, velocityOf, withRun } from "../../src/benchmark/race.js";
import { resample } from "../../src/grid/interpolate.js";
import { type Backend, type Case, cases } from "../../src/index.js";
import { withBackends } from "../backends.js";
import reference from "../data/burgers-forced.json";
import type { Report, Section } from "../report.js";
import { burgersSolutions, errorsInSpace, orderOf } from "../solutions.js";
import { raceVCycles, tabulateVCycles } from "../v-cycle-table.js";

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
  for (const [cells, most] of [
    [256, 3.5e-3],
    [512, 9e-4],
  ]) {
    for (const method of ["classical", "multilevel"]) {
      const u = resample(await withRun(forced(cells, 1, { method }), cpu, (run) => run.read("u")), points, points);
      const error = Math.sqrt(u.reduce((sum, value, k) => sum + (value - reference.u[k]) ** 2, 0) / u.length);
      rows.push([`${cells}²`, method, report.check(`${cells}² by ${method}`, error < most, error)]);
    }
  }
  report.table(["Grid", "Method", "Error"], rows);
  await compareBackends(report, cpu, gpu, 128);
  await report.fullOnly("The two backends at 256²", () => compareBackends(report, cpu, gpu, 256));
}

async function compareBackends(report: Report, cpu: Backend, gpu: Backend, cells: number): Promise<void> {
  const input = forced(cells, 4);
  const apart = separation(await withRun(input, cpu, velocityOf), await withRun(input, gpu, velocityOf));
  const shown = report.check(`GPU against CPU at ${cells}²`, apart < 1e-4, apart);
  report.text(`At ${cells}² and t = 4, the classical runs on the two backends are ${shown} rms apart.`);
}

async function vCycle(report: Report, cpu: Backend): Promise<void> {
  report.heading("The V-cycle");
  report.text(
    "At the thesis's settings (256², `euler`, dt = 1e-3, ε = 1e-3), on the CPU: the distance of `v-cycle` from " +
      "`classical`. It is held to table 1.3 of Calgaro 1996, part I, which is in brackets.",
  );
  const result = await raceVCycles({}, cpu);
  tabulateVCycles(report, result, 1, 4);
  const time = result.time < 0 ? `takes ${-result.time}% more` : `${result.time}% of the`;
  report.text(
    `It saves ${result.work}% of the work of stepping, and ${time} processor time, where the thesis saves 30%. An Euler ` +
      "step on a difference grid costs less than the transfers of a V-cycle; [the thesis's step](elements-burgers.md) costs far more.",
  );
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
