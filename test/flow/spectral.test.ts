import fc from "fast-check";
import { expect, test } from "vitest";
import { flowStructure } from "../../src/analysis/structure.js";
import { cases } from "../../src/case/built-in.js";
import { mergeCase } from "../../src/case/override.js";
import { distance, sample } from "../../src/grid/interpolate.js";
import { Engine, restoreSimulation } from "../../src/simulation/simulation.js";
import { KINDS, useBackends } from "../support/backends.js";

const backends = useBackends();
const { sin, cos, exp, PI } = Math;
const BOX = {
  equation: "navier-stokes",
  viscosity: 0.05,
  space: { order: "spectral" },
  grid: { cells: 16, x: [0, "2*pi"], y: [0, "2*pi"], periodic: ["x", "y"] },
};
const LINE = { ...BOX, equation: "burgers", grid: { cells: 96, dimensions: 1, x: [0, "2*pi"], periodic: ["x"] } };
const EDDIES = mergeCase(BOX, { viscosity: 0.02, initial: { random: { peak: 1.5 } }, grid: { cells: 36 } });

async function run(input, changes = {}, backend = backends.cpu) {
  const engine = await Engine.create(mergeCase(input, changes), backend);
  await engine.advanceTo(engine.case.time.end);
  return engine;
}

/** The largest error of a field, between its points. */
async function errorOf(engine, name, exact) {
  const field = await engine.read(name);
  const points = Array.from({ length: 12 }, (_, k) => [(0.37 + 1.9 * k) % 6, (0.11 + 2.7 * k) % 6]);
  return Math.max(...points.map(([x, y]) => Math.abs(sample(field, x, y) - exact(x, y))));
}

const apart = async (a, b) => distance(await a.read("u"), await b.read("u")).rms;

test.each(KINDS)("vortices in a mean flow have every field and figure right, on the %s", async (kind) => {
  const changes = { initial: { psi: "sin(x) * sin(2*y) + y - x / 2" }, grid: { cells: [14, 15] } };
  const engine = await run(BOX, changes, backends[kind]);
  const size = exp(-5 * 0.05);
  const wave = (x, y) => size * sin(x - 1) * sin(2 * (y - 0.5));
  const exact = {
    u: (x, y) => 1 + 2 * size * sin(x - 1) * cos(2 * (y - 0.5)),
    v: (x, y) => 0.5 - size * cos(x - 1) * sin(2 * (y - 0.5)),
    omega: (x, y) => 5 * wave(x, y),
    psi: (x, y) => wave(x, y) - wave(0, 0) + y - x / 2,
    p: (x, y) => size ** 2 * (cos(2 * (x - 1)) + cos(4 * (y - 0.5)) / 4),
  };
  for (const name of engine.fields)
    expect(await errorOf(engine, name, exact[name]), name).toBeLessThan(kind === "cpu" ? 2e-6 : 1e-4);
  const { energy, enstrophy, divergence } = engine.diagnostics;
  expect(energy).toBeCloseTo(0.625 * (1 + size ** 2), 5);
  expect(enstrophy).toBeCloseTo((25 * size ** 2) / 8, 4);
  expect(divergence).toBeLessThan(kind === "cpu" ? 1e-14 : 1e-5);
  expect((await flowStructure(engine)).spectrum.energy[2]).toBeCloseTo(0.625 * size ** 2, 5);
  expect(engine.notices).toEqual([]);
});

test("a start from omega, and forcing against viscosity and drag, are exact whatever the step", async () => {
  const changes = { viscosity: 2, drag: 0.5, initial: { omega: "2 * cos(2*y)" }, forcing: { u: "sin(3*y)" } };
  for (const dt of [1e-3, 0.02, 0.2]) {
    const engine = await run(BOX, { ...changes, time: { dt, end: 0.2 } });
    const u = (_, y) => -sin(2 * y) * exp(-8.5 * 0.2) + (sin(3 * y) * (1 - exp(-18.5 * 0.2))) / 18.5;
    expect(await errorOf(engine, "u", u)).toBeLessThan(1e-14);
  }
});

test.each([
  ["rk3", 3],
  ["rk4", 4],
])("%s has order %i, with a forcing that varies", async (scheme, order) => {
  const changes = { forcing: { v: "cos(x + 3*t)" }, method: "classical", grid: { cells: 16 } };
  const runs = [];
  for (const dt of [0.04, 0.02, 0.01]) runs.push(await run(EDDIES, { ...changes, time: { scheme, dt, end: 0.4 } }));
  expect(Math.log2((await apart(runs[0], runs[1])) / (await apart(runs[1], runs[2])))).toBeCloseTo(order, 0);
});

