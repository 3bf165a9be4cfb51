import { cases, type FieldData } from "../../src/index.js";
import { createBackend } from "../../src/node/dawn.js";
import type { Section } from "../report.js";
import { settle, settleThrough } from "../steady.js";

/** Where the vorticity on the bottom or top wall changes sign, past the small eddy in the corner. */
function crossings({ values, shape, x }: FieldData, row: number): number[] {
  const wall = values.subarray(row * shape[0], (row + 1) * shape[0]);
  return Array.from(x).flatMap((at, i) =>
    at > 1 && wall[i] * wall[i + 1] < 0 ? [at + ((x[i + 1] - at) * wall[i]) / (wall[i] - wall[i + 1])] : [],
  );
}

export default {
  title: "The backward-facing step",
  async run(report) {
    const cpu = await createBackend("cpu");
    const engine = await settle(
      cases.step,
      cpu,
      await settleThrough({ ...cases.step, time: { end: 2000, steady: 1e-5 } }, cpu, [480]),
    );
    const omega = await engine.read("omega");
    const ours = [...crossings(omega, 0), ...crossings(omega, omega.shape[1] - 1)];
    report.text(
      "`step` as it is built in (Re 800, 960 × 64 cells, `multilevel`), on the CPU, started from the steady flow on half " +
        "as many cells. Lengths are in channel heights, against Gartling, Int. J. Numer. Meth. Fluids 11 (1990) 953.",
    );
    const published = { "Lower reattachment": 6.1, "Upper separation": 4.85, "Upper reattachment": 10.48 };
    const rows = Object.entries(published).map(([name, length], k) => {
      const error = Math.abs(ours[k] / length - 1);
      return [
        name,
        ours[k].toFixed(3),
        length.toFixed(2),
        `${(100 * error).toFixed(1)}%`,
        report.verdict(name, ours.length === 3 && error < 0.03),
      ];
    });
    report.table(["Length", "hierflow", "Gartling", "Difference", "Within 3%"], rows);
    cpu.dispose();
  },
} satisfies Section;
