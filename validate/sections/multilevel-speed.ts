import { withRun } from "../../src/benchmark/race.js";
import { type Backend, cases } from "../../src/index.js";
import { withBackends } from "../backends.js";
import { type Contest, caseOf, races, titleOf } from "../races.js";
import type { Cell, Report, Section } from "../report.js";

/** The work that release 599a799 takes at 512², in fine steps. This one may take a quarter more. */
const RELEASE_WORK = { "burgers-forced": 134.9, "cavity-regularised": 322.8, "shear-layer": 200.4 };

function large(name: keyof typeof RELEASE_WORK, step: number, end: number): Contest {
  return { name, cells: 512, step, end, target: (0.8 * 512 * end) / step / RELEASE_WORK[name] };
}

async function precisions(report: Report, backends: readonly Backend[], contests: readonly Contest[]): Promise<void> {
  const rows: Cell[][] = [];
  for (const contest of contests) {
    const works: number[] = [];
    for (const backend of backends) {
      works.push(await withRun(caseOf(contest), backend, async ({ driver }) => driver.clock.work));
    }
    const [title, ratio] = [titleOf(contest), works[1] / works[0]];
    rows.push([title, ...works, report.check(`${title}: the work in f32`, ratio <= 1.3, ratio)]);
  }
  report.table(["Flow", "Work in float64", "In f32", "Ratio"], rows);
}

export default {
  title: "Multilevel against classical",
  timed: true,
  run: (report) =>
    withBackends(async (cpu, gpu) => {
      report.text(
        `Wall time on the CPU backend with ${cpu.threads} threads, from one process in which the two methods take ` +
          "turns. Set-up is left out. Work is in steps of the finest grid. The last column is the distance between the " +
          "two results, as a share of [D](../multilevel.md#the-tolerance): that between classical runs on this grid and on one half as fine.",
      );
      await races(report, cpu, [
        { name: "cavity", cells: 256, end: 2 },
        { name: "burgers-forced", cells: 256, end: 1, step: 0.5 },
        { name: "shear-layer", cells: 256, end: 1.25, step: 0.5 },
        { name: "turbulence", cells: 256, end: 0.5 },
        { name: "step", cells: [cases.step.grid.cells].flat()[0], end: 6 },
      ]);
      report.text("Rounding in f32 must not pass for an error of the method, least of all on a smooth flow:");
      await precisions(
        report,
        [cpu, gpu],
        [
          { name: "taylor-green", cells: 256, end: 10 },
          { name: "cavity-regularised", cells: 128, end: 2 },
        ],
      );
      await report.fullOnly("Large grids", async () => {
        await races(report, cpu, [
          large("burgers-forced", 0.5, 1),
          large("cavity-regularised", 1, 6),
          large("shear-layer", 0.5, 1.25),
          { name: "cylinder", cells: 896, end: 2, target: 2 },
        ]);
      });
    }),
} satisfies Section;
