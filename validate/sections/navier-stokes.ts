import { describeBackend } from "../../src/backend/backend.js";
import { type Backend, cases, createSimulation } from "../../src/index.js";
import { withBackends } from "../backends.js";
import { figure, type Report, type Section } from "../report.js";
import { differencesInTime, energyDrifts, errorsInSpace, navierStokesSolutions, orderOf } from "../solutions.js";

async function orders(report: Report, cpu: Backend): Promise<void> {
  report.heading("Exact solutions");
  report.text(
    "On the CPU, at t = 0.25. Space: the rms error in the velocity, with dt in proportion to the cell. " +
      "Time: the order of the differences between runs on 32 cells with dt = 1/128, 1/256 and 1/512, at a viscosity that makes diffusion implicit; and with an eighth of those steps, which make it explicit.",
  );
  const rows = [];
  for (const [name, exact] of Object.entries(navierStokesSolutions)) {
    const errors = await errorsInSpace(exact, cpu, [32, 64, 128]);
    const implicit = orderOf(await differencesInTime(exact.case, cpu, "implicit"));
    const explicit = orderOf(await differencesInTime(exact.case, cpu, "explicit"));
    const orders = [orderOf(errors), implicit, explicit];
    rows.push([name, ...errors, ...orders, report.verdict(name, Math.min(orders[0], implicit, explicit - 1) > 1.9)]);
  }
  report.table(
    ["Solution", "32 cells", "64", "128", "Order in space", "In time, implicit", "Explicit", "Second order"],
    rows,
  );

  report.heading("Energy without viscosity");
  const drifts = await energyDrifts(cpu, { tolerance: 1e-12 });
  report.text(
    `A random periodic flow on 32² cells loses ${drifts.map((drift) => figure(drift)).join(", ")} of its energy by ` +
      `t = 0.5, with dt = 1/64, 1/128 and 1/256 and \`pressure.tolerance\` = 1e-12. That is order ` +
      `${report.check("the order of the loss of energy", orderOf(drifts) > 2.9, orderOf(drifts))}.`,
  );
}

async function divergence(report: Report, gpu: Backend, quarter: number): Promise<void> {
  const [cells, dt] = [32, 1 / 64];
  report.text(
    `A ${cells}² cavity at Re 400 whose lid speeds up and slows down, on ${describeBackend(gpu)}. The table gives the ` +
      "largest divergence, times the cell size, at the end of any cycle. The tolerance is 4e-6 of the top speed, here about 1.",
  );
  const rows = [];
  for (const method of ["classical", "multilevel"]) {
    const boundary = { top: { u: "sin(pi*x)^2 * (1 + sin(t/2) / 4)" } };
    const input = {
      ...cases.cavity,
      method,
      reynolds: 400,
      grid: { cells },
      boundary,
      time: { dt },
      multilevel: { tolerance: 1 },
    };
    const simulation = await createSimulation(input, gpu);
    const worst = [0, 0, 0, 0];
    let coarse = 0;
    for (const k of worst.keys()) {
      await simulation.advanceTo((k + 1) * quarter * dt, {
        onCycle({ diagnostics, depth }) {
          worst[k] = Math.max(worst[k], diagnostics.divergence / cells);
          coarse += Math.sign(depth);
        },
      });
    }
    simulation.dispose();
    const holds = Math.max(...worst) < 4e-6 && worst[3] < 2 * worst[1] && coarse > 0 === (method === "multilevel");
    rows.push([method, coarse, ...worst, report.verdict(`divergence, ${method}`, holds)]);
  }
  report.table(
    ["Method", "Coarse cycles", `To step ${quarter}`, ...[2, 3, 4].map((k) => `${k * quarter}`), "Not growing"],
    rows,
  );
}

export default {
  title: "Navier-Stokes: order and conservation",
  run: (report) =>
    withBackends(async (cpu, gpu) => {
      await orders(report, cpu);
      report.heading("Divergence in f32");
      await divergence(report, gpu, 1000);
      await report.fullOnly("Divergence in f32, over 20,000 steps", () => divergence(report, gpu, 5000));
    }),
} satisfies Section;
