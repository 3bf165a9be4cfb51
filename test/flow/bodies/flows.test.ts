import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { withRun } from "../../../src/benchmark/race.js";
import { createSimulation, InputError, restoreSimulation, sample } from "../../../src/index.js";
import { Engine } from "../../../src/simulation/simulation.js";
import { useBackends } from "../../support/backends.js";

const backends = useBackends();
const flow = (keys) => ({ equation: "navier-stokes", method: "classical", ...keys });
const loadsOf = (keys, kind = "cpu") => withRun(flow(keys), backends[kind], async ({ diagnostics }) => diagnostics);
const near = (value, exact, share) => expect(Math.abs(value / exact - 1), `${value} for ${exact}`).toBeLessThan(share);
const circle = (x, y, radius) => ({ shape: `hypot(x, y) - ${radius}`, position: [x, y] });
const stream = {
  viscosity: 0.02,
  grid: { cells: [48, 32], x: [0, 1.5] },
  boundary: { all: { type: "slip" }, left: { u: 1 }, right: { type: "outflow" } },
  bodies: { rod: circle(0.5, 0.47, 0.15) },
  time: { end: 0.5 },
};

describe("between a spinning cylinder and a fixed one", () => {
  const torque = (-4 * Math.PI * 0.1 * 0.2 ** 2 * 0.45 ** 2) / (0.45 ** 2 - 0.2 ** 2);
  const couette = (grid, velocity = { u: "-y", v: "x" }) => ({
    viscosity: 0.1,
    grid: { x: [-0.51, 0.5], y: [-0.5, 0.52], ...grid },
    bodies: { inner: { ...circle(0, 0, 0.2), ...velocity }, outer: { shape: "0.45 - hypot(x, y)" } },
    time: { end: 1 },
  });

  test("the velocity away from the surfaces is of second order", async () => {
    const errorAt = (cells) =>
      withRun(flow(couette({ cells })), backends.cpu, async (run) => {
        const { values, x, y } = await run.read("u");
        const errors = Array.from(values).flatMap((u, k) => {
          const [at, r] = [y[Math.floor(k / x.length)], Math.hypot(x[k % x.length], y[Math.floor(k / x.length)])];
          return r > 0.27 && r < 0.38 ? (u + (at * (0.45 ** 2 / r ** 2 - 1)) / (0.45 ** 2 / 0.2 ** 2 - 1)) ** 2 : [];
        });
        return Math.sqrt(errors.reduce((a, b) => a + b) / errors.length);
      });
    expect(Math.log((await errorAt(20)) / (await errorAt(60))) / Math.log(3)).toBeGreaterThan(1.8);
  });

  test.each([
    ["on a stretched grid", couette({ cells: 40, stretch: 0.7 })],
    ["at order 4", { ...couette({ cells: 40 }), space: { order: 4 } }],
    ["given as a unit tangent", couette({ cells: 40 }, { u: "-0.2 * y / hypot(x, y)", v: "0.2 * x / hypot(x, y)" })],
  ])("the torque is the exact one, %s", async (_, keys) => {
    const loads = await loadsOf(keys);
    near(loads["inner.torque"], torque, 0.01);
  });
});

test("a belt that starts to oscillate feels the stress of Stokes's layer", async () => {
  const belt = { shape: "y - 0.103", u: "sin(10 * t)" };
  const keys = { viscosity: 0.05, grid: { cells: [4, 64], periodic: ["x"] }, bodies: { belt } };
  const loads = await loadsOf({
    ...keys,
    initial: { u: "-exp(-10 * (y - 0.103)) * sin(10 * (y - 0.103))" },
    time: { end: 1 },
  });
  near(loads["belt.fx"], -0.05 * Math.sqrt(200) * Math.sin(10 + Math.PI / 4), 0.01);
});

test("a fluid at rest buoys a body by its area, and a bump on the floor by the pressure on its top", async () => {
  const bodies = { rod: circle(0.4, 0.6, 0.2), bump: { shape: "max(abs(x - 0.75) - 0.125, y - 0.25)" } };
  const loads = await loadsOf({ viscosity: 0.1, grid: { cells: 32 }, forcing: { v: -1 }, bodies, time: { end: 0.2 } });
  near(loads["rod.fy"], Math.PI * 0.04, 0.005);
  near(loads["bump.fy"], -0.25 * (0.5 - 0.25), 0.15);
  expect(loads.energy).toBeLessThan(1e-10);
});

