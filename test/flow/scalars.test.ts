import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { errorOf } from "../../src/benchmark/exact.js";
import { withRun } from "../../src/benchmark/race.js";
import { cases, createSimulation, InputError, restoreSimulation } from "../../src/index.js";
import { BALANCED, heatedCavity, imbalance, onset } from "../../validate/heat.js";
import { useBackends } from "../support/backends.js";

const backends = useBackends();
const flow = { equation: "navier-stokes", viscosity: 0.01 };
const vortex = { initial: { psi: "sin(pi * x)^2 * sin(pi * y)^2 / 3" } };
const atEnd = (input, read, kind = "cpu") => withRun({ ...flow, ...input }, backends[kind], read);
const figures = (input) => atEnd(input, async (run) => run.diagnostics);
const valuesOf = (input, name) => atEnd(input, async (run) => [...(await run.read(name)).values]);
const errorAtEnd = (input, name, exact) =>
  atEnd(input, async (run) =>
    errorOf({ case: run.case, solution: { [name]: exact } }, name, await run.read(name), run.time),
  );

describe("accuracy", () => {
  const decay = "exp(-3.25 * k * t)";
  const wave = `${decay} * sin(1.5 * (x - t) + 1) * cos(y - t / 2)`;
  const slopeX = `${decay} * 1.5 * cos(1.5 * (x - t) + 1) * cos(y - t / 2)`;
  const [left, right] = [`-k * ${slopeX}`, `k * ${slopeX}`].map((flux) => ({ flux }));

  test.each([
    [2, 0.01, 1.8, { left, right }],
    [2, 1, 1.8, { left, right }],
    [4, 0.01, 1.8, { left }],
    [4, 0.01, 3.3, { right }],
  ])("order %i, diffusivity %f: a wave passes sides whose values and fluxes vary", async (order, k, least, fluxes) => {
    const boundary = { all: { value: wave }, ...fluxes };
    const T = { diffusivity: "k", initial: "sin(1.5 * x + 1) * cos(y)", boundary };
    const uniform = { u: 1, v: 0.5 };
    const input = {
      method: "classical",
      space: { order },
      constants: { k },
      initial: uniform,
      boundary: { all: uniform },
      scalars: { T },
    };
    const error = (cells) =>
      errorAtEnd({ ...input, grid: { cells, stretch: 0.7 }, time: { end: 0.4, dt: 0.08 / cells } }, "T", wave);
    expect(Math.log2((await error(8)) / (await error(16)))).toBeGreaterThan(least);
  });

  test("order 4 holds in a sheared flow, with a source", async () => {
    const T = { initial: "sin(x) * cos(y)", source: "sin(y) * cos(x) * cos(y) - sin(x)^2 * sin(y)" };
    const input = {
      viscosity: 0,
      space: { order: 4 },
      initial: { u: "sin(y)", v: "sin(x)" },
      scalars: { T },
      time: { end: 0.5 },
    };
    const grid = { x: [0, "2 * pi"], y: [0, "2 * pi"], periodic: ["x", "y"] };
    const error = (cells) => errorAtEnd({ ...input, grid: { ...grid, cells } }, "T", T.initial);
    expect(Math.log2((await error(16)) / (await error(32)))).toBeGreaterThan(3.7);
  });

  test.each([0, 1e-12])("buoyancy is of second order in time or more, with diffusivity %f", async (diffusivity) => {
    const T = { diffusivity, initial: 1, source: "-sin(t)", buoyancy: [1, 0] };
    const input = { method: "classical", grid: { cells: 4, periodic: ["x", "y"] }, scalars: { T } };
    const error = (dt) => errorAtEnd({ ...input, time: { end: 2, dt } }, "u", "sin(t)");
    expect(Math.log2((await error(0.1)) / (await error(0.05)))).toBeGreaterThan(1.9);
  });

  test("the heated cavity has its Nusselt number at Ra 1e4, and stops once steady", async () => {
    await withRun(heatedCavity(1e4, 16, 4, 1), backends.cpu, async ({ settled, diagnostics }) => {
      expect(settled).toBe(true);
      expect(Math.abs(diagnostics["T.flux.left"] / 2.24475 - 1)).toBeLessThan(2e-3);
      expect(diagnostics["T.flux.right"]).toBeCloseTo(-diagnostics["T.flux.left"], 4);
    });
  });

  test("convection sets in at Ra 1707.76", async () => {
    expect(Math.abs((await onset(backends.cpu, 16, 4)) / 1707.76 - 1)).toBeLessThan(3e-3);
  });

  test("conduction in a fluid at rest runs until the scalar is steady", async () => {
    const T = { diffusivity: 1, source: 2, boundary: { left: { value: 0 }, right: { flux: -1 } } };
    const input = { viscosity: 1e-3, grid: { cells: [32, 4] }, scalars: { T }, time: { end: 50, steady: 1e-6 } };
    expect(await errorAtEnd(input, "T", "x - x^2")).toBeLessThan(4e-4);
    expect(await atEnd(input, async (run) => run.time)).toBeLessThan(20);
  });

  test("the step follows a source that oscillates or pulses, in a fluid at rest", async () => {
    const input = (source) => ({ viscosity: 0, grid: { cells: 4 }, scalars: { T: { source } }, time: { end: 10 } });
    expect((await figures(input("40 * cos(40 * t)")))["T.mean"]).toBeCloseTo(Math.sin(400), 2);
    expect((await figures(input("1000 * (t > 3) * (t < 3.001)")))["T.mean"]).toBeCloseTo(1, 6);
  });
});

