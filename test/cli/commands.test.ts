import { existsSync, readdirSync } from "node:fs";
import { parse } from "smol-toml";
import { describe, expect, it, vi } from "vitest";
import { cases } from "../../src/case/built-in.js";
import { nodePlatform } from "../../src/node/dawn.js";
import { Progress } from "../../src/node/terminal.js";
import { rowsOf, settings, useCli } from "../support/cli.js";

const cli = useCli();

const small = (more = {}) => [
  ...["run", "burgers-forced", "--backend", "cpu"],
  ...settings({ "grid.cells": 16, reynolds: 20, "time.end": 0.1, ...more }),
];

describe("run", () => {
  it("prints one object, and writes a folder from which the run can be repeated", async () => {
    const result = JSON.parse(await cli.ok(...small({ "time.dt": 0.004, method: "classical" }), "--json"));
    expect(result).toMatchObject({ status: "finished", time: 0.1, steps: 25, work: 25, takenBack: 0 });
    expect(result).toMatchObject({ backend: "cpu", adapter: "CPU", method: "classical", fields: ["u", "v"] });
    expect(result.stepSeconds).toBeGreaterThan(0);
    const rows = rowsOf(cli.read(`${result.folder}/diagnostics.csv`));
    expect(rows.map(({ length }) => length)).toEqual([0, 10, 10, 5]);
    expect(rows.at(-1)).toMatchObject({ time: 0.1, energy: result.diagnostics.energy, depth: 0 });
    expect(readdirSync(result.folder)).toEqual(expect.arrayContaining(["u.png", "v.png", "report.html"]));

    await cli.ok("run", `${result.folder}/case.toml`, "--backend", "cpu", "--out", "again");
    const { fields } = JSON.parse(await cli.ok("diff", result.folder, "again", "--json"));
    expect(fields).toEqual({ u: { rms: 0, max: 0 }, v: { rms: 0, max: 0 } });
  });

  it("names its backend in one line, with no native warnings unless it takes a GPU", async () => {
    const { auto, adapters } = JSON.parse(await cli.ok("devices", "--json"));
    expect(adapters.length).toBeGreaterThan(0);
    const { status, stderr } = await cli.start([...small(), "--backend", "auto"]).ended;
    expect(status).toBe(0);
    expect(stderr).toMatch(auto === "cpu" ? /^Backend: CPU, float64 \(no hardware GPU.*\n/ : /Backend: WebGPU/);
  });

  it("shows progress with the time left", () => {
    const [clock, write] = [vi.spyOn(performance, "now"), vi.spyOn(process.stderr, "write").mockReturnValue(true)];
    const progress = new Progress();
    for (const [seconds, share] of [
      [5, 0.5],
      [65, 0.625],
      [66, 0.63],
    ]) {
      clock.mockReturnValue(1000 * seconds);
      progress.update(share, "t = 5");
    }
    const lines = write.mock.calls.flat();
    vi.restoreAllMocks();
    expect(lines).toEqual(["62%, t = 5, 3 min 0 s left\n"]);
  });

  it("prints notices", async () => {
    expect((await cli.run(...small({ "grid.cells": 17 }))).stderr).toMatch(/note: .*classical/);
  });

  it("keeps the last good state of a blow-up", async () => {
    const { status, stderr } = await cli.run(...small({ reynolds: 1e4, "time.dt": 0.2, "time.end": 40 }), "--out", "a");
    expect([status, stderr]).toEqual([3, expect.stringMatching(/blew up between t = .*Try time\.dt = /)]);
    const sampled = await cli.run("sample", "a", "--at", cli.write("at.csv", "x,y\n0.5,0.5\n"));
    expect(sampled.stderr).toMatch(/failed early/);
    expect(Math.abs(rowsOf(sampled.stdout)[0].u)).toBeLessThan(10);
  });

  it("ends with status 4 if there is no device", async () => {
    const spy = vi.spyOn(nodePlatform, "adapters").mockImplementation(async function* () {});
    const [run, devices] = [await cli.run(...small(), "--backend", "gpu"), await cli.ok("devices")];
    spy.mockRestore();
    expect([run.status, run.stderr]).toEqual([4, expect.stringMatching(/No WebGPU adapter/)]);
    expect(devices).toMatch(/apt-get install/);
  });
});

describe("bad input", () => {
  it.each([
    [["run", "cavty"], /Did you mean "cavity"/],
    [["run", "none.toml"], /none\.toml could not be read: there is no such file/],
    [["run", "cavity", "--backend", "cuda"], /auto, gpu, cpu/],
    [["run", "cavity", "--wall-time", "soon"], /Expected a duration/],
    [["rn"], /Did you mean run/],
    [["cases", "constructor"], /no built-in case/],
    [["resume", "."], /not the folder of a run/],
    [small({ "grid.cels": 8 }), /Did you mean "grid.cells"/],
    [small({ "grid.cells": 1e7 }), /grid\.cells: .* of memory/],
    [small({ "initial.u": "1/x" }), /initial\.u: the value is Infinity/],
    [small({ "output.formats": ["hdf"] }), /output\.formats: expected one of/],
    [small({ "output.fields": ["w"] }), /output\.fields: there is no field "w"/],
    [small({ "output.every": 1e-12 }), /output\.every: a run may have/],
    [small({ "output.probes": [[0.5, 2]] }), /output\.probes: the point \(0.5, 2\) is outside/],
    [small({ "output.probes": [0.5, 0.5] }), /should be \(x, y\)/],
  ])("%j is refused, and leaves nothing behind", async (args, message) => {
    const { status, stdout, stderr } = await cli.run(...args);
    expect({ status, stdout, stderr }).toEqual({ status: 2, stdout: "", stderr: expect.stringMatching(message) });
    expect(readdirSync(".")).toEqual([]);
  });
});

describe("folders", () => {
  it("gives each run a new one", async () => {
    await cli.ok(...small());
    await cli.ok(...small());
    expect(readdirSync("runs")).toEqual(["burgers-forced", "burgers-forced-2"]);
  });

  it("replaces results only when asked, and then only its own files", async () => {
    await cli.ok(...small({ "output.formats": ["npy"] }), "--out", "a");
    const before = cli.read("a/run.json");
    for (const file of ["a/notes.txt", "a/frames/movie.mp4"]) cli.write(file, "mine");
    expect(await cli.run(...small(), "--out", "a")).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/--overwrite/),
    });
    expect((await cli.run(...small({ "initial.u": "(" }), "--out", "a", "--overwrite")).status).toBe(2);
    expect(cli.read("a/run.json")).toBe(before);

    await cli.ok(...small(), "--out", "a", "--overwrite");
    expect(readdirSync("a/frames")).toEqual(["movie.mp4"]);
    expect([cli.read("a/notes.txt"), existsSync("a/frames.csv")]).toEqual(["mine", false]);
  });

  it("never replaces a file of the user's", async () => {
    cli.write("a/case.toml", "mine");
    const { status, stderr } = await cli.run(...small(), "--out", "a", "--overwrite");
    expect([status, stderr]).toEqual([2, expect.stringMatching(/case\.toml is in the way/)]);
    expect([readdirSync("a"), cli.read("a/case.toml")]).toEqual([["case.toml"], "mine"]);
  });

  it("refuses a later version of the format", async () => {
    await cli.ok(...small(), "--out", "a");
    cli.write("a/run.json", JSON.stringify({ ...JSON.parse(cli.read("a/run.json")), version: 2, release: "9.0.0" }));
    expect((await cli.run("diff", "a", "a")).stderr).toMatch(/format version 2.*hierflow 9\.0\.0/);
  });
});

