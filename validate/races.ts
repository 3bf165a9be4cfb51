// Races of `multilevel` against `classical` on the built-in cases.
import { coarserVelocity, race, resized, separation } from "../src/benchmark/race.js";
import { type Backend, type Case, cases } from "../src/index.js";
import { DEFAULT_TOLERANCE } from "../src/multilevel/cycle.js";
import { type Cell, figure, type Report } from "./report.js";

export interface Contest {
  readonly name: keyof typeof cases;
  readonly cells: number;
  readonly end: number;
  /** dt over h, where the step is fixed. */
  readonly step?: number;
  /** The least work that it must save. */
  readonly target?: number;
}

export function caseOf({ name, cells, end, step }: Contest): Case {
  return { ...resized(cases[name], cells), time: { end, ...(step && { dt: step / cells }) } };
}

export const titleOf = ({ name, cells, end, step }: Contest): string =>
  `\`${name}\`, ${cells} cells, t = ${end}${step ? `, dt = ${step} h` : ""}`;

export async function races(report: Report, backend: Backend, contests: readonly Contest[]): Promise<void> {
  const rows: Cell[][] = [];
  for (const contest of contests) {
    const [input, title] = [caseOf(contest), titleOf(contest)];
    const { classical, own } = await race(input, backend);
    const coarser = await coarserVelocity(input, backend);
    const share = separation(own.velocity, classical.velocity) / separation(coarser, classical.velocity);
    const [saved, gain] = [classical.work / own.work, classical.seconds / own.seconds];
    rows.push([
      title,
      classical.seconds,
      own.seconds,
      report.check(`${title}: the wall time`, gain >= 1 / 1.1, `${figure(gain, 2)}×`),
      report.check(`${title}: the work saved`, saved >= (contest.target ?? 0.9), `${figure(saved)}×`),
      report.check(`${title}: the distance`, share <= DEFAULT_TOLERANCE, figure(share, 2)),
    ]);
    console.error(rows.at(-1)?.join("  "));
  }
  report.table(["Flow", "classical, s", "multilevel, s", "Speed-up", "Work saved", "Share of D"], rows);
}