describe("the balance", () => {
  test.each(Object.keys(BALANCED))("closes for %s", async (name) => {
    const { missed, change, depth } = await imbalance(backends.cpu, BALANCED[name]);
    expect(change).toBeGreaterThan(1e-3);
    expect(missed).toBeLessThan(1e-14);
    expect(depth > 0).toBe(name.includes("multilevel"));
  });

  test("closes to f32's rounding on the GPU", async () => {
    const input = {
      ...BALANCED["a box with sides that vary"],
      grid: { cells: 16, stretch: 1 },
      time: { end: 0.3, dt: 0.05 },
    };
    const { missed, change } = await imbalance(backends.gpu, input);
    expect(missed).toBeLessThan(1e-5 * change);
  });
});

describe("a dye", () => {
  const rod = { shape: "hypot(x - 0.5, y - 0.35) - 0.2", u: "3 * (0.35 - y)", v: "3 * (x - 0.5)" };

  test("keeps its amount and its bounds", async () => {
    const keys = fc.record({
      cells: fc.tuple(fc.integer({ min: 8, max: 20 }), fc.integer({ min: 8, max: 20 })),
      periodic: fc.boolean(),
      cfl: fc.constantFrom(0.5, 1, 1.7),
      scheme: fc.constantFrom("rk3", "rk3", "euler"),
      bodies: fc.constantFrom({}, { rod }),
      lift: fc.constantFrom(0, 2),
    });
    const property = fc.asyncProperty(keys, async ({ cells, periodic, cfl, scheme, bodies, lift }) => {
      const grid = periodic ? { cells, periodic: ["x", "y"] } : { cells, stretch: 1 };
      const dye = { initial: "2 + (sin(37 * x * y + 11 * x) > 0)", buoyancy: [0, lift] };
      const run = await createSimulation(
        { ...flow, ...vortex, grid, bodies, scalars: { dye }, time: { cfl, scheme } },
        backends.cpu,
      );
      const mean = run.diagnostics["dye.mean"];
      for await (const _ of run.frames({ every: 0.2, until: 0.6 })) {
        const { values } = await run.read("dye");
        expect(Math.min(...values)).toBeGreaterThan(2 - 1e-12);
        expect(Math.max(...values)).toBeLessThan(3 + 1e-12);
        expect(run.diagnostics["dye.mean"]).toBeCloseTo(mean, 13);
      }
      run.dispose();
    });
    await fc.assert(property, { seed: 7, numRuns: 12 });
  });

  test("takes fine steps under multilevel, and leaves the flow as it is", async () => {
    const input = {
      ...vortex,
      grid: { cells: 32 },
      boundary: { right: { type: "outflow" } },
      time: { end: 1, dt: 0.02 },
    };
    const dyed = await valuesOf({ ...input, method: "multilevel", scalars: { dye: { initial: "x" } } }, "u");
    expect(dyed).toEqual(await valuesOf({ ...input, method: "classical" }, "u"));
  });

  test.each([2, 4])("at order %i stays of its own size on a grid that is far too coarse", async (order) => {
    const given = { boundary: { left: { value: "y > 0.5" }, right: { value: 1 } }, initial: "x > 0.5" };
    const scalars = {
      dye: given,
      ink: { ...given, diffusivity: 1e-4 },
      heat: { diffusivity: 1e-4, initial: "y > 0.5" },
    };
    const boundary = { left: { u: "6 * y * (1 - y)" }, right: { type: "outflow" }, top: { u: -1 } };
    await atEnd(
      { viscosity: 2e-3, space: { order }, grid: { cells: 8, stretch: 1 }, boundary, scalars, time: { end: 15 } },
      async (run) => {
        for (const name of Object.keys(scalars))
          expect(Math.max(...(await run.read(name)).values.map(Math.abs))).toBeLessThan(4);
      },
    );
  });

  test("with a diffusivity that the grid cannot resolve gets a notice", async () => {
    const notices = (diffusivity) =>
      atEnd(
        {
          ...vortex,
          viscosity: 1e-3,
          grid: { cells: 32 },
          scalars: { dye: { diffusivity, initial: "x > 0.5" } },
          time: { end: 2 },
        },
        async (run) => run.notices.join(),
      );
    expect(await notices(1e-6)).toMatch(/scalars.dye zigzags/);
    for (const diffusivity of [0, 3e-3]) expect(await notices(diffusivity)).not.toMatch(/scalars/);
  });
});

