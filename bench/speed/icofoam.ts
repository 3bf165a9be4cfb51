// `cavity` at 256² to t = 2, against OpenFOAM's icoFoam. It needs Debian's `openfoam`.
import { describeBackend } from "../../src/backend/backend.js";
import { lapOf, resized, TimedRun, velocityOf, withRun } from "../../src/benchmark/race.js";
import { resample } from "../../src/grid/interpolate.js";
import { cases, type FieldData } from "../../src/index.js";
import { createBackend } from "../../src/node/dawn.js";
import { Engine } from "../../src/simulation/simulation.js";
import { icoFoamCase } from "./icofoam-case.js";
import { runIcoFoam } from "./icofoam-run.js";
import { against, type Part } from "./runs.js";

const [CELLS, END, COURANT] = [256, 2, 0.8];
/** icoFoam's steps in one turn. */
const TURN = 8;
const centres = Array.from({ length: CELLS }, (_, i) => (i + 0.5) / CELLS);

const atCentres = (velocity: readonly FieldData[]): Float64Array[] =>
  velocity.map((field) => resample(field, centres, centres));

export const icofoam: Part = {
  title: "Against OpenFOAM's icoFoam",
  async run(report) {
    const backend = await createBackend("auto");
    const input = resized({ ...cases.cavity, time: { end: END } }, CELLS);
    const runs: TimedRun[] = [];
    for (const method of ["classical", "multilevel"])
      runs.push(new TimedRun(await Engine.create({ ...input, method }, backend)));
    const catchUp = async (time: number): Promise<void> => {
      for (const run of runs) {
        if (!run.done && run.engine.time < time) await run.advance(() => time < END && run.engine.time >= time);
      }
    };
    const foam = await runIcoFoam(
      icoFoamCase(CELLS, 1 / 1000, COURANT / CELLS, (END * CELLS) / COURANT),
      END,
      TURN,
      catchUp,
    );
    await catchUp(END);
    const [classical, own] = await Promise.all(runs.map(lapOf));
    const reference = atCentres(
      await withRun({ ...resized(input, 2 * CELLS), method: "classical" }, backend, velocityOf),
    );
    const error = (velocity: readonly ArrayLike<number>[]): number =>
      Math.hypot(
        ...reference.map((exact, c) =>
          Math.sqrt(exact.reduce((sum, value, k) => sum + (value - velocity[c][k]) ** 2, 0) / exact.length),
        ),
      );

    report.text(
      `\`cavity\` at ${CELLS}² to t = ${END}, with the three runs taking turns. icoFoam, on one core, ` +
        `uses GAMG and Courant ${COURANT}; hierflow its default settings, on ${describeBackend(backend)}. The error is the ` +
        `rms distance in velocity, at the cell centres, from a classical hierflow run at ${2 * CELLS}².`,
    );
    const rows = Object.entries({ classical: [classical, 20] as const, multilevel: [own, 60] as const }).map(
      ([name, [{ seconds, velocity }, least]]) => [
        `hierflow, ${name}`,
        seconds,
        error(atCentres(velocity)),
        against(foam.seconds / seconds, { least }),
      ],
    );
    report.table(
      ["Solver", "Seconds", "Error", "Speed-up"],
      [["icoFoam", foam.seconds, error(foam.velocity), ""], ...rows],
    );
    backend.dispose();
  },
};
