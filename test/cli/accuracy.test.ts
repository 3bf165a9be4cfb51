import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { rowsOf, settings, useCli } from "../support/cli.js";

const cli = useCli();
const WAVE = `equation = "burgers"
viscosity = 0.02
grid = { cells = 64, dimensions = 1, periodic = ["x"] }
initial.u = "sin(2*pi*x)"
time.end = 0.4
output = { every = 0.2, formats = ["csv"] }
`;
const search = (...args) =>
  cli.run("run", cli.write("wave.toml", WAVE), "--backend", "cpu", "--json", "--out", "out", ...args);

test("the folder holds the final run alone, which can be resumed and run again", async () => {
  const { status, stdout, stderr } = await search("--accuracy", "1e-4");
  const result = JSON.parse(stdout);
  expect(status, stderr).toBe(0);
  expect(result).toMatchObject({ status: "finished", order: "spectral", time: 0.4, cells: result.trials.at(-1).cells });
  expect(result.estimatedError).toBeLessThan(1e-4);
  expect(result.searchSeconds).toBeGreaterThanOrEqual(result.trials.reduce((sum, { seconds }) => sum + seconds, 0));
  expect(stderr).not.toContain("under-resolved");
  expect(readdirSync("out").filter((name) => /trial|lock/.test(name))).toEqual([]);
  expect(rowsOf(cli.read("out/frames.csv")).map(({ time }) => time)).toEqual([0, 0.2, 0.4]);
  expect(cli.read("out/report.html")).toContain("Error against time");

  const again = JSON.parse(await cli.ok("run", "out/case.toml", "--backend", "cpu", "--json", "--out", "again"));
  expect(again.diagnostics).toEqual(result.diagnostics);
  // The estimate was for another time.
  const later = JSON.parse(await cli.ok("resume", "out", "--set", "time.end=0.5", "--json"));
  expect([later.time, later.estimatedError]).toEqual([0.5, undefined]);
});

test("an accuracy that is out of reach ends with status 3, and the wall time with 6, each with its best run", async () => {
  const smooth = settings({ viscosity: 1, "initial.u": "1 + 1e-9 * sin(2*pi*x)" });
  const floor = await search("--accuracy", "1e-18", ...smooth);
  expect([floor.status, JSON.parse(floor.stdout).shortfall.cause]).toEqual([3, "rounding"]);
  expect(JSON.parse(cli.read("out/run.json")).result.estimatedError).toBeGreaterThan(1e-18);
  const late = await search("--accuracy", "1e-6", "--wall-time", "0", "--overwrite");
  expect([late.status, JSON.parse(late.stdout).estimatedError]).toEqual([6, null]);
  expect(late.stderr).toMatch(/was not reached\. The wall time ran out/);
});

test("bad input costs no earlier results", async () => {
  await search("--accuracy", "1e-2");
  const before = cli.read("out/run.json");
  for (const args of [["2"], ["soon"], ["1e-2", "--set", "output.fields=['w']"], ["1e-2", "--set", "space.order=3"]]) {
    expect((await search("--overwrite", "--accuracy", ...args)).status, `${args}`).toBe(2);
  }
  expect(cli.read("out/run.json")).toBe(before);
});