describe("bodies", () => {
  const ring = { hub: { shape: "hypot(x - 0.5, y - 0.5) - 0.2" }, rim: { shape: "0.45 - hypot(x - 0.5, y - 0.5)" } };

  test("an annulus conducts what it should, from a value or a flux", async () => {
    const from = (hub) => ({ diffusivity: 0.1, boundary: { hub, rim: { value: 0 } } });
    const scalars = { T: from({ value: 1 }), S: from({ flux: 1 }) };
    const found = await figures({ viscosity: 0.1, grid: { cells: 32 }, bodies: ring, scalars, time: { end: 0.6 } });
    expect(Math.abs(found["T.flux.hub"] / ((0.2 * Math.PI) / Math.log(2.25)) - 1)).toBeLessThan(0.015);
    expect(Math.abs(found["S.flux.hub"] / (0.4 * Math.PI) - 1)).toBeLessThan(0.02);
  });

  test.each([2, 4])("at order %i a plate thinner than a cell insulates", async (order) => {
    const bodies = { plate: { shape: "abs(x - 0.4 - 0.2 * y) - 0.001" } };
    const T = { diffusivity: 1, boundary: { left: { value: 1 }, right: { value: 0 } } };
    const found = await figures({ space: { order }, grid: { cells: 16 }, bodies, scalars: { T }, time: { end: 0.1 } });
    expect(found["T.flux.left"]).toBeGreaterThan(0.1);
    expect(found["T.flux.right"]).toBeCloseTo(0, 12);
  });

  test("a spinning body leaves a uniform scalar as it is", async () => {
    const hub = { ...ring.hub, u: "0.5 - y", v: "x - 0.5" };
    const values = await valuesOf(
      { grid: { cells: 16 }, bodies: { hub }, scalars: { T: { diffusivity: 0.01, initial: 300 } } },
      "T",
    );
    expect(Math.max(...values.map((value) => Math.abs(value - 300)))).toBeLessThan(1e-9);
  });
});

describe("a running simulation", () => {
  test.each([2, 4])("at order %i goes on from a checkpoint with the same bits", async (order) => {
    const run = await createSimulation({ ...heatedCavity(1e4, 16, order, 1), method: "multilevel" }, backends.cpu);
    await run.advanceTo(0.1);
    const twin = await restoreSimulation(await run.save(), backends.cpu);
    for (const each of [run, twin]) await each.advanceTo(0.2);
    expect(await twin.read("T")).toEqual(await run.read("T"));
    expect(twin.diagnostics).toEqual(run.diagnostics);
    for (const each of [run, twin]) each.dispose();
  });

  test.each([2, 4])("at order %i takes a new scalar, new values and new conditions", async (order) => {
    await atEnd(
      { ...cases.cavity, viscosity: undefined, space: { order }, grid: { cells: 16 }, time: { end: 0.1 } },
      async (run) => {
        await run.update({ scalars: { T: { diffusivity: 0.5 } } });
        await run.write({ T: (x) => 1 - x });
        await run.update({ scalars: { T: { boundary: { left: { value: 1 } } } } });
        expect(run.fields).toContain("T");
        expect(run.diagnostics["T.mean"]).toBeCloseTo(0.5, 12);
        expect(run.diagnostics["T.flux.left"]).toBeCloseTo(0.5, 10);
      },
    );
  });
});

test.each([
  [{ scalars: { T: { boundary: { rod: { value: 1 } } } } }, /scalars.T.boundary.rod: there is no side or body/],
  [{ scalars: { T: { boundary: { top: { value: 1, flux: 1 } } } } }, /either a value or a flux/],
  [{ scalars: { T: { boundary: { top: { value: 1 } } } }, grid: { cells: 8, periodic: ["y"] } }, /periodic there/],
  [{ scalars: { T: { boundary: { left: { flux: "1 / x" } } } } }, /scalars.T.boundary.left.flux: the value is Inf/],
  [{ scalars: { T: { diffusivity: -1 } } }, /scalars.T.diffusivity: expected a number that is not negative/],
  [{ scalars: { T: { source: "sqrt(-x)" } } }, /scalars.T.source: the value is NaN/],
  [{ scalars: { Omega: {} } }, /taken by a field/],
  [{ scalars: Object.fromEntries(Array.from({ length: 17 }, (_, k) => [`c${k}`, {}])) }, /16 at most/],
  [{ scalars: { T: { initial: 1 } }, equation: "burgers" }, /scalars.*burgers/],
  [{ scalars: { T: {} }, equation: "burgers" }, /scalars.*burgers/],
])("%j is refused", async (keys, message) => {
  const creating = createSimulation({ ...flow, grid: { cells: 8 }, ...keys }, backends.cpu);
  await expect(creating).rejects.toThrow(InputError);
  await expect(creating).rejects.toThrow(message);
});