test("the force on an array balances the forcing, and is the same across a periodic edge", async () => {
  const array = (x, y) => ({
    viscosity: 0.2,
    grid: { cells: 24, periodic: ["x", "y"] },
    forcing: { u: 1 },
    bodies: { rod: { ...circle(x, y, 0.25), u: `${y} - y`, v: `x - ${x}` } },
    time: { end: 1.5 },
  });
  const [middle, corner] = [await loadsOf(array(0.51, 0.5)), await loadsOf(array(0.01, 1))];
  near(middle["rod.fx"], 1 - Math.PI / 16, 0.005);
  for (const key of ["rod.fx", "rod.torque", "energy"]) near(corner[key], middle[key], 1e-6);
});

test("a cylinder in an accelerating stream feels twice its mass, from the start", async () => {
  const keys = { viscosity: 0, grid: { cells: 96, periodic: ["x", "y"] }, forcing: { u: 1 }, time: { end: 0 } };
  const share = Math.PI * 0.15 ** 2;
  // The forcing accelerates the fluid alone, which leaves the added mass.
  near(
    (await loadsOf({ ...keys, bodies: { rod: circle(0.5, 0.5, 0.15) } }))["rod.fx"],
    (share * (1 - share)) / (1 + share),
    0.1,
  );
});

test("nothing flows through a plate thinner than a cell, at any angle", async () => {
  const between = (min, max) => fc.integer({ min: 0, max: 1000 }).map((k) => min + ((max - min) * k) / 1000);
  const holds = async (rotate, x, thickness) => {
    const bodies = { plate: { shape: `abs(x) - ${thickness / 24}`, rotate, position: [x, 0.5] } };
    const keys = {
      viscosity: 0.05,
      grid: { cells: [36, 12], x: [0, 3] },
      boundary: { left: { p: 1.2 }, right: { p: 0 } },
    };
    await withRun(flow({ ...keys, bodies, time: { end: 1 } }), backends.cpu, async (run) => {
      expect(Math.abs(sample(await run.read("psi"), 0, 1))).toBeLessThan(2e-4);
      near(run.diagnostics["plate.fx"], 1.2, 4e-3);
    });
  };
  const plates = fc.asyncProperty(between(-65, 65), between(1.4, 1.6), between(1e-6, 1), holds);
  await fc.assert(plates, {
    seed: 3,
    numRuns: 12,
    examples: [
      [0, 1.5, 1e-6],
      [45, 1.5, 1e-6],
      [0, 1.5 + 1 / 24, 0.1],
    ],
  });
});

test("a plate holds under a forcing that turns, which would make the pressure across it ring", async () => {
  const bodies = { plate: { shape: "abs(x) - 1e-5", rotate: 30, position: [2.01, 0.5] } };
  const keys = {
    viscosity: 0.01,
    grid: { cells: [48, 12], x: [0, 4], periodic: ["x"] },
    forcing: { u: "0.1 * sin(2 * t)" },
  };
  await withRun(flow({ ...keys, bodies, time: { dt: 0.1, end: 4 } }), backends.cpu, async (run) => {
    expect(Math.abs(sample(await run.read("psi"), 0, 1))).toBeLessThan(5e-4);
    near(run.diagnostics["plate.fx"], 0.4 * Math.sin(8), 0.02);
  });
});

test("a body takes its part of an inflow away, and two that touch share the force of one", async () => {
  const run = (bodies) =>
    withRun(flow({ ...stream, bodies }), backends.cpu, async (engine) => ({
      ...engine.diagnostics,
      flux: sample(await engine.read("psi"), 1.5, 1) - sample(await engine.read("psi"), 1.5, 0),
    }));
  const box = (from, to) => ({
    points: [
      [from, -1],
      [to, -1],
      [to, 0.25],
      [from, 0.25],
    ],
  });
  const [one, two] = [await run({ step: box(-1, 0.6) }), await run({ front: box(-1, 0.3), back: box(0.3, 0.6) })];
  near(one.flux, 0.75, 1e-9);
  for (const load of ["fx", "fy"]) near(two[`front.${load}`] + two[`back.${load}`], one[`step.${load}`], 1e-6);
});

test("the GPU gives the CPU's forces", async () => {
  const [cpu, gpu] = [await loadsOf(stream), await loadsOf(stream, "gpu")];
  for (const load of ["fx", "fy"]) expect(Math.abs(gpu[`rod.${load}`] - cpu[`rod.${load}`])).toBeLessThan(1e-4);
});

