import { describe, expect, test } from "vitest";
import { distance } from "../../../src/grid/interpolate.js";
import { cases, createSimulation, InputError, SolutionError } from "../../../src/index.js";
import { Engine } from "../../../src/simulation/simulation.js";
import { useBackends } from "../../support/backends.js";
import { rowsOf, settings, useCli } from "../../support/cli.js";
import { relativeError, stokesCase, stokesVelocity } from "./problems.js";

const backends = useBackends();
const space = { elements: true };
const cavity = { ...cases["cavity-regularised"], reynolds: 100, grid: { cells: 16 }, space };
const burgers = { ...cases["burgers-forced"], reynolds: 50, grid: { cells: 32 }, space };

async function solve(input, names = ["u", "v"]) {
  const simulation = await createSimulation(input, backends.cpu);
  await simulation.advanceTo(input.time.end);
  const fields = await Promise.all(names.map((name) => simulation.read(name)));
  const { steps, settled, diagnostics } = simulation;
  simulation.dispose();
  return { fields, steps, settled, work: diagnostics.work };
}

const gap = (a, b) => distance(a.fields[0], b.fields[0]).rms;

describe("the Stokes solution (1.30)", () => {
  const error = async (cells, options) =>
    relativeError((await solve(stokesCase(cells, options))).fields, stokesVelocity);

  test.each([0, 1.4])("converges at second order, with a stretch of %s", async (stretch) => {
    expect(Math.log2((await error(16, { stretch })) / (await error(32, { stretch })))).toBeGreaterThan(1.85);
  });

  test("has the error of the thesis's table 1.5", async () => {
    expect((await error(64, { penalty: 0.1 })) / 0.001041).toBeCloseTo(1, 1);
  });

  test("has the right pressure, stream function and vorticity", async () => {
    const { fields } = await solve(stokesCase(32, { alpha: 1, reynolds: 100, penalty: 1e-8 }), ["p", "psi", "omega"]);
    const { sin, cos, PI } = Math;
    const exact = [
      (x, y) => (x * y) ** 3 - 1 / 16,
      (x, y) => (sin(PI * x) * sin(PI * y)) ** 2,
      (x, y) => -2 * PI ** 2 * (cos(2 * PI * x) * sin(PI * y) ** 2 + cos(2 * PI * y) * sin(PI * x) ** 2),
    ];
    for (const k of [0, 1, 2]) expect(relativeError([fields[k]], [exact[k]])).toBeLessThan([0.05, 0.02, 0.05][k]);
  });
});

test("Burgers converges at second order to a front that moves through the boundary", async () => {
  const front = "1 / (1 + exp((x + y - t) / (2 * viscosity)))";
  const start = front.replace("- t", "");
  const exact = (x, y) => 1 / (1 + Math.exp((x + y - 0.5) / 0.2));
  const error = async (cells) => {
    const sides = { initial: { u: start, v: start }, boundary: { all: { u: front, v: front } } };
    const time = { end: 0.5, dt: 2 / cells ** 2 };
    const { fields } = await solve({ equation: "burgers", viscosity: 0.1, grid: { cells }, space, time, ...sides });
    return relativeError(fields, [exact, exact]);
  };
  expect(Math.log2((await error(12)) / (await error(24)))).toBeGreaterThan(1.85);
});

test.each([
  ["euler", 1],
  ["cn-ab", 2],
])("%s is of order %i in time, with moving walls and forcing", async (scheme, order) => {
  const data = { boundary: { top: { u: "16 * (x * (1 - x) * sin(3 * t))^2" } }, forcing: { v: "x * sin(2 * t)^2" } };
  const runs = [];
  for (const dt of [0.02, 0.01, 0.005]) runs.push(await solve({ ...cavity, ...data, time: { end: 0.6, dt, scheme } }));
  expect(Math.log2(gap(runs[0], runs[1]) / gap(runs[1], runs[2]))).toBeCloseTo(order, 0);
});

test("a step that follows the flow reaches the steady state of a fixed one", async () => {
  const time = { end: 60, steady: 1e-6 };
  const [free, fixed] = [await solve({ ...cavity, time }), await solve({ ...cavity, time: { ...time, dt: 0.05 } })];
  expect([free.settled, fixed.settled]).toEqual([true, true]);
  expect(gap(free, fixed)).toBeLessThan(1e-5);
});

