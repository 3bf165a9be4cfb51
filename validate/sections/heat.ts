import { withRun } from "../../src/benchmark/race.js";
import { type Backend, cases, type FieldData, sample } from "../../src/index.js";
import { createBackend } from "../../src/node/dawn.js";
import { percent } from "../channel.js";
import { BALANCED, heatedCavity, imbalance, onset } from "../heat.js";
import { figure, type Report, type Section } from "../report.js";

/** The Nusselt number, and at Ra 1e6 the largest u on x = 0.5 and v on y = 0.5 (de Vahl Davis 1983; Le Quéré 1991). */
const NUSSELT: Readonly<Record<number, number>> = { 1e4: 2.24475, 1e6: 8.8252 };
const SPEEDS = [64.83, 220.57];
/** Chandrasekhar 1961. */
const CRITICAL = 1707.76;

function peak(field: FieldData, along: "x" | "y"): number {
  const shares = Array.from({ length: 4000 }, (_, k) => k / 4000);
  return Math.max(...shares.map((at) => (along === "x" ? sample(field, at, 0.5) : sample(field, 0.5, at))));
}

async function cavities(
  report: Report,
  cpu: Backend,
  runs: readonly (readonly [number, number, 2 | 4, string])[],
): Promise<void> {
  const rows = [];
  for (const [Ra, cells, order, method] of runs) {
    const row = await withRun({ ...heatedCavity(Ra, cells, order), method }, cpu, async (run) => {
      const nusselt = run.diagnostics["T.flux.left"];
      const error = nusselt / NUSSELT[Ra] - 1;
      const speeds = [peak(await run.read("u"), "y"), peak(await run.read("v"), "x")];
      const what = `the heated cavity at Ra ${Ra}, ${cells}², order ${order}, ${method}`;
      return [
        report.check(what, run.settled && Math.abs(error) < 2e-3, `${nusselt.toPrecision(6)} (${percent(error)})`),
        ...speeds.map((speed, k) => (Ra === 1e6 ? `${speed.toFixed(2)} (${percent(speed / SPEEDS[k] - 1)})` : "")),
      ];
    });
    rows.push([Ra.toExponential(), `${cells}²`, order, method, ...row]);
  }
  report.table(["Ra", "Cells", "Order", "Method", "Nusselt number", "Largest u", "Largest v"], rows);
}

export default {
  title: "Heat and dye",
  async run(report) {
    const cpu = await createBackend("cpu");
    report.heading("A cavity heated from the side");
    report.text(
      "`heated-cavity`, run until it settles, against de Vahl Davis (1983) and Le Quéré (1991). The Nusselt number is " +
        "`T.flux.left`, and must be within 0.2%. The speeds are the largest on the centre lines.",
    );
    await cavities(report, cpu, [
      [1e4, 48, 2, "classical"],
      [1e4, 48, 2, "multilevel"],
      [1e4, 24, 4, "classical"],
      [1e6, 48, 4, "classical"],
    ]);
    await report.fullOnly("The heated cavity at order 2 and Ra 1e6", () => {
      const cells = Number(cases["heated-cavity"].grid.cells);
      return cavities(report, cpu, [
        [1e6, cells, 2, "classical"],
        [1e6, cells, 2, "multilevel"],
      ]);
    });

    report.heading("The onset of convection");
    report.text(
      `One pair of rolls between rigid plates, at wavenumber 3.117, against Chandrasekhar's (1961) ${CRITICAL}. The ` +
        "growth rates at Ra 1690 and 1720 are interpolated to 0. The onset must be within 0.3%.",
    );
    const onsets = [];
    for (const [cells, order] of [
      [64, 2],
      [24, 4],
    ] as const) {
      const Ra = await onset(cpu, cells, order);
      const cell = `${Ra.toFixed(2)} (${percent(Ra / CRITICAL - 1)})`;
      onsets.push([
        `${cells}²`,
        order,
        report.check(`the onset at order ${order}`, Math.abs(Ra / CRITICAL - 1) < 3e-3, cell),
      ]);
    }
    report.table(["Cells", "Order", "Ra"], onsets);

    report.heading("The balance of heat");
    report.text(
      "In each cycle, the sum of the fluxes times its duration is set against the change of the amount, in float64.",
    );
    const balances = [];
    for (const [name, input] of Object.entries(BALANCED)) {
      const { missed, change, depth } = await imbalance(cpu, input);
      balances.push([
        name,
        depth,
        figure(change),
        report.check(`the balance of ${name}`, missed < 1e-13, figure(missed, 1)),
      ]);
    }
    report.table(["Case", "Deepest level", "Largest change", "Largest difference"], balances);
    cpu.dispose();
  },
} satisfies Section;
