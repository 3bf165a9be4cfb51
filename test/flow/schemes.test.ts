import { describe, expect, test } from "vitest";
import { driftingFlows } from "../../src/benchmark/exact.js";
import { resized, separation, velocityOf, withRun } from "../../src/benchmark/race.js";
import { resample } from "../../src/grid/interpolate.js";
import { cases, flowStructure, sample } from "../../src/index.js";
import forced from "../../validate/data/burgers-forced.json";
import cavity from "../../validate/data/cavity.json";
import {
  burgersSolutions,
  differencesInTime,
  energyDrifts,
  errorsInSpace,
  navierStokesSolutions,
  orderOf,
} from "../../validate/solutions.js";
import { KINDS, useBackends } from "../support/backends.js";

const backends = useBackends();

describe("Burgers", () => {
  describe.each(Object.entries(burgersSolutions))("%s", (_, exact) => {
    test.each(KINDS)("is second order on the %s", async (kind) => {
      expect(orderOf(await errorsInSpace(exact, backends[kind], [32, 64]))).toBeGreaterThan(1.9);
    });

    test("is of order 2 or 3 in time with rk3, and first with euler", async () => {
      expect(orderOf(await differencesInTime(exact.case, backends.cpu, "implicit"))).toBeGreaterThan(1.9);
      expect(orderOf(await differencesInTime(exact.case, backends.cpu, "explicit"))).toBeGreaterThan(2.9);
      const euler = { ...exact.case, time: { ...exact.case.time, scheme: "euler" } };
      expect(Math.round(orderOf(await differencesInTime(euler, backends.cpu, "explicit")))).toBe(1);
    });
  });

  test("burgers-forced meets its reference at 256², with the default settings", async () => {
    const u = await withRun({ ...cases["burgers-forced"], time: { end: 1 } }, backends.cpu, (run) => run.read("u"));
    const points = Array.from({ length: 31 }, (_, k) => (k + 1) / 32);
    const squares = resample(u, points, points).reduce((sum, value, k) => sum + (value - forced.u[k]) ** 2, 0);
    expect(Math.sqrt(squares / 31 ** 2)).toBeLessThan(3.5e-3);
  });
});

