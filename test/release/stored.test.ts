// What each release stored must open, whole, in this one. A folder beside this file holds one release's files, as it
// wrote them, less the pictures and reports: runs stopped part-way, and what `sample` gave for them and for unbroken runs.
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { NetCDFReader } from "netcdfjs";
import { describe, expect, test } from "vitest";
import { loadCase } from "../../src/node/input/case-file.js";
import { resolveCase } from "../../src/simulation/resolve.js";
import { rowsOf, useCli } from "../support/cli.js";

const cli = useCli();

describe.each(["599a799"])("what %s stored", (release) => {
  const stored = (...path) => join(import.meta.dirname, release, ...path);

  test.each(readdirSync(stored("cases")))("the case file %s is read", (file) => {
    expect(resolveCase(loadCase(stored("cases", file)).input).case.title).toBeTruthy();
  });

  test.each(readdirSync(stored("runs")))("the run %s is sampled, and resumed with its output whole", async (name) => {
    cpSync(stored("runs", name), "run", { recursive: true });
    const [stopped, finished] = ["stopped", "finished"].map((when) => stored("samples", `${name}.${when}.csv`));
    const gapTo = async (file) => {
      const [expected, found] = [cli.read(file), await cli.ok("sample", "run", "--at", "points.csv")].map(rowsOf);
      expect(found.map(Object.keys)).toEqual(expected.map(Object.keys));
      const size = Math.max(...expected.map(({ u }) => Math.abs(u)));
      return Math.max(...expected.map(({ u }, k) => Math.abs(u - found[k].u))) / size;
    };
    const isPlane = cli.read(stopped).startsWith("x,y");
    cli.write("points.csv", isPlane ? "x,y\n0.3,0.4\n0.5,0.8\n0.9,0.2\n" : "x\n0.3\n0.5\n0.9\n");
    expect(await gapTo(stopped)).toBeLessThan(1e-12);
    const moved = await gapTo(finished);
    const before = JSON.parse(cli.read("run/run.json"));
    expect(before.result.status).toBe("stopped");

    const result = JSON.parse(await cli.ok("resume", "run", "--json"));
    const { end } = before.case.time;
    expect(result).toMatchObject({ status: "finished", time: end, backend: before.backend });
    expect(result.steps).toBeGreaterThan(before.result.steps);
    // The schemes may improve, but the run must end far nearer to the release's end than it was stopped.
    expect(await gapTo(finished)).toBeLessThan(moved / 20);

    for (const file of ["diagnostics.csv", "probes.csv"]) {
      const old = readFileSync(stored("runs", name, file), "utf8");
      expect(cli.read(`run/${file}`).slice(0, old.length)).toBe(old);
    }
    const cycles = rowsOf(cli.read("run/diagnostics.csv"));
    expect(cycles.reduce((time, { dt, length }) => time + dt * length, 0)).toBeCloseTo(end, 9);
    const [old, whole] = [stored("runs", name), "run"].map(
      (at) => new NetCDFReader(readFileSync(join(at, "fields.nc"))),
    );
    expect(whole.getDataVariable("time").flat()).toEqual([0, 1, 2, 3, 4].map((k) => expect.closeTo((k * end) / 4, 9)));
    const frames = old.getDataVariable("u");
    expect(whole.getDataVariable("u").slice(0, frames.length)).toEqual(frames);
  });
});
