import { velocityOf } from "../src/benchmark/race.js";
import { distance } from "../src/grid/interpolate.js";
import { type Backend, type Case, cases } from "../src/index.js";
import { Engine } from "../src/simulation/simulation.js";
import { figure, type Report } from "./report.js";

/** Calgaro 1996, part I, table 1.3, at t = 1 to 4: the V-cycles' rms error in u and v, then their largest. */
export const V_CYCLE_TABLE = [
  [0.00304, 0.00187, 0.07633, 0.02263],
  [0.00239, 0.00159, 0.05672, 0.01489],
  [0.00264, 0.00158, 0.05556, 0.02255],
  [0.00387, 0.00299, 0.09615, 0.09304],
];

/** The two runs take this many turns in a unit of time, so that whatever else the machine does slows both alike. */
const TURNS = 50;

export interface VCycleResult {
  /** For t = 1, 2, …, as in the table. */
  readonly distances: readonly number[][];
  /** What the V-cycles save, as percentages of the classical run's work and processor time. */
  readonly work: number;
  readonly time: number;
}

/** Runs `burgers-forced` with the thesis's grid and step, by V-cycles and classically. */
export async function raceVCycles(changes: Partial<Case>, backend: Backend): Promise<VCycleResult> {
  const input = { ...cases["burgers-forced"], time: { dt: 1e-3, scheme: "euler" }, ...changes };
  const runs = [];
  for (const method of ["classical", "v-cycle"]) {
    runs.push({ engine: await Engine.create({ ...input, method }, backend), time: 0 });
  }
  const distances = [];
  for (let turn = 1; turn <= TURNS * V_CYCLE_TABLE.length; turn++) {
    for (const run of runs) {
      const before = process.cpuUsage();
      await run.engine.advanceTo(turn / TURNS);
      run.time += process.cpuUsage(before).user;
    }
    if (turn % TURNS > 0) continue;
    const [plain, cycled] = [await velocityOf(runs[0].engine), await velocityOf(runs[1].engine)];
    const [u, v] = plain.map((field, c) => distance(field, cycled[c]));
    distances.push([u.rms, v.rms, u.max, v.max]);
  }
  const work = runs.map(({ engine }) => engine.diagnostics.work ?? engine.driver.clock.work);
  for (const { engine } of runs) engine.dispose();
  const saved = ([plain, cycled]: number[]): number => Math.round(100 * (1 - cycled / plain));
  return { distances, work: saved(work), time: saved(runs.map(({ time }) => time)) };
}

/** Writes the distances beside the thesis's. Its first `checked` columns are held to `factor` times those. */
export function tabulateVCycles(report: Report, { distances }: VCycleResult, factor: number, checked: number): void {
  const rows = distances.map((ours, k) => [
    k + 1,
    ...ours.map((value, m) => {
      const printed = V_CYCLE_TABLE[k][m];
      const cell = `${figure(value)} (${figure(printed)})`;
      return report.check(`table 1.3, t = ${k + 1}`, m >= checked || value <= factor * printed, cell);
    }),
  ]);
  report.table(["t", "rms, u", "rms, v", "Largest, u", "Largest, v"], rows);
}
