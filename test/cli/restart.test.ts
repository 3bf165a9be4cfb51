import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, statSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, vi } from "vitest";
import { hashToUnit } from "../../src/math/random.js";
import { nodePlatform } from "../../src/node/dawn.js";
import { OutputFolder } from "../../src/node/folder/folder.js";
import { createBackend, createSimulation, restoreSimulation } from "../../src/node/index.js";
import { rowsOf, settings, useCli } from "../support/cli.js";

const cli = useCli();

/** A flow smooth enough for the multilevel method to go down, on a long domain, whose pictures are small. */
const FLOW = {
  equation: "burgers",
  reynolds: 20,
  grid: { cells: [128, 32], x: [0, 8], periodic: ["x", "y"] },
  initial: { u: "1 + 0.3*sin(pi*x/4)", v: "0.2*cos(pi*x/4)" },
  time: { end: 3, cfl: 0.25 },
  output: { every: 0.7, formats: ["netcdf", "vtk", "npy"], probes: [[1, 0.5]] },
};

function run(out, ...more) {
  cli.write("flow.json", JSON.stringify(FLOW));
  return ["run", "flow.json", "--backend", "cpu", "--out", out, ...more];
}

/** The digest of every file, but for those that hold timings. */
function contents(folder) {
  const names = readdirSync(folder, { recursive: true })
    .filter((name) => statSync(join(folder, name)).isFile())
    .filter((name) => !/^(run\.json|report\.html|checkpoint(-previous)?\.bin|hierflow-files\.txt)$/.test(name));
  const digest = (name) =>
    createHash("sha256")
      .update(readFileSync(join(folder, name)))
      .digest("hex");
  return Object.fromEntries(names.map((name) => [name, digest(name)]));
}

let reference = null;
/** What an unbroken run writes. */
async function unbroken() {
  if (!reference) {
    await cli.ok(...run("unbroken"));
    expect(rowsOf(cli.read("unbroken/diagnostics.csv")).some(({ depth }) => depth > 0)).toBe(true);
    reference = contents("unbroken");
  }
  return reference;
}

function withFault(args, FAULT, at, FAULT_FROM = "") {
  const nodeArgs = ["--import", new URL("faults.mjs", import.meta.url).href];
  return cli.start(args, { nodeArgs, env: { FAULT, FAULT_AT: String(at), FAULT_FROM } }).ended;
}

describe("resume ends on the bits of an unbroken run", () => {
  it("after kills at seeded points", async () => {
    // The first kill comes before there is any checkpoint.
    let ended = await withFault(run("a"), "kill", 12, "run.json");
    expect([ended.signal, existsSync("a/checkpoint.bin")]).toEqual(["SIGKILL", false]);
    expect((await cli.run("diff", "a", "a")).stderr).toMatch(/no final state/);
    let kills = 0;
    while (kills < 5 && ended.signal) {
      ended = await withFault(
        ["resume", "a", "--checkpoint-every", "0"],
        "kill",
        30 + Math.floor(120 * hashToUnit(7, kills)),
      );
      if (ended.signal) kills++;
      else expect(ended.status, ended.stderr).toBe(0);
    }
    expect(kills).toBeGreaterThanOrEqual(3);
    expect((await cli.run("resume", "a")).stderr).toMatch(/Going on from t = (?!0\.\n).*Finished/s);
    expect(contents("a")).toEqual(await unbroken());
  });

  it.each([
    ["SIGINT", 130],
    ["SIGTERM", 143],
    ["SIGHUP", 129],
  ])("after %s", async (signal, status) => {
    const stopped = await withFault(run("a", "--json"), signal, 1, "checkpoint.bin");
    expect([stopped.status, JSON.parse(stopped.stdout).status]).toEqual([status, "stopped"]);
    expect(stopped.stderr).toMatch(/To go on: hierflow resume a/);
    await cli.ok("resume", "a");
    expect(contents("a")).toEqual(await unbroken());
  });

  it("after a full disk", async () => {
    const { status, stderr } = await withFault(run("a"), "full", 70, "checkpoint.bin");
    expect([status, stderr]).toEqual([5, expect.stringMatching(/the disk is full.*hierflow resume a\n$/)]);
    expect((await cli.run("resume", "a")).stderr).toMatch(/Going on from t = (0\.7|1\.4)/);
    expect(contents("a")).toEqual(await unbroken());
  });

  it("after wall-time limits, on the GPU", async () => {
    const onGpu = (out) => [...run(out), "--backend", "gpu", ...settings({ "time.end": 1.4 })];
    await cli.ok(...onGpu("whole"));
    expect((await cli.run(...onGpu("a"), "--wall-time", "0")).status).toBe(6);
    const stopped = await cli.run("resume", "a", "--wall-time", "0", "--json");
    expect(JSON.parse(stopped.stdout)).toMatchObject({ status: "stopped", backend: "gpu" });
    expect(JSON.parse(stopped.stdout).time).toBeGreaterThan(0);
    await cli.ok("resume", "a");
    expect(contents("a")).toEqual(contents("whole"));
  });

  it("after a lost device", async () => {
    const onGpu = (out) => [...run(out), "--backend", "gpu", ...settings({ "time.end": 1.4 })];
    const [adapters, write] = [nodePlatform.adapters, OutputFolder.prototype.write];
    const devices = [];
    vi.spyOn(nodePlatform, "adapters").mockImplementation(async function* () {
      for await (const adapter of adapters()) {
        const requestDevice = async (options) => devices[devices.push(await adapter.requestDevice(options)) - 1];
        yield { info: adapter.info, limits: adapter.limits, requestDevice };
      }
    });
    vi.spyOn(OutputFolder.prototype, "write").mockImplementation(function (name, contents) {
      if (name === "frames/u-000001.npy") devices[0].destroy();
      return write.call(this, name, contents);
    });
    const { status, stderr } = await cli.run(...onGpu("a"));
    vi.restoreAllMocks();
    expect([status, stderr]).toEqual([4, expect.stringMatching(/lost.*hierflow resume a\n$/s)]);
    await cli.ok("resume", "a");
    await cli.ok(...onGpu("whole"));
    expect(contents("a")).toEqual(contents("whole"));
  });

  it("from the checkpoint before a damaged one, and says so if both are", async () => {
    await cli.ok(...run("a"));
    const flip = (path) => {
      const bytes = readFileSync(path);
      bytes[bytes.length - 100] ^= 1;
      cli.write(path, bytes);
    };
    flip("a/checkpoint.bin");
    expect((await cli.run("resume", "a")).stderr).toMatch(/checksum does not match.*before it, at t = 2\.8/);
    expect(contents("a")).toEqual(await unbroken());

    flip("a/checkpoint.bin");
    truncateSync("a/checkpoint-previous.bin", 50);
    expect(await cli.run("resume", "a")).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/damaged.*damaged/),
    });
    for (const name of ["checkpoint.bin", "checkpoint-previous.bin"]) rmSync(`a/${name}`);
    expect((await cli.run("resume", "a")).stderr).toMatch(/no checkpoint any more/);
    expect(contents("a")).toEqual(await unbroken());
  });
});

