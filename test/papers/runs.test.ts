import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { cases } from "../../src/case/built-in.js";
import { InputError } from "../../src/errors.js";
import { resolveCase } from "../../src/simulation/resolve.js";
import { Engine } from "../../src/simulation/simulation.js";
import { drift, gap, run, withSettings } from "../../validate/semilinear/run.js";
import { useBackends } from "../support/backends.js";
import { settings as flags, useCli } from "../support/cli.js";

const backends = useBackends();

const REACTION = { "grid.cells": [21, 18], viscosity: 2e-3, "time.dt": 0.05, "time.end": 0.2 };
const FLAME = { "grid.cells": 32, "time.end": 0.1 };
const PLANE = { "grid.cells": [24, 20], "constants.length": 30, "time.end": 0.2 };
const SOLITON = { "grid.cells": 256, "grid.x": [1, 3], "time.dt": 5e-4, "time.end": 2e-3 };

const withSchemes = (name, settings, schemes) =>
  schemes.map((scheme) => [name, scheme, { ...settings, "time.scheme": scheme }]);
const RUNS = [
  ...withSchemes("allen-cahn", REACTION, ["rosenbrock", "explicit", "semi-implicit", "i", "i-prime", "ii", "ii-prime"]),
  ...withSchemes("ks-flame", FLAME, ["rk43", "rosenbrock", "euler"]),
  ...withSchemes("ks-flame", { ...FLAME, "space.compact": true }, ["euler-yz"]),
  ...withSchemes("ks-2d", PLANE, ["rosenbrock", "euler"]),
  ...withSchemes("kdv-soliton", SOLITON, ["cn", "dss", "dfp", "rk43", "cn-yz", "driscoll", "driscoll-improved"]),
  ...withSchemes("kdv-soliton", { ...SOLITON, "unknowns.threshold": 1e-4 }, ["rk43-threshold", "rk43-frozen"]),
];

test.each(RUNS)("%s by %s agrees on the two backends", async (name, _, settings) => {
  const [cpu, gpu] = [await run(backends.cpu, cases[name], settings), await run(backends.gpu, cases[name], settings)];
  expect(gpu.notices).toEqual([]);
  expect(gap(cpu, cpu.history[0])).toBeGreaterThan(3e-4);
  expect(gap(cpu, gpu)).toBeLessThan(5e-6);
  for (const [key, value] of Object.entries(cpu.diagnostics)) expect(gpu.diagnostics[key]).toBeCloseTo(value, 4);
});

test.each(RUNS)(
  "%s by %s allocates nothing as it steps, and its cost is linear in the grid",
  async (name, _, settings) => {
    const { counters } = backends.cpu;
    const costs = [];
    for (const factor of [2, 8]) {
      const cells = [settings["grid.cells"]].flat().map((n) => factor * n);
      const scaled = { ...settings, "grid.cells": cells, "time.dt": 1e-6, "time.end": 1e-6 };
      const input = withSettings(cases[name], scaled);
      const held = counters.bytesHeld;
      const engine = await Engine.create(input, backends.cpu);
      const before = { ...counters };
      await engine.advanceTo(1e-6);
      expect(counters.allocations).toBe(before.allocations);
      const points = cells.reduce((a, b) => a * b);
      costs.push([(before.bytesHeld - held) / points, (counters.bytesMoved - before.bytesMoved) / points]);
      engine.dispose();
      // The panel of gauges is the same on any grid.
      const { definition, case: resolved } = resolveCase(input);
      expect(before.bytesHeld - held - 1e5).toBeLessThan(8 * points * definition.valuesPerCell(resolved));
    }
    for (const k of [0, 1]) expect(costs[1][k]).toBeLessThan(1.1 * costs[0][k]);
  },
);

test("in f32 the iteration reaches its tolerance, and dss keeps the norm to rounding", async () => {
  const result = await run(backends.gpu, cases["kdv-soliton"], { ...SOLITON, time: { scheme: "dss", end: 0.02 } });
  expect(drift(result, "norm")).toBeLessThan(1e-6);
});

test.each([
  ["ks-flame", { "grid.cells": 1024 }, /f32 is not enough.*fourth derivative/],
  ["kdv-soliton", { "time.scheme": "rk43-frozen" }, /f32 is not enough.*unknowns\.threshold is 1e-7/],
])("%s with %j warns in f32 alone", async (name, settings, warning) => {
  const noticesOn = async (backend) => (await run(backend, cases[name], { ...settings, "time.end": 0 })).notices;
  expect(await noticesOn(backends.gpu)).toEqual([expect.stringMatching(warning)]);
  expect(await noticesOn(backends.cpu)).toEqual([]);
});

