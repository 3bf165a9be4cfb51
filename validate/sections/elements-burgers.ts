import { TimedRun, velocityOf } from "../../src/benchmark/race.js";
import { distance } from "../../src/grid/interpolate.js";
import { cases, type FieldData } from "../../src/index.js";
import { Engine } from "../../src/simulation/simulation.js";
import { backend } from "../element-runs.js";
import { figure, type Report, type Section } from "../report.js";
import { V_CYCLE_TABLE } from "../v-cycle-table.js";

/** The two runs take this many turns in a unit of time. */
const TURNS = 50;

async function vCycles(report: Report): Promise<void> {
  const input = { ...cases["burgers-forced"], space: { elements: true }, time: { dt: 1e-3 } };
  const classical = new TimedRun(await Engine.create(input, backend));
  const cycled = new TimedRun(await Engine.create({ ...input, method: "v-cycle" }, backend));
  const frames: FieldData[][][] = [];
  for (let turn = 1; turn <= TURNS * V_CYCLE_TABLE.length; turn++) {
    for (const run of [classical, cycled]) await run.advance(() => false, turn / TURNS);
    if (turn % TURNS === 0) frames.push([await velocityOf(cycled.engine), await velocityOf(classical.engine)]);
  }
  const saved = (share: number): string => `${Math.round(100 * (1 - share))}%`;
  report.text(
    "`burgers-forced` on 256² cells with dt = ε = 0.001: the V-cycles less the classical run, with the thesis's figures " +
      "in brackets. The target is an l² norm no more than twice the thesis's. The V-cycles save " +
      `${saved(cycled.engine.diagnostics.work / classical.engine.steps)} of the work and ${saved(cycled.seconds / classical.seconds)} of the wall time, taken in turns; ` +
      "the thesis saves 30% of its time.",
  );
  const rows = V_CYCLE_TABLE.map((printed, k) => {
    const [u, v] = [0, 1].map((c) => distance(frames[k][0][c], frames[k][1][c]));
    const cells = [u.rms, v.rms, u.max, v.max].map((ours, m) => `${figure(ours)} (${figure(printed[m])})`);
    return [
      k + 1,
      ...cells,
      report.verdict(`table 1.3, t = ${k + 1}`, u.rms < 2 * printed[0] && v.rms < 2 * printed[1]),
    ];
  });
  for (const { engine } of [classical, cycled]) engine.dispose();
  report.table(["t", "l², u", "l², v", "Largest, u", "Largest, v", "Target"], rows);
}

export default {
  title: "The V-cycles on finite elements, against Calgaro 1996, part I",
  run: vCycles,
} satisfies Section;