describe("resume", () => {
  it("extends a run on the other backend, and changes nothing else", async () => {
    await cli.ok(...run("a", ...settings({ "time.end": 1 })));
    expect((await cli.run("resume", "a", "--set", "reynolds=5")).stderr).toMatch(/time\.end only/);
    expect((await cli.run("resume", "a", "--set", "time.end=0.5")).stderr).toMatch(/cannot go back/);
    const result = JSON.parse(await cli.ok("resume", "a", "--set", "time.end=1.5", "--backend", "gpu", "--json"));
    expect(result).toMatchObject({ time: 1.5, backend: "gpu" });
    expect(rowsOf(cli.read("a/frames.csv")).map(({ time }) => time)).toEqual([0, 0.7, 1, 1.4, 1.5]);
    await cli.ok(...run("b", ...settings({ "time.end": 1.5 })));
    expect(JSON.parse(await cli.ok("diff", "a", "b", "--json")).fields.u.max).toBeLessThan(1e-3);
  });

  it("goes on from a program's checkpoint to the program's bits, and a program from its own", async () => {
    const backend = await createBackend("cpu");
    const simulation = await createSimulation(FLOW, backend);
    for await (const time of simulation.frames({ every: 0.7 }))
      if (time === 1.4) cli.write("a/checkpoint.bin", await simulation.save());
    await cli.ok("resume", "a");
    expect(rowsOf(cli.read("a/frames.csv")).map(({ time }) => time)).toEqual([1.4, 2.1, 2.8, 3]);
    expect(contents("a")[join("final", "u.npy")]).toBe((await unbroken())[join("final", "u.npy")]);
    const twin = await restoreSimulation(readFileSync("a/checkpoint.bin"), backend);
    expect(await twin.read("u")).toEqual(await simulation.read("u"));

    await twin.advanceTo(4);
    cli.write("a/checkpoint.bin", await twin.save());
    await cli.ok("resume", "a", "--set", "time.end=4.2");
    expect(
      rowsOf(cli.read("a/frames.csv"))
        .map(({ time }) => time)
        .slice(3),
    ).toEqual([3, 4, 4.2]);
    backend.dispose();
  });

  it("lets one process write a folder at a time", async () => {
    await cli.run(...run("a", "--wall-time", "0"));
    const held = await OutputFolder.open("a");
    const { status, stderr } = await cli.start(run("a", "--overwrite")).ended;
    held.close();
    expect([status, stderr]).toEqual([2, expect.stringContaining(`another hierflow (process ${process.pid}`)]);
    expect(existsSync("a/checkpoint.bin")).toBe(true);
  });
});