test("f32 is enough for ks-2d at 1024²", () => {
  const { definition, case: resolved } = resolveCase(withSettings(cases["ks-2d"], { "grid.cells": 1024 }));
  expect(definition.needsFloat64(resolved)).toBeUndefined();
});

test("a front that is not 0 on its walls is pointed out", async () => {
  const { notices, u } = await run(backends.cpu, cases["ks-flame"], { "grid.periodic": [], "time.end": 0 });
  expect(notices).toEqual([expect.stringMatching(/not 0 on the walls.*grid\.periodic/)]);
  expect([u.values[0], u.values[32], u.values[64]]).toEqual([0, -1, 0]);
});

test("a key that only other schemes read is pointed out", async () => {
  const settings = { "time.scheme": "rk43", "time.iterations": 3, "time.end": 0 };
  const { notices } = await run(backends.cpu, cases["kdv-soliton"], settings);
  expect(notices).toEqual(['time.iterations has no effect on the scheme "rk43".']);
});

test.each([
  ["kdv-soliton", { "time.scheme": "euler" }, /time\.scheme.*cn, dss, dfp, rk43/],
  ["kdv-soliton", { "space.order": 6 }, /space\.order: expected 2 or 4/],
  ["kdv-soliton", { "grid.periodic": [] }, /grid\.periodic/],
  ["kdv-soliton", { "grid.cells": [8, 8] }, /one-dimensional/],
  ["kdv-soliton", { "grid.cells": 63, "time.scheme": "driscoll" }, /Use 62 or 64 cells/],
  ["kdv-soliton", { "parameters.theta": 1 }, /parameters\.theta: this key has no effect/],
  ["ks-2d", { "time.scheme": "euler-yz" }, /rosenbrock, euler/],
  ["ks-2d", { "parameters.form": "velocity" }, /one-dimensional/],
  ["ks-flame", { "space.order": 3 }, /no explicit differences of order 3/],
  ["ks-flame", { "space.compact": true, "grid.periodic": [] }, /need a periodic grid/],
  ["ks-flame", { "time.scheme": "euler-yz", "grid.periodic": [] }, /needs a periodic line/],
  ["ks-flame", { "time.dt": 4 }, /time\.dt: from 4 up/],
  ["ks-flame", { "grid.cells": 2 ** 17 }, /too much even for float64/],
  ["ks-flame", { viscosity: 0 }, /ill-posed/],
  ["allen-cahn", { "time.scheme": "i", method: "multilevel" }, /method.*classical/],
  ["allen-cahn", { "time.scheme": "ii", "unknowns.depth": 8 }, /Use 257 cells or more/],
  ["allen-cahn", { "time.scheme": "i-prime", viscosity: 0 }, /finds Z from diffusion/],
  ["allen-cahn", { "space.order": 4 }, /expected 2/],
  ["allen-cahn", { "parameters.g": "u^3 - u" }, /lowest power first/],
])("%s with %j is refused", async (name, settings, message) => {
  const failing = run(backends.cpu, cases[name], settings);
  await expect(failing).rejects.toThrow(InputError);
  await expect(failing).rejects.toThrow(message);
});

describe("through the command line", () => {
  const cli = useCli();

  test.each([
    ["allen-cahn", { "grid.cells": [32, 32], viscosity: 4e-3, method: "multilevel" }, 1],
    ["chafee-infante", { "time.scheme": "i-prime" }, 0.1],
    ["ks-flame", { "time.scheme": "euler-yz" }, 0.25],
    ["ks-2d", PLANE, 0.25],
    ["kdv-soliton", SOLITON, 0.01],
    ["kdv-soliton", { ...SOLITON, "time.iterations": 2 }, 0.01],
    ["kdv-soliton", { ...SOLITON, "time.scheme": "rk43-threshold" }, 0.01],
  ])("%s with %j writes a picture, and resumes to the bits of an unbroken run", async (name, settings, every) => {
    const start = (out, end) =>
      cli.ok(
        "run",
        name,
        "--backend",
        "cpu",
        "--out",
        out,
        ...flags({ ...settings, "output.every": every, "time.end": end }),
      );
    await start("whole", 2 * every);
    await start("halves", every);
    await cli.ok("resume", "halves", "--set", `time.end=${2 * every}`);
    expect(JSON.parse(await cli.ok("diff", "whole", "halves", "--json"))).toMatchObject({ fields: { u: { max: 0 } } });
    const pictures = readdirSync("halves", { recursive: true }).filter((file) => file.endsWith(".png"));
    expect(readFileSync(`halves/${pictures[0]}`, "latin1")).toContain("IDAT");
  });
});