describe("cases, sample and diff", () => {
  it("lists every case, and prints one", async () => {
    const lines = (await cli.ok("cases")).trim().split("\n");
    expect(lines.map((line) => line.split(" ")[0])).toEqual(Object.keys(cases));
    expect(parse(await cli.ok("cases", "cavity"))).toEqual(cases.cavity);
  });

  const still = (u, more) => small({ "time.end": 0, "grid.x": [1, 3], "initial.u": u, "boundary.all.u": u, ...more });

  it("samples a cubic exactly, and refuses a point outside", async () => {
    await cli.ok(...still("x^3 - 2*x*y^2"), "--out", "a");
    const [row] = rowsOf(await cli.ok("sample", "a", "--at", cli.write("at.csv", "y,x\n0.03,2.9\n")));
    expect(Object.keys(row)).toEqual(["x", "y", "u", "v"]);
    expect(row.u).toBeCloseTo(2.9 ** 3 - 2 * 2.9 * 0.03 ** 2, 12);
    const outside = await cli.run("sample", "a", "--at", cli.write("at.csv", "x,y\n2,0\n0.5,0.5\n"));
    expect([outside.status, outside.stderr]).toEqual([2, expect.stringMatching(/line 3: .* outside .*\[1, 3\]/)]);
  });

  it("compares nested grids, and refuses other domains", async () => {
    await cli.ok(...still("x*y"), "--out", "a");
    await cli.ok(...still("x*y + 0.25", { "grid.cells": 32 }), "--out", "b");
    await cli.ok(...small(), "--out", "c");
    expect(await cli.ok("diff", "a", "b")).toMatch(/^u +2\.500000e-1 +2\.500000e-1$/m);
    expect((await cli.run("diff", "a", "c")).stderr).toMatch(/Only runs on one domain/);
  });
});
