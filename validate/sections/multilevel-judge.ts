import { DEFAULT_TOLERANCE } from "../../src/multilevel/cycle.js";
import { geometricMean } from "../judge/judge.js";
import { FIRST_SEED, judgeAll, listMisses, SUMMARY_HEADER, summaryOf, tasksOf } from "../judge/panel.js";
import { figure, type Report, type Section } from "../report.js";

/** The share of another build's saving that must be kept. */
const KEPT_SAVING = 0.8;

async function judge(report: Report, count: number, sizes: readonly number[], rival?: string): Promise<void> {
  const outcomes = await judgeAll(tasksOf(count, { sizes, rival, timed: true }));
  const name = `Seeds ${FIRST_SEED} to ${FIRST_SEED + count - 1}, ${[...new Set(sizes)].map((n) => `${n}²`).join(", ")}`;
  report.table(SUMMARY_HEADER, [summaryOf(report, name, outcomes, DEFAULT_TOLERANCE)]);
  listMisses(report, outcomes, DEFAULT_TOLERANCE);
  const times = outcomes.map(({ time = 1 }) => time);
  const slow = outcomes.filter(({ time = 1 }) => time > 1.1);
  report.text(
    `In wall time on one thread, \`multilevel\` is ${figure(1 / geometricMean(times))} times as fast as \`classical\`. It is ` +
      `over 10% slower on ${slow.length} of them, and at worst takes ${figure(Math.max(...times), 3)} times as long. ` +
      "The two take turns, set-up is left out, and a close race is the median of five.",
  );
  if (!rival) return;
  const shared = outcomes.flatMap(({ own, rivalGain }) => (rivalGain ? [[own.gain, rivalGain]] : []));
  const [ours, theirs] = [0, 1].map((k) => geometricMean(shared.map((gains) => gains[k])));
  const cell = report.check("the work saved against the other build", ours >= KEPT_SAVING * theirs, figure(theirs));
  report.text(
    `The build that \`HIERFLOW_RIVAL\` named finishes ${shared.length} of them. On those it saves ${cell} times the ` +
      `work, and this one ${figure(ours)} times.`,
  );
}

export default {
  title: "Multilevel on random flows",
  timed: true,
  async run(report) {
    report.text(
      "`validate/judge/generator.ts` draws each flow from its seed: Burgers or Navier-Stokes, Re from 10 to 10,000, " +
        "every kind of side, stretching, data that are steady, ramped, reversing, pulsing or local, and one to four " +
        "output times. The controller was tuned on other seeds. A flow's distance is the largest, over those times, of " +
        "the velocity's and the pressure's rms distance from the classical run, as a share of their [D](../multilevel.md#the-tolerance). The tables give " +
        "it in tolerances, and its median over the run's own estimate. Work saved is a geometric mean, and counts " +
        "rejected cycles. `HIERFLOW_SEED` sets the first seed, and `HIERFLOW_RIVAL` the `dist/node.js` of a build to compare with.",
    );
    await judge(report, 20, [128]);
    await report.fullOnly("A hundred flows", () =>
      judge(report, 100, [128, 128, 128, 128, 160, 192, 256], process.env.HIERFLOW_RIVAL),
    );
  },
} satisfies Section;
