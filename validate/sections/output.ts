import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { formatBytes } from "../../src/backend/store.js";
import type { Report, Section } from "../report.js";

/** Debian's packages install for this one, whatever else is on the path. */
const PYTHON = "/usr/bin/python3";
const READERS = ["python3-xarray", "python3-netcdf4", "python3-vtk9", "python3-pil"];
const PRINT_PEAK = "data:text/javascript,process.on('exit',()=>console.log(process.resourceUsage().maxRSS))";

/** ψ = sin x sin 2y decays between slip walls at the rate 5ν. */
const CELLS = {
  title: 'Été <b> & "co"',
  equation: "navier-stokes",
  viscosity: 0.1,
  grid: { cells: [96, 64], x: [0, "pi"], y: [0, "pi/2"], stretch: [0.5, 1] },
  initial: { u: "2*sin(x)*cos(2*y)", v: "-cos(x)*sin(2*y)" },
  boundary: { all: { type: "slip" } },
  time: { end: 0.2 },
  output: { every: 0.1, formats: ["netcdf", "vtk", "npy", "csv", "png"] },
};

/** u = (x + 2y) / (1 + t) solves Burgers' equation. One step is taken a frame. */
const STEP = 1e-5;
const LARGE = {
  equation: "burgers",
  viscosity: 0,
  method: "classical",
  grid: { cells: 4096 },
  initial: { u: "x + 2*y" },
  boundary: { all: { u: "(x + 2*y) / (1 + t)" } },
  time: { dt: STEP, scheme: "euler" },
  output: { every: STEP },
};

function node(...args: string[]): string {
  return execFileSync(process.execPath, args, { encoding: "utf8" });
}

/** Runs a case, and returns the peak memory of its process in bytes. */
function run(input: object, folder: string, ...args: string[]): number {
  writeFileSync(`${folder}.json`, JSON.stringify(input));
  return 1024 * Number(node("--import", PRINT_PEAK, "dist/cli.js", "run", `${folder}.json`, "--out", folder, ...args));
}

function readBack<T>(task: string, folder: string): T {
  return JSON.parse(execFileSync(PYTHON, ["validate/read_output.py", task, folder], { encoding: "utf8" }));
}

function checkFormats(report: Report, scratch: string): void {
  const rows = ["cpu", "gpu"].flatMap((backend) => {
    const folder = join(scratch, backend);
    run(CELLS, folder, "--backend", backend);
    node("dist/cli.js", "resume", folder, "--set", "time.end=0.4");
    const results = readBack<[string, number, number, boolean][]>("formats", folder);
    return results.map(([reader, frames, error, agrees]) => {
      const holds = frames === 5 && error < 2e-3 && agrees;
      return [backend, reader, frames, error, agrees ? "yes" : "no", report.verdict(`${reader} on ${backend}`, holds)];
    });
  });
  report.heading("Other tools' readers");
  report.text(
    "The flow ψ = sin x sin 2y decays on a stretched grid of 96 × 64 cells, to t = 0.2, and is resumed to t = 0.4. " +
      "The error is the largest in u and v against the exact solution, at the coordinates and times that each reader " +
      "finds; it must be under 2e-3, which is the scheme's own. All five fields must also equal NetCDF's, bit for bit.",
  );
  report.table(["Backend", "Reader", "Frames", "Error", "Equal to NetCDF", ""], rows);
}

function checkSize(report: Report, scratch: string): void {
  const peaks: number[] = [];
  const rows = [4, 18].map((frames) => {
    const folder = join(scratch, `large-${frames}`);
    const formats = frames === 4 ? ["netcdf", "vtk", "npy"] : ["netcdf"];
    const end = Number(((frames - 1) * STEP).toPrecision(6));
    const input = { ...LARGE, time: { ...LARGE.time, end }, output: { ...LARGE.output, formats } };
    peaks.push(run(input, folder, "--backend", "cpu"));
    const [count, error] = readBack<[number, number]>("large", folder);
    const { size } = statSync(join(folder, "fields.nc"));
    rmSync(folder, { recursive: true });
    const peak = peaks[peaks.length - 1];
    const verdict = report.verdict(
      `${frames} large frames`,
      count === frames && error < 1e-7 && peak < 1.25 * peaks[0],
    );
    return [count, formats.join(", "), formatBytes(size), error, formatBytes(peak), verdict];
  });
  report.text(
    "Burgers' solution u = (x + 2y) / (1 + t) in float64. The last frame, read back in each format, must be within " +
      "1e-7 of it; the frame before it is 3e-5 away. The longer run may take a quarter more memory at most.",
  );
  report.table(["Frames", "Formats", "fields.nc", "Error", "Peak memory", ""], rows);
}

export default {
  title: "Output formats",
  async run(report) {
    if (spawnSync(PYTHON, ["-c", "import xarray, netCDF4, vtkmodules, PIL"]).status !== 0) {
      const install = `import("./scripts/system.mjs").then((system) => system.installPackages(${JSON.stringify(READERS)}))`;
      execFileSync(process.execPath, ["--eval", install], { stdio: "inherit" });
    }
    node("scripts/build.mjs");
    const scratch = mkdtempSync(join(tmpdir(), "hierflow-output-"));
    try {
      checkFormats(report, scratch);
      await report.fullOnly("4096² cells, and a file past 4 GiB", async () => checkSize(report, scratch));
    } finally {
      rmSync(scratch, { recursive: true, force: true });
    }
  },
} satisfies Section;
