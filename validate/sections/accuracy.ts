import { converge } from "../../src/index.js";
import { createBackend } from "../../src/node/dawn.js";
import { errorsOf, knownFlows } from "../known-flows.js";
import { type Cell, figure, type Report, type Section } from "../report.js";

const ACCURACIES = [1e-2, 1e-3, 1e-4, 1e-5, 1e-6];

/** The searches that are quick, or those that are long. */
async function searches(report: Report, long: boolean): Promise<void> {
  const cpu = await createBackend("cpu");
  const rows: Cell[][] = [];
  for (const [name, make] of Object.entries(knownFlows)) {
    const { case: input, known, least, isSingular } = make();
    for (const accuracy of ACCURACIES.filter((one) => one >= least[1] && one < least[0] === long)) {
      const { simulation, estimatedError, shortfall, order, trials } = await converge(input, cpu, { accuracy });
      const { rms, scale } = await errorsOf(simulation, known);
      const [error, what] = [rms / scale, `${name} to ${accuracy}`];
      simulation.dispose();
      const isRight = error < 2 * estimatedError && (shortfall ? Boolean(isSingular) : error < 1.5 * accuracy);
      rows.push([
        name,
        accuracy.toExponential(),
        String(order),
        trials[trials.length - 1].cells.join(" × "),
        trials.length,
        figure(estimatedError, 2) + (shortfall ? ` (${shortfall.cause})` : ""),
        report.check(what, isRight, figure(error, 2)),
      ]);
    }
  }
  report.table(["Flow", "Asked for", "Order", "Last grid", "Trials", "Estimate", "True error"], rows);
  cpu.dispose();
}

export default {
  title: "The search for an accuracy",
  async run(report) {
    report.text(
      "`converge` on the CPU, on flows whose answer is known: exact solutions, references from separate programs, and for " +
        "`cavity` Botella and Peyret, Computers & Fluids 27 (1998) 421. The true error must be under 1.5 times what was asked " +
        "for, and under twice the estimate. Only `cavity`, whose corners are singular, may fall short and say so. The search's " +
        "constants were chosen with some of these flows in view.",
    );
    await searches(report, false);
    await report.fullOnly("The long searches", () => searches(report, true));
  },
} satisfies Section;
