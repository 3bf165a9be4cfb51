import { execFileSync, spawnSync } from "node:child_process";
import { closeSync, openSync, readFileSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus, loadavg } from "node:os";
import { join } from "node:path";
import { hashToUnit } from "../../src/math/random.js";
import { cases, createBackend, createSimulation } from "../../src/node/index.js";
import { installPackages, tableIn, withCommandLine } from "../commands.js";
import { type Cell, figure, type Report, type Section } from "../report.js";

/** Debian's packages install for this one, whatever else is on the path. */
const PYTHON = "/usr/bin/python3";
const FLOW = [
  "turbulence",
  "--backend",
  "cpu",
  "--set",
  "grid.cells=64",
  "--set",
  "reynolds=1000",
  "--set",
  "time.end=1",
];
const RUNS = 100;

/** Runs the command line in the scratch folder, with its standard output in out.txt, and gives the seconds it took. */
type Timed = (...args: string[]) => number;

function timeRuns(report: Report, timed: Timed, scratch: string): void {
  const alone = report.full ? RUNS : 10;
  let apart = 0;
  for (let seed = 1; seed <= alone; seed++)
    apart += timed("run", ...FLOW, "--set", `initial.random.seed=${seed}`, "--out", `run-${seed}`);
  const together = timed("sweep", ...FLOW, "--vary", `initial.random.seed=1..${RUNS}`, "--jobs", "2", "--out", "seeds");
  const energyOf = (seed: number): number =>
    JSON.parse(readFileSync(join(scratch, `run-${seed}`, "run.json"), "utf8")).result.diagnostics.energy;
  const agrees = tableIn(join(scratch, "seeds"))
    .slice(0, alone)
    .every(({ energy }, k) => Number(energy) === energyOf(k + 1));
  const gain = ((apart / alone) * RUNS) / together;
  report.heading(`${RUNS} runs at 64²`);
  report.text(
    `\`${FLOW.join(" ")}\`, with the seeds 1 to ${RUNS} and all the usual output. ` +
      (report.full ? "" : `Of the commands, the first ${alone} are timed, and their time is scaled. `) +
      `They end on ${report.check("the sweep's energies", agrees, "the same energies")} as the sweep, to the bit.`,
  );
  report.table(
    ["One command after another, s", "`sweep --jobs 2`, s", "Gain"],
    [[(apart / alone) * RUNS, together, figure(gain, 2)]],
  );
}

function timeChecks(report: Report, timed: Timed): void {
  const rows = [10, 100, ...(report.full ? [1000] : [])].map((count) => {
    const lists = ["--vary", "initial.random.seed=1..100", "--vary", `initial.random.speed=1..${count}`];
    return [100 * count, timed("sweep", ...FLOW, ...lists, "--dry-run", "--out", `plan-${count}`)];
  });
  report.heading("Checking and laying out");
  report.text("The whole of `sweep --dry-run` for that case, over 100 seeds and a list of speeds.");
  report.table(["Runs", "Seconds"], rows);
}

function timeSample(report: Report, timed: Timed, scratch: string): void {
  const count = 1e6;
  const lines = Array.from({ length: count }, (_, k) => `${hashToUnit(1, k)},${hashToUnit(2, k)}`);
  writeFileSync(join(scratch, "points.csv"), `x,y\n${lines.join("\n")}\n`);
  timed("run", "cavity", "--backend", "cpu", "--set", "time.end=0.5", "--out", "cavity");
  const seconds = timed("sample", "cavity", "--at", "points.csv");
  const rows = readFileSync(join(scratch, "out.txt"), "latin1").split("\n").length - 2;
  report.heading("`sample` at a million points");
  report.text(
    "The five fields of `cavity` at 128², at scattered points given in full precision, from a file to a file.",
  );
  report.table(["Points", "Seconds"], [[report.check("the rows of sample", rows === count, rows), seconds]]);
}

