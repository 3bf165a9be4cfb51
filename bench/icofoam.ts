// npm run bench:icofoam: `cavity` at 256² to t = 2, against OpenFOAM's icoFoam. It needs Debian's `openfoam`.
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { describeBackend } from "../src/backend/backend.js";
import { race, resized, velocityOf, withRun } from "../src/bench/race.js";
import { resample } from "../src/grid/interpolate.js";
import { cases, type FieldData } from "../src/index.js";
import { createBackend } from "../src/node/dawn.js";
import { figure, Report } from "../validate/report.js";
import { icoFoamCase } from "./icofoam-case.js";

const [CELLS, END, COURANT] = [256, 2, 0.8];
const centres = Array.from({ length: CELLS }, (_, i) => (i + 0.5) / CELLS);

/** icoFoam's stepping time, and its u and v at the cell centres. */
function runIcoFoam(): { seconds: number; velocity: ArrayLike<number>[] } {
  const folder = mkdtempSync(join(tmpdir(), "hierflow-icofoam-"));
  const env = { WM_PROJECT_DIR: "/usr/share/openfoam", ...process.env };
  const run = (program: string): string =>
    execFileSync(program, { cwd: folder, env, encoding: "utf8", maxBuffer: 2 ** 28 });
  try {
    const files = icoFoamCase(CELLS, 1 / 1000, COURANT / CELLS, (END * CELLS) / COURANT);
    for (const [path, text] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), text);
    }
    run("blockMesh");
    // From the end of the first step to the end of the last but one, which leaves out set-up and writing.
    const times = Array.from(run("icoFoam").matchAll(/ExecutionTime = (\S+)/g), ([, time]) => Number(time));
    const seconds = ((times[times.length - 2] - times[0]) * times.length) / (times.length - 2);
    const vectors = [...readFileSync(join(folder, `${END}`, "U"), "utf8").matchAll(/^\((\S+) (\S+) \S+\)$/gm)];
    return { seconds, velocity: [1, 2].map((k) => vectors.slice(0, CELLS ** 2).map((match) => Number(match[k]))) };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).syscall?.startsWith("spawn")) {
      throw new Error("OpenFOAM was not found. On Debian: apt-get install openfoam openfoam-examples");
    }
    throw error;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const atCentres = (velocity: readonly FieldData[]): Float64Array[] =>
  velocity.map((field) => resample(field, centres, centres));

const foam = runIcoFoam();
const backend = await createBackend("auto");
const input = resized({ ...cases.cavity, time: { end: END } }, CELLS);
const { classical, own } = await race(input, backend);
const reference = atCentres(await withRun({ ...resized(input, 2 * CELLS), method: "classical" }, backend, velocityOf));
const error = (velocity: readonly ArrayLike<number>[]): number =>
  Math.hypot(
    ...reference.map((exact, c) =>
      Math.sqrt(exact.reduce((sum, value, k) => sum + (value - velocity[c][k]) ** 2, 0) / exact.length),
    ),
  );

const report = new Report();
report.text("# Against OpenFOAM's icoFoam");
report.text(
  `Written by \`npm run bench:icofoam\`. \`cavity\` at ${CELLS}² to t = ${END}, each solver on one core or device. icoFoam ` +
    `uses GAMG and Courant ${COURANT}; hierflow its default settings, on ${describeBackend(backend)}. The error is the ` +
    `rms distance in velocity, at the cell centres, from a classical hierflow run at ${2 * CELLS}².`,
);
const rows = Object.entries({ classical: [classical, 5] as const, multilevel: [own, 15] as const }).map(
  ([name, [lap, target]]) => {
    const gain = foam.seconds / lap.seconds;
    return [
      `hierflow, ${name}`,
      lap.seconds,
      error(atCentres(lap.velocity)),
      `${figure(gain)}×`,
      `${target}×: ${report.verdict(name, gain >= target)}`,
    ];
  },
);
report.table(
  ["Solver", "Seconds", "Error", "Speed-up", "Target"],
  [["icoFoam", foam.seconds, error(foam.velocity), "", ""], ...rows],
);
writeFileSync("docs/validation/icofoam.md", report.lines.join("\n"));
backend.dispose();
