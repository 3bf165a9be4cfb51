import { DEFAULT_TOLERANCE, defaultTolerance } from "../../src/multilevel/cycle.js";
import type { Variant } from "../judge/generator.js";
import { geometricMean } from "../judge/judge.js";
import { judgeAll, listMisses, SUMMARY_HEADER, summaryOf, tasksOf } from "../judge/panel.js";
import { figure, type Report, type Section } from "../report.js";

const VARIANTS: [Variant, number][] = [
  ["order 4", defaultTolerance(4)],
  ["bodies", DEFAULT_TOLERANCE],
  ["scalars", DEFAULT_TOLERANCE],
];

async function judge(report: Report, count: number, sizes: readonly number[]): Promise<void> {
  const grids = sizes.map((n) => `${n}²`).join(", ");
  for (const [variant, tolerance] of VARIANTS) {
    const outcomes = await judgeAll(tasksOf(count, { sizes, variant }));
    report.table(SUMMARY_HEADER, [summaryOf(report, `With ${variant}, ${grids}`, outcomes, tolerance)]);
    listMisses(report, outcomes, tolerance);
  }
}

async function tighten(report: Report, count: number, size: number): Promise<void> {
  const outcomes = await judgeAll(tasksOf(count, { sizes: [size], stricter: DEFAULT_TOLERANCE / 4 }));
  // A run that never leaves the finest grid has no error of the method to lose.
  const coarsened = outcomes.filter(({ stricter }) => (stricter?.estimate ?? 0) > DEFAULT_TOLERANCE / 40);
  const fall = geometricMean(coarsened.map(({ own, stricter = own }) => own.worst / stricter.worst));
  const cell = report.check(`the fall of the distance with the tolerance, ${size}²`, fall >= 3, figure(fall, 2));
  report.text(
    `A tolerance four times smaller makes the distance ${cell} times smaller, as a geometric mean over the ` +
      `${coarsened.length} plain flows of ${count} at ${size}² on which the method coarsens at both.`,
  );
}

export default {
  title: "Multilevel at order 4, with bodies and with scalars",
  timed: true,
  async run(report) {
    report.text(
      "The [random flows](multilevel-judge.md), each with one thing added. A scalar counts as a quantity of its own, " +
        "and so does the force on a body, against the largest difference between the two classical runs' forces. " +
        "Distances are in tolerances.",
    );
    await judge(report, 6, [96]);
    await tighten(report, 16, 192);
    await report.fullOnly("More flows", () => judge(report, 20, [128]));
  },
} satisfies Section;