test.each(["classical", "multilevel"])("a %s run goes on from a checkpoint to the bit", async (method) => {
  const rod = { ...stream.bodies.rod, u: "sin(t) * (0.47 - y)", v: "sin(t) * (x - 0.5)" };
  const run = await createSimulation(flow({ ...stream, method, bodies: { rod } }), backends.cpu);
  await run.advanceTo(1);
  const twin = await restoreSimulation(await run.save(), backends.cpu);
  for (const one of [run, twin]) await one.advanceTo(2);
  expect(twin.diagnostics).toEqual(run.diagnostics);
  for (const one of [run, twin]) one.dispose();
});

test("a multilevel run saves work, and keeps its tolerance for the force", async () => {
  const run = (method, cells) =>
    withRun(
      flow({ ...stream, method, grid: { ...stream.grid, cells }, time: { end: 1 } }),
      backends.cpu,
      async (one) => ({
        force: one.diagnostics["rod.fx"],
        work: one.driver.clock.work,
      }),
    );
  const [own, fine] = [await run("multilevel", [96, 64]), await run("classical", [96, 64])];
  const coarse = await run("classical", [48, 32]);
  expect(own.work).toBeLessThan(fine.work / 1.5);
  expect(Math.abs((own.force - fine.force) / (coarse.force - fine.force))).toBeLessThan(0.25);
});

test("a body can be moved, added and removed during a run", async () => {
  const run = await createSimulation(flow(stream), backends.cpu);
  await run.advanceTo(0.2);
  await run.update({ bodies: { rod: { position: [0.9, 0.5] }, post: circle(0.3, 0.3, 0.1) } });
  for (const at of [
    [0.9, 0.5],
    [0.3, 0.3],
  ])
    expect(Math.abs(sample(await run.read("u"), ...at))).toBeLessThan(1e-4);
  await run.update({ bodies: { post: null } });
  await run.advanceTo(0.6);
  expect(Object.keys(run.diagnostics).filter((key) => key.endsWith(".fx"))).toEqual(["rod.fx"]);
  expect(sample(await run.read("u"), 0.5, 0.47)).toBeGreaterThan(0.5);
  run.dispose();
});

test.each([
  [{ rod: circle(3, 0.5, 0.1) }, /bodies.rod: it lies outside the box/],
  [
    {
      rod: {
        points: [
          [-1, 0.2],
          [0.2, -1],
          [-1, -1],
        ],
      },
    },
    /bodies.rod: it lies outside the box/,
  ],
  [{ rod: { shape: -1 } }, /bodies.rod: it (fills the box|shuts an inflow in)/],
  [{ rod: { shape: "x - 0.2" } }, /bodies.rod: it shuts an inflow in/],
  [
    { a: { shape: "max(abs(x - 0.7) - 1e-5, y - 0.6)" }, b: circle(0.7, 0.8, 0.3) },
    /bodies.. with bodies..: it shuts an inflow/,
  ],
  [{ rod: { ...circle(0.5, 0.5, 0.2), u: "x - 0.5", v: "y - 0.5" } }, /bodies.rod: its velocity drives a flux/],
  [{ rod: { ...circle(0.5, 0.5, 0.2), u: "sqrt(x - 0.5)" } }, /bodies.rod.u: the value is NaN/],
  [
    {
      rod: {
        points: [
          [0, 0],
          [1, 1],
          [1, 0],
          [0, 1],
        ],
      },
    },
    /bodies.rod.points: the polygon crosses itself/,
  ],
  [
    {
      rod: {
        points: [
          [0, 0],
          [1, 1],
        ],
      },
    },
    /bodies.rod.points: a polygon needs at least three/,
  ],
  [{ rod: { u: 1 } }, /bodies.rod: there is no such body/],
  [{ rod: { shape: "x - t" } }, /bodies.rod.shape/],
  [{ rod: { shap: "x" } }, /bodies.rod.shap: unknown key/],
  ...["Omega", "LEFT", "X", "Sin"].map((name) => [{ [name]: circle(0.5, 0.5, 0.2) }, /this name is taken/]),
])("bad bodies are refused (%#)", async (bodies, message) => {
  const error = await createSimulation(flow({ ...stream, bodies }), backends.cpu).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

test("a body that fills a closed box is refused, and one that the grid barely sees gets a notice", async () => {
  await expect(loadsOf({ ...stream, boundary: {}, bodies: { rod: circle(0.5, 0.5, 9) } })).rejects.toThrow(
    /fills the box/,
  );
  const bodies = { ...stream.bodies, dot: circle(1, 0.5, 0.02), speck: circle(1.007, 0.257, 0.002) };
  const engine = await Engine.create(flow({ ...stream, bodies }), backends.cpu);
  expect(engine.notices.join("\n")).toMatch(/^bodies.speck: the grid does not see.*\nbodies.dot: the grid barely sees/);
  engine.dispose();
});