test("Burgers gives Cole and Hopf's solutions, on a line and in the plane", async () => {
  const slope = (s, size) => (size * sin(s)) / (2 + size * cos(s));
  const line = await run(LINE, { viscosity: 0.5, initial: { u: "sin(x) / (2 + cos(x))" } });
  expect(line.fields).toEqual(["u"]);
  expect(await errorOf(line, "u", (x) => slope(x, exp(-0.5)))).toBeLessThan(1e-7);
  const front = "sin(x - y) / (2 + cos(x - y))";
  const changes = { equation: "burgers", viscosity: 0.5, grid: { cells: 45 }, initial: { u: front, v: `-${front}` } };
  expect(await errorOf(await run(BOX, changes), "v", (x, y) => -slope(x - y, exp(-1)))).toBeLessThan(1e-7);
});

test.each([
  ["navier-stokes", "cpu", 1e-6],
  ["burgers", "cpu", 1e-6],
  ["navier-stokes", "gpu", 2e-5],
])("scalars are carried, diffused and fed, and one lifts %s, on the %s", async (equation, kind, most) => {
  const scalars = {
    T: { diffusivity: 0.05, initial: "2 + sin(x)", buoyancy: [0, 0.5] },
    dye: { diffusivity: 0.2, source: "cos(t) + exp(-0.8 * t) * cos(2 * (x - t))" },
    salt: { initial: "cos(3*x)" },
  };
  const engine = await run(BOX, { equation, initial: { u: 1 }, scalars }, backends[kind]);
  const exact = {
    T: (x) => 2 + exp(-0.05) * sin(x - 1),
    v: (x) => 1 + 0.5 * exp(-0.05) * sin(x - 1),
    dye: (x) => sin(1) + exp(-0.8) * cos(2 * (x - 1)),
    salt: (x) => cos(3 * (x - 1)),
  };
  for (const name of Object.keys(exact)) expect(await errorOf(engine, name, exact[name]), name).toBeLessThan(most);
  expect(engine.diagnostics["T.mean"]).toBeCloseTo(2, 5);
  await engine.update({ scalars: { dye: null, ink: { initial: "sin(y)" } } });
  expect(await errorOf(engine, "salt", exact.salt)).toBeLessThan(most);
  expect(await errorOf(engine, "ink", (_, y) => sin(y))).toBeLessThan(most);
});

test("in f32, the units of scalars and of length cost no accuracy", async () => {
  const scalars = { T: { initial: "1e9 * cos(1e4 * x)" }, trace: { initial: "1e-9 * sin(1e4 * x)" } };
  const grid = { x: [0, "2e-4 * pi"], y: [0, "2e-4 * pi"] };
  const changes = {
    equation: "burgers",
    viscosity: 0,
    grid,
    initial: { u: 1, v: "sin(1e4 * x)" },
    scalars,
    time: { end: 1e-4 },
  };
  const engine = await run(BOX, changes, backends.gpu);
  for (const [name, size] of Object.entries({ v: 1, trace: 1e-9 })) {
    expect(await errorOf(engine, name, (x) => size * sin(1e4 * x - 1))).toBeLessThan(2e-5 * size);
  }
});

test("a layered fluid stays at rest under its own weight, with no notice", async () => {
  const engine = await run(BOX, { scalars: { T: { initial: "sin(y)", buoyancy: [0, 1] } } });
  expect(await errorOf(engine, "p", (_, y) => -cos(y))).toBeLessThan(1e-12);
  expect([engine.diagnostics.energy < 1e-28, engine.notices]).toEqual([true, []]);
});

test("the errors of the default step and of multilevel are under the grid's own", async () => {
  const classical = await run(EDDIES, { method: "classical", grid: { cells: 48 } });
  const shortSteps = await run(classical.case, { time: { dt: 1 / (3 * classical.steps) } });
  const own = await apart(shortSteps, await run(classical.case, { grid: { cells: 80 } }));
  const multilevel = await run(classical.case, { method: "multilevel" });
  expect(await apart(classical, shortSteps)).toBeLessThan(own);
  expect(await apart(classical, multilevel)).toBeLessThan(0.75 * own);
  expect(multilevel.driver.clock.work).toBeLessThan(classical.steps);
});