describe("Navier-Stokes", () => {
  test.each(Object.entries(navierStokesSolutions))("%s: second order in space and time", async (_, exact) => {
    expect(orderOf(await errorsInSpace(exact, backends.cpu, [32, 64]))).toBeGreaterThan(1.9);
    expect(orderOf(await differencesInTime(exact.case, backends.cpu, "implicit"))).toBeGreaterThan(1.9);
    expect(orderOf(await differencesInTime(exact.case, backends.cpu, "explicit"))).toBeGreaterThan(2.9);
  });

  test("p, psi and omega are second order", async () => {
    const exact = navierStokesSolutions["a vortex between slip walls"];
    const decay = "exp(-2*pi^2*viscosity*t)";
    const psi = `${decay} * sin(pi*x) * sin(pi*y) / pi`;
    const solution = { psi, omega: `2*pi^2 * ${psi}`, p: `${decay}^2 * (cos(2*pi*x) + cos(2*pi*y)) / 4` };
    for (const name of Object.keys(solution)) {
      expect(orderOf(await errorsInSpace({ ...exact, solution }, backends.cpu, [32, 64], name)), name).toBeGreaterThan(
        1.85,
      );
    }
  });

  test("without viscosity, the energy's drift is third order in dt", async () => {
    expect(orderOf(await energyDrifts(backends.cpu, { tolerance: 1e-12 }))).toBeCloseTo(3, 0.5);
  });

  test("an open side lets the same flow out, whichever side it is", async () => {
    const profile = (s) => `${s} > 0.5 ? 24 * (${s} - 0.5) * (1 - ${s}) : 0`;
    const base = {
      equation: "navier-stokes",
      method: "classical",
      reynolds: 300,
      time: { end: 4, dt: 0.02 },
      pressure: { tolerance: 1e-10 },
    };
    const [wide, tall] = [
      { cells: [24, 12], x: [0, 2] },
      { cells: [12, 24], y: [0, 2] },
    ];
    const open = { type: "outflow" };
    const energies = [];
    for (const [grid, boundary] of [
      [wide, { left: { u: profile("y") }, right: open }],
      [wide, { right: { u: `-(${profile("y")})` }, left: open }],
      [tall, { bottom: { v: profile("x") }, top: open }],
      [tall, { top: { v: `-(${profile("x")})` }, bottom: open }],
    ]) {
      energies.push(await withRun({ ...base, grid, boundary }, backends.cpu, async (run) => run.diagnostics.energy));
    }
    for (const energy of energies) expect(energy / energies[0]).toBeCloseTo(1, 4);
  });

  test("the cavity settles near Botella and Peyret's, with its three vortices", async () => {
    const input = { ...cases.cavity, grid: { cells: 48, stretch: 1.2 }, time: { end: 100, steady: 1e-4 } };
    await withRun(input, backends.cpu, async (run) => {
      expect(run.settled).toBe(true);
      const u = await run.read("u");
      for (const [y, value] of cavity[1000].u) expect(Math.abs(sample(u, 0.5, y) - value)).toBeLessThan(0.02);
      const [primary, right, left] = (await flowStructure(run)).vortices;
      expect([primary.x, primary.y, right.x, right.y, left.x, left.y]).toEqual(
        [0.5308, 0.5652, 0.864, 0.1118, 0.0833, 0.0781].map((at) => expect.closeTo(at, 1.7)),
      );
      expect(primary.psi / cavity[1000].psi).toBeCloseTo(1, 1);
    });
  });

  test.each(KINDS)(
    "an initial gradient is projected out, and a balanced force moves nothing, on the %s",
    async (kind) => {
      const input = {
        equation: "navier-stokes",
        reynolds: 100,
        grid: { cells: [21, 13] },
        initial: { u: "x" },
        forcing: { v: -10 },
        time: { end: 0.2 },
      };
      await withRun(input, backends[kind], async (run) => {
        expect(run.diagnostics.energy).toBeLessThan(1e-10);
        expect(sample(await run.read("p"), 0.5, 0.25)).toBeCloseTo(2.5, 3);
      });
    },
  );

  test("the random field is the same on every grid, and its spectrum holds its energy", async () => {
    const at = (cells) => ({ ...cases.turbulence, grid: { ...cases.turbulence.grid, cells }, time: { end: 0 } });
    const fine = await withRun(at(256), backends.cpu, velocityOf);
    await withRun(at([90, 75]), backends.cpu, async (run) => {
      expect(separation(await velocityOf(run), fine)).toBeLessThan(2e-3);
      expect(run.diagnostics.energy).toBeCloseTo(0.125, 4);
      const { energy } = (await flowStructure(run)).spectrum;
      expect(energy.reduce((sum, value) => sum + value)).toBeCloseTo(run.diagnostics.energy, 12);
      expect(energy.indexOf(Math.max(...energy))).toBe(4);
    });
  });

  test("vortices are found on a periodic side too", async () => {
    const input = {
      ...resized(cases["taylor-green"], 32),
      initial: { u: "-cos(x) * sin(y)", v: "sin(x) * cos(y)" },
      time: { end: 0 },
    };
    const { vortices } = await withRun(input, backends.cpu, flowStructure);
    const places = vortices.map(({ x, y }) => [x, y].map((at) => Math.abs(Math.round((100 * at) / Math.PI))).join());
    expect(places.sort()).toEqual(["0,0", "0,100", "100,0", "100,100"]);
  });
});

test.each(Object.keys(driftingFlows))("%s: the GPU follows the CPU through multilevel cycles", async (name) => {
  const input = { ...resized(driftingFlows[name].case, name === "burgers" ? 64 : 48), time: { end: 0.4 } };
  const [cpu, gpu] = await Promise.all(
    KINDS.map((kind) =>
      withRun(input, backends[kind], (run) => {
        expect(run.driver.clock.work).toBeLessThan(0.9 * run.steps);
        return velocityOf(run);
      }),
    ),
  );
  expect(separation(cpu, gpu)).toBeLessThan(1e-5);
});
