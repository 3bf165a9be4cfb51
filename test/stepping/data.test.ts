import { describe, expect, test } from "vitest";
import { withRun } from "../../src/benchmark/race.js";
import { cases, createSimulation } from "../../src/index.js";
import { KINDS, useBackends } from "../support/backends.js";

const backends = useBackends();
const RUNS = KINDS.flatMap((kind) => ["classical", "multilevel"].map((method) => [kind, method]));
const mean = ({ values }) => values.reduce((sum, value) => sum + value, 0) / values.length;
const outcome = (input, kind = "cpu") =>
  withRun(input, backends[kind], async (run) => {
    const { time, settled, notices, steps, diagnostics } = run;
    const u = await run.read("u");
    return { time, settled, notices, steps, ...diagnostics, u, mean: mean(u), top: Math.max(...u.values) };
  });
const box = { equation: "navier-stokes", viscosity: 0.01, grid: { cells: 16, periodic: ["x", "y"] } };
const vent = {
  equation: "navier-stokes",
  viscosity: 0.01,
  grid: { cells: 40 },
  boundary: { left: { u: "y > 0.25 && y < 0.4 && t > 1 ? 1 : 0" }, right: { type: "outflow" } },
  time: { end: 20, steady: 1e-5 },
};
const channel = {
  equation: "navier-stokes",
  viscosity: 1,
  grid: { cells: [16, 32], x: [0, 10000], y: [0, 1000], periodic: ["x"] },
  forcing: { u: 4e-6 },
  time: { end: 3e6, steady: 1e-5 },
};
/** A patch that holds 9 of the 32² points of u, and none of those at which the data are sampled. */
const PATCH = "hypot(x - 0.3125, y - 0.328125) < 0.05";

describe.each(RUNS)("on the %s, %s", (kind, method) => {
  test("a small, fast actuator gives its impulse", async () => {
    const forcing = { u: `${PATCH} ? sin(20*pi*t) : 0` };
    const input = {
      ...box,
      method,
      grid: { ...box.grid, cells: 32 },
      forcing,
      time: { end: kind === "cpu" ? 1.05 : 0.25 },
    };
    expect((await outcome(input, kind)).mean / (9 / 1024 / (10 * Math.PI))).toBeCloseTo(1, 2);
  });

  test("a square pulse gives its impulse", async () => {
    const input = { ...box, method, forcing: { u: "t > 3 && t < 3.5 ? 1 : 0" }, time: { end: 4 } };
    expect((await outcome(input, kind)).mean).toBeCloseTo(0.5, kind === "cpu" ? 11 : 5);
  });

  test("a flow does not settle before its vent opens", async () => {
    const { energy, time } = await outcome(
      { ...vent, method, time: { ...vent.time, end: kind === "cpu" ? 20 : 1.5 } },
      kind,
    );
    expect(time).toBeGreaterThanOrEqual(1.5);
    if (kind === "cpu") expect(energy).toBeCloseTo(0.0375, 3);
    else expect(energy).toBeGreaterThan(0.01);
  });

  test("a channel a kilometre wide settles at its top speed", async () => {
    const input = { ...channel, method, grid: { ...channel.grid, cells: 16 } };
    const { top, settled, notices } = await outcome(input, kind);
    expect(top).toBeCloseTo(0.5, 3);
    expect(settled).toBe(true);
    expect(notices).toEqual([expect.stringMatching(/time\.steady has the units/)]);
  });
});

test.each([
  ["t > 3 && t < 3 + 1e-8 ? 5e7 : 0", 0.5, 5],
  ["(t >= 3) * (t <= 3.001) * 500", 0.5, 8],
  ["t > 0 && abs(t - 2e-7) < 1e-7 ? 1e6 : 0", 0.2, 8],
  ["mod(t, 0.7) < 1e-3 ? 10 : 0", 0.06, 8],
  ["sign(sin(3*pi*t)) * (t < 1)", 1 / 3, 8],
  ["floor(t) / 10", 0.6, 8],
  ["1e4 * exp(-((t - 3.217) / 1e-5)^2)", 0.1 * Math.sqrt(Math.PI), 3],
  ["0.01 + max(0, 100 - 1e5 * abs(t - 2.1))", 0.14, 3],
  ["t > (x < 2 ? 3 : 1) && t < 3.001 + 0 * y ? 100 : 0", 0.1, 3],
])("the forcing %s gives the impulse %f", async (u, impulse, digits) => {
  const { mean, notices, steps } = await outcome({ ...box, forcing: { u }, time: { end: 4 } });
  expect(mean).toBeCloseTo(impulse, digits);
  expect(notices).toEqual([]);
  expect(steps).toBeLessThan(3000);
});