test("multilevel follows a spectrum as it spreads, and misses no short wave", async () => {
  const steepening = { viscosity: 0.01, grid: { cells: 1024 }, initial: { u: "sin(x)" }, time: { end: 0.8 } };
  for (const more of [{}, { forcing: { u: "1e-4 * sin(200*x)" } }, { initial: { u: "sin(x) + 1e-6 * sin(40*x)" } }]) {
    const input = mergeCase(mergeCase(LINE, steepening), more);
    const [multilevel, classical] = [await run(input), await run(input, { method: "classical" })];
    expect(await apart(multilevel, classical)).toBeLessThan(2e-9);
    if (!more.forcing) expect(multilevel.driver.clock.work).toBeLessThan(0.6 * classical.steps);
  }
});

test.each(KINDS)("a restored run gives the same bits, and write and update keep the flow, on the %s", async (kind) => {
  const engine = await run(EDDIES, { viscosity: 0.3, time: { end: 0.3 } }, backends[kind]);
  const twin = await restoreSimulation(await engine.save(), backends[kind]);
  const { allocations } = backends[kind].counters;
  for (const one of [engine, twin]) await one.advanceTo(0.6);
  expect(backends[kind].counters.allocations).toBe(allocations);
  expect((await twin.read("p")).values).toEqual((await engine.read("p")).values);
  await twin.update({ viscosity: 0.1 });
  await twin.write({ v: await engine.read("v") });
  expect(await apart(twin, engine)).toBeLessThan(kind === "cpu" ? 1e-14 : 1e-6);
  await twin.write({ u: "sin(x) + sin(y)", v: 0 });
  await twin.advanceTo(1.6);
  expect(await errorOf(twin, "u", (_, y) => exp(-0.1) * sin(y))).toBeLessThan(1e-5);
});

test("without viscosity, energy and enstrophy are kept on any grid", async () => {
  const property = fc.asyncProperty(
    fc.integer({ min: 7, max: 26 }),
    fc.integer({ min: 7, max: 26 }),
    fc.nat(99),
    async (nx, ny, seed) => {
      const input = mergeCase(EDDIES, {
        viscosity: 0,
        method: "classical",
        grid: { cells: [nx, ny], y: [0, 4] },
        initial: { random: { seed } },
      });
      const engine = await run(input, { time: { end: 0, dt: 0.002 } });
      const before = engine.diagnostics;
      await engine.advanceTo(0.1);
      for (const name of ["energy", "enstrophy"]) expect(engine.diagnostics[name] / before[name]).toBeCloseTo(1, 8);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 8 });
});

test("a grid that is far too coarse stays bounded, and says so", async () => {
  const shocks = { equation: "burgers", initial: { u: "0.3 + sin(x) * cos(y)", v: "cos(x + y) / 2" } };
  const layer = mergeCase(cases["shear-layer"], { space: BOX.space, reynolds: 1e6, grid: { cells: 24 } });
  for (const input of [mergeCase(BOX, { ...shocks, viscosity: 1e-6 }), layer]) {
    const engine = await run(input, { time: { end: 12 } });
    expect(engine.driver.controller.memory.peak).toBeLessThan(2);
    expect(engine.notices.join()).toMatch(/is under-resolved/);
  }
  const dropped = await run(BOX, {
    initial: { u: "sin(7*y)" },
    forcing: { v: `sin(x) + (x > ${PI})` },
    time: { end: 0 },
  });
  expect(dropped.notices.join()).toMatch(/forcing\.v has waves shorter.*initial u has waves shorter/);
});

test.each([
  [{ grid: { periodic: ["x"] } }, /^space\.order: .*lacks y\. Use space\.order = 4/],
  [{ bodies: { rod: { shape: "hypot(x - 1, y - 1) - 0.5" } } }, /^space\.order: .*bodies\.rod/],
  [{ method: "v-cycle" }, /^method: /],
  [{ time: { scheme: "euler" } }, /^time\.scheme: /],
  [{ multilevel: { epsilon: 1e-3 } }, /^multilevel\.epsilon: /],
  [{ initial: { omega: "1 + sin(x)" } }, /^initial\.omega: its mean/],
  [{ space: { elements: true } }, /^space\.order: /],
])("%j is refused by name", async (changes, message) => {
  await expect(run(BOX, changes)).rejects.toThrow(message);
});