async function timeUpdate(report: Report): Promise<void> {
  const backend = await createBackend("cpu");
  const rows: Cell[][] = [];
  for (const name of ["cavity", "cylinder"] as const) {
    const simulation = await createSimulation(cases[name], backend);
    const times: number[] = [];
    for (let k = 0; k < 21; k++) {
      const start = performance.now();
      await simulation.update({ reynolds: 101 + k });
      times.push(performance.now() - start);
    }
    rows.push([`\`${name}\``, [simulation.case.grid.cells].flat().join(" × "), times.sort((a, b) => a - b)[10]]);
    simulation.dispose();
  }
  backend.dispose();
  report.heading("`update`");
  report.text("The median of 21 changes of the Reynolds number, on the CPU backend.");
  report.table(["Case", "Cells", "Milliseconds"], rows);
}

/** Runs the commands and the Python of the manual as they stand there, on a smaller grid. */
function checkXarray(report: Report, timed: Timed, scratch: string): void {
  const part = readFileSync("docs/sweeps.md", "utf8").split("## Training data")[1];
  const block = (language: string): string => part.split(`\`\`\`${language}\n`)[1].split("```")[0];
  const words = block("sh")
    .replace("1..100", "1..2")
    .split(/[\s\\]+/)
    .filter(Boolean);
  timed(...words.slice(1), "--set", "grid.cells=96", "--backend", "cpu");
  const compare = `
import json, netCDF4
same = all((data.omega.sel(reynolds=run["reynolds"], seed=run["initial.random.seed"]).values
  == netCDF4.Dataset(f"data/{run.folder}/fields.nc")["omega"][:]).all() for _, run in runs.iterrows())
print(json.dumps([dict(data.omega.sizes), str(data.omega.dtype), bool(same)]))`;
  const printed = execFileSync(PYTHON, ["-c", block("python") + compare], { cwd: scratch, encoding: "utf8" });
  const [sizes, type, same] = JSON.parse(printed.trim().split("\n").at(-1) ?? "");
  const shape = Object.entries(sizes)
    .map(([name, size]) => `${name}: ${size}`)
    .join(", ");
  report.heading("A sweep as one data set");
  report.text(
    "The example of [Training data](../sweeps.md#training-data), with two seeds and 96² cells, opened by xarray.",
  );
  report.table(
    ["Dimensions of omega", "Type", "Equal to each run's file"],
    [
      [
        report.check("xarray's dimensions", shape === "reynolds: 2, seed: 2, time: 7, y: 64, x: 64", shape),
        report.check("xarray's type", type === "float32", type),
        report.check("xarray's values", same, same ? "yes" : "no"),
      ],
    ],
  );
}

export default {
  title: "Sweeps, sampling and steering",
  timed: true,
  async run(report) {
    if (spawnSync(PYTHON, ["-c", "import xarray, netCDF4, dask"]).status !== 0)
      installPackages(["python3-xarray", "python3-netcdf4", "python3-dask"]);
    await withCommandLine(async (cli, scratch) => {
      const { HIERFLOW_THREADS: _, ...env } = process.env;
      const timed: Timed = (...args) => {
        const [output, start] = [openSync(join(scratch, "out.txt"), "w"), performance.now()];
        execFileSync(process.execPath, [cli, ...args], { cwd: scratch, env, stdio: ["ignore", output, "pipe"] });
        closeSync(output);
        return (performance.now() - start) / 1000;
      };
      report.text(
        `Wall times of whole commands, on ${availableParallelism()} cores of ${cpus()[0].model}, with Node ${process.versions.node}. ` +
          `The load average before them was ${loadavg()[0].toFixed(1)}.`,
      );
      timeRuns(report, timed, scratch);
      timeChecks(report, timed);
      timeSample(report, timed, scratch);
      await timeUpdate(report);
      checkXarray(report, timed, scratch);
    });
  },
} satisfies Section;