describe.each([
  ["v-cycle", { ...burgers, time: { end: 0.4, dt: 1e-3 } }],
  ["two-level", { ...cavity, time: { end: 2, dt: 5e-3 } }],
  ["multilevel", { ...cavity, time: { end: 2, dt: 5e-3 } }],
])("%s", (method, input) => {
  test("saves work, and nears the classical run as its tolerance falls", async () => {
    const classical = await solve(input);
    const loose = await solve({ ...input, method, multilevel: { epsilon: 4e-3 } });
    const tight = await solve({ ...input, method, multilevel: { epsilon: 2e-4 } });
    expect(classical.work).toBe(classical.steps);
    expect(loose.work).toBeLessThan(0.65 * classical.work);
    expect(gap(loose, classical)).toBeLessThan(0.02);
    expect(gap(tight, classical)).toBeLessThan(gap(loose, classical) / 3);
  });

  test("goes on from a saved state to the bit", async () => {
    const free = { ...input, method, time: { end: 1 } };
    const first = await Engine.create(free, backends.cpu);
    await first.advanceTo(0.23);
    const second = await Engine.create(free, backends.cpu, { saved: await first.saveRun() });
    for (const engine of [first, second]) await engine.advanceTo(0.5);
    expect(await second.read("u")).toEqual(await first.read("u"));
  });
});

test.each([
  ["v-cycle", { ...burgers, reynolds: 10, grid: { cells: 16, stretch: 1 } }],
  ["multilevel", { ...cavity, grid: { cells: 16, stretch: 1 } }],
])("%s settles on the steady state of the finest mesh", async (method, input) => {
  const time = { end: 80, dt: 0.02, steady: 1e-7 };
  const [classical, cycled] = [await solve({ ...input, time }), await solve({ ...input, time, method })];
  expect(cycled.settled).toBe(true);
  expect(cycled.work).toBeLessThan(0.8 * cycled.steps);
  expect(gap(cycled, classical)).toBeLessThan(1e-5);
});

test.each([
  [{ ...cavity, grid: { cells: 1024 } }, /grid\.cells: .*staggered solver/],
  [{ ...cavity, grid: { cells: 15 } }, /multiples of 2/],
  [{ ...cavity, grid: { cells: 18 }, method: "two-level" }, /multiples of 4/],
  [{ ...burgers, grid: { cells: 15 }, method: "v-cycle" }, /even numbers/],
  [{ ...burgers, grid: { cells: 16, periodic: ["x"] } }, /grid\.periodic/],
  [{ ...cavity, boundary: { right: { type: "outflow" } } }, /boundary\.right\.type/],
  [{ ...cavity, boundary: { left: { u: 1 } } }, /net flux/],
  [{ ...cavity, method: "two-level", time: { scheme: "cn-ab" } }, /time\.scheme/],
  [{ ...burgers, space: { ...space, penalty: 0.1 } }, /space\.penalty/],
])("refusal %# names its cause", async (input, message) => {
  const error = await createSimulation(input, backends.cpu).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

test("a GPU backend is refused", () => expect(createSimulation(cavity, backends.gpu)).rejects.toThrow(/CPU only/));

test.each([burgers, cavity])("a blow-up of $equation is reported", (input) =>
  expect(solve({ ...input, reynolds: 1e6, time: { end: 500, dt: 0.5 } })).rejects.toThrow(SolutionError),
);

describe("the command line", () => {
  const cli = useCli();

  test("runs, resumes and samples a stretched cavity", async () => {
    const keys = { "space.elements": true, "grid.cells": 16, "grid.stretch": 1, reynolds: 100, "output.every": 0.25 };
    await cli.ok("run", "cavity", ...settings({ ...keys, "time.end": 0.5 }), "--out", "whole");
    await cli.ok("run", "cavity", ...settings({ ...keys, "time.end": 0.25 }), "--out", "parts");
    await cli.ok("resume", "parts", "--set", "time.end=0.5");
    const points = cli.write("points.csv", "x,y\n0.5,1\n0.5,0.5\n");
    const rows = rowsOf(await cli.ok("sample", "parts", "--at", points));
    expect(Object.keys(rows[0])).toEqual(["x", "y", "u", "v", "p", "psi", "omega"]);
    expect(rows[0].u).toBeCloseTo(1, 12);
    expect(rows).toEqual(rowsOf(await cli.ok("sample", "whole", "--at", points)));
  });
});