test("a weak, fast actuator is followed beside a strong, slow forcing", async () => {
  const forcing = { u: `t - 0.125 + (${PATCH}) * 0.05 * sin(100*pi*t + 0*x)` };
  const input = { ...box, method: "classical", grid: { ...box.grid, cells: 32 }, forcing, time: { end: 0.25 } };
  expect((await outcome(input)).mean / ((0.05 * 9) / 1024 / (50 * Math.PI))).toBeCloseTo(1, 2);
});

test("a fixed step lands on jumps, also where the run is stopped on them", async () => {
  const input = { ...box, forcing: { u: "t >= 0.3 && t <= 0.55 ? 1 : 0" }, time: { end: 1, dt: 0.04 } };
  const run = await createSimulation(input, backends.cpu);
  for (const [time, impulse] of [
    [0.1 + 0.2, 0],
    [0.55, 0.25],
    [1, 0.25],
  ]) {
    await run.advanceTo(time);
    expect(run.time).toBe(time);
    expect(mean(await run.read("u"))).toBeCloseTo(impulse, 12);
  }
  run.dispose();
});

test.each([
  ["navier-stokes", { ...vent, grid: { cells: 16 } }, (u) => ({ ...vent.boundary, left: { u: `(${u}) * sin(pi*y)` } })],
  [
    "elements",
    { ...cases.cavity, reynolds: 50, method: "classical", grid: { cells: 8 }, space: { elements: true } },
    (u) => ({ top: { u } }),
  ],
  ["reaction-diffusion", { ...cases["chafee-infante"], initial: { u: 0 } }, (u) => ({ left: { u } })],
])("a side that jumps late does what it would at the start: %s", async (_, base, sides) => {
  const run = (u, end) => outcome({ ...base, boundary: sides(u), time: { end, dt: 0.01 } });
  const [early, late] = [await run("t < 0.055 ? 1 : 0", 0.2), await run("t > 0.333 && t < 0.388 ? 1 : 0", 0.533)];
  const distance = Math.max(...late.u.values.map((value, k) => Math.abs(value - early.u.values[k])));
  expect(distance).toBeLessThan(2e-3 * early.top);
});

test("what cannot be followed gets a notice, and what need not be costs nothing", async () => {
  const run = (u, dt = undefined) => outcome({ ...box, method: "classical", forcing: { u }, time: { end: 0.02, dt } });
  const tooFast = [expect.stringMatching(/^forcing\.u changes faster than the steps can follow/)];
  expect((await run("mod(43758.5 * sin(1e4 * t), 1)", 0.002)).notices).toEqual(tooFast);
  expect((await run(`${PATCH} ? sin(1e4 * t) : 0`, 0.002)).notices).toEqual(tooFast);
  expect((await run("t < 0 ? sign(sin(1e5 * t)) : 0")).steps).toBeLessThan(110);
  expect((await run("tanh((x - 0.3 - t) / 1e-9)")).steps).toBeLessThan(110);
});

test.each([
  ["a forcing that is small in its units comes late", { forcing: { u: "t > 1e6 ? 4e-6 : 0" } }, 0.5],
  ["its rate falls under time.steady half way", { forcing: { u: 2e-5 } }, 2.5],
  ["it slows down", { forcing: {}, initial: { u: "sin(pi * y / 1000) / 2" } }, 0],
])("a flow settles at the right speed though %s", async (_, changes, speed) => {
  const { top, settled } = await outcome({ ...channel, grid: { ...channel.grid, cells: [8, 16] }, ...changes });
  expect(top).toBeCloseTo(speed, 2);
  expect(settled).toBe(true);
});

test("time.steady stops a flow in suitable units once its rate is under it", async () => {
  // The rate of u = exp(−λ t) sin y is λ u, whose rms is under 1e-3 from t = 6.56.
  const grid = { cells: 32, x: [0, 2 * Math.PI], y: [0, 2 * Math.PI], periodic: ["x", "y"] };
  const input = { ...box, method: "classical", viscosity: 1, grid, initial: { u: "sin(y)" } };
  const { time, notices } = await outcome({ ...input, time: { end: 20, dt: 0.01, steady: 1e-3 } });
  expect(time).toBeGreaterThan(6.56);
  expect(time).toBeLessThan(7);
  expect(notices).toEqual([]);
});
