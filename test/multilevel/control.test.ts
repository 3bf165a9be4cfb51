import fc from "fast-check";
import { expect, test } from "vitest";
import { resized, separation, velocityOf, withRun } from "../../src/benchmark/race.js";
import { matchingAt } from "../../src/flow/tendency.js";
import { Axis, secondDifference } from "../../src/grid/axis.js";
import { layoutOf } from "../../src/grid/grid.js";
import { cases, createBackend, createSimulation } from "../../src/index.js";
import { strideOf } from "../../src/multilevel/cycle.js";
import { roughnessOf } from "../../src/multilevel/resolution.js";
import { cheapestCycle, errorRatio } from "../../src/multilevel/rules.js";
import { randomFlow } from "../../validate/judge/generator.js";
import { runFlow, verdictOf, yardstickOf } from "../../validate/judge/judge.js";
import { useBackends } from "../support/backends.js";

const backends = useBackends();
const workOf = async ({ driver }) => driver.clock.work;

const oscillatingLid = {
  equation: "navier-stokes",
  reynolds: 100,
  grid: { cells: 64 },
  boundary: { top: { u: "cos(t)" } },
  time: { end: 4.5 },
};

test.each(["cpu", "gpu"])("on the %s, an oscillating lid keeps the tolerance, and knows how well", async (kind) => {
  const flow = { case: oscillatingLid, times: [4.5] };
  const yardstick = await yardstickOf({ backend: backends.cpu, createSimulation }, flow);
  const own = await runFlow({ backend: backends[kind], createSimulation }, flow.case, flow.times);
  const { worst, estimate, gain } = verdictOf(own, yardstick);
  expect(worst).toBeLessThan(0.25);
  expect(Math.abs(Math.log(worst / estimate))).toBeLessThan(Math.log(3));
  expect(gain).toBeGreaterThan(2);
});

test("rounding does not pass for error: a smooth flow takes the same work in f32", async () => {
  const input = { ...resized(cases["taylor-green"], 96), reynolds: 1e4 };
  const [exact, rough] = [await withRun(input, backends.cpu, workOf), await withRun(input, backends.gpu, workOf)];
  expect(rough / exact).toBeLessThan(1.3);
});

test("the chosen cycle is accurate, stable, and ends in time, whatever the estimate", () => {
  const size = fc.integer({ min: -40, max: 10 }).map((power) => 10 ** (power / 10));
  const sizes = fc.array(size, { minLength: 3, maxLength: 3 });
  const costs = { overhead: 1.5, steps: [1, 0.3, 0.08, 0.02] };
  let chosen = 0;
  fc.assert(
    fc.property(sizes, sizes, size, fc.integer({ min: 1, max: 600 }), (drift, unrepresented, stepping, available) => {
      const estimates = [{ truncation: 1, unsteadiness: 1, drift, unrepresented, stepping }];
      const strides = [2.5, 5, 10];
      const plan = cheapestCycle({ estimates, allowed: 0.1, dt: 0.1, strides, most: 100, available, costs });
      if (!plan) return;
      chosen++;
      expect(plan.length).toBeLessThanOrEqual(Math.min(102, available));
      expect(strideOf(plan)).toBeLessThan(strides[plan.depth - 1] + 1e-6);
      expect(errorRatio(estimates, plan, 0.1)).toBeLessThan(0.125);
    }),
    { seed: 3, numRuns: 500 },
  );
  expect(chosen).toBeGreaterThan(100);
});

test("beside a wall, a matched row is exact for the means of a finer grid's Poiseuille flow", () => {
  const lineOf = (cells) => new Axis({ cells, extent: [0, 1], periodic: false, stretch: 0 }).line("centres");
  for (const depth of [0, 1, 2, 3]) {
    const [fine, ratio] = [lineOf(64), 2 ** depth];
    // The discrete solution of w″ = −2 with w = 0 on the walls.
    const solution = (i) => fine.points[i] * (1 - fine.points[i]) + 1 / (4 * 64 ** 2);
    const mean = (cell) =>
      Array.from({ length: ratio }, (_, k) => solution(cell * ratio + k + 1) / ratio).reduce((a, b) => a + b);
    const { lower, upper } = secondDifference(lineOf(64 / ratio), [matchingAt(depth), 0]);
    expect(lower[1] * -mean(0) + upper[1] * (mean(1) - mean(0))).toBeCloseTo(-2, 9);
  }
});

test.each(["cpu", "gpu"])("on the %s, a run whose trials all fail has the bits of the classical one", async (kind) => {
  const input = { ...oscillatingLid, grid: { cells: 32 }, time: { end: 2 }, multilevel: { tolerance: 1e-4 } };
  const run = async (method) => {
    const before = backends[kind].counters.dispatches;
    const velocity = await withRun({ ...input, method }, backends[kind], velocityOf);
    return { velocity, dispatches: backends[kind].counters.dispatches - before };
  };
  const [own, plain] = [await run("multilevel"), await run("classical")];
  expect(own.dispatches).toBeGreaterThan(plain.dispatches);
  expect(own.velocity).toEqual(plain.velocity);
});

test("where a step costs its dispatches, as on a GPU's small grid, multilevel makes under 10% more of them", async () => {
  const backend = await createBackend("cpu");
  const dispatches = async (method, dispatchCells) => {
    const before = backend.counters.dispatches;
    const input = { ...resized(cases["shear-layer"], 96), method, time: { end: 2.5 } };
    await withRun(input, Object.assign(backend, { dispatchCells }), async () => {});
    return backend.counters.dispatches - before;
  };
  const plain = await dispatches("classical");
  expect((await dispatches("multilevel", 2 ** 16)) / plain).toBeLessThan(1.1);
  expect((await dispatches("multilevel", 0)) / plain).toBeGreaterThan(1.1);
  backend.dispose();
});

test.each([
  ["a front thinner than a cell leaves a wall", randomFlow(241, [256]).case, 0.74],
  ["two grids agree by chance on a decaying wave's pressure", randomFlow(304, [192]).case, 1.66],
])("the tolerance is kept where %s", async (_, input, end) => {
  const flow = { case: input, times: [end] };
  const build = { backend: backends.cpu, createSimulation };
  const { worst } = verdictOf(await runFlow(build, input, flow.times), await yardstickOf(build, flow));
  expect(worst).toBeLessThan(0.25);
});

test("the pressure in a viscous, pulsing channel hardly depends on the last step", async () => {
  const input = {
    equation: "navier-stokes",
    method: "classical",
    reynolds: 15,
    grid: { cells: 64 },
    boundary: { left: { u: "(0.7 + 0.4*sin(7*t)) * 4*y*(1 - y)" }, right: { type: "outflow" } },
  };
  const pressureAt = (time) => withRun({ ...input, time: { end: 0.5, ...time } }, backends.cpu, (run) => run.read("p"));
  const exact = await pressureAt({ cfl: 0.1 });
  // The same steps, but fixed, so that the last is taken whole.
  const [landed, plain] = [await pressureAt({}), await pressureAt({ dt: 0.5 / 100 })];
  expect(separation([landed], [exact])).toBeLessThan(separation([plain], [exact]) / 3);
});

test("a run that strays by its own estimate says so", async () => {
  await withRun({ ...oscillatingLid, time: { end: 1 } }, backends.cpu, async (run) => {
    expect(run.notices).toEqual([]);
    const saved = await run.driver.save();
    for (const total of saved.method.memory.totals) total.error = total.truncation;
    run.driver.load(saved);
    await run.advanceTo(1.02);
    expect(run.driver.distance).toBeGreaterThan(0.25);
    expect(run.notices.join()).toMatch(/could not keep multilevel.tolerance/);
  });
});

test("a wave's share of smallest scales is sin⁴ of half its turn a cell", () => {
  const x = new Axis({ cells: 48, extent: [0, 1], periodic: true, stretch: 0 });
  const layout = layoutOf({ dimensions: 2, x, y: x }, "nodes", "nodes");
  for (const cells of [2, 4, 12]) {
    const values = Float64Array.from({ length: 48 * 48 }, (_, k) => 5 + Math.cos((2 * Math.PI * k) / cells));
    expect(roughnessOf([{ layout, values }]).share).toBeCloseTo(Math.sin(Math.PI / cells) ** 4, 9);
  }
});

test.each([
  ["cpu", "classical"],
  ["gpu", "multilevel"],
])("on the %s with %s, a grid that is too coarse gets one notice, and a lid's corners none", async (kind, method) => {
  const noticesAt = (reynolds) =>
    withRun(
      { ...cases.cavity, method, reynolds, grid: { cells: 32 }, time: { end: 3 } },
      backends[kind],
      async (run) => run.notices,
    );
  const notice =
    /under-resolved at t = [\d.]+: .* near x = [\d.]+, y = 0\.9\d*\. Try grid.cells = \[(64, 64|128, 128)\]/;
  expect(await noticesAt(1e5)).toEqual([expect.stringMatching(notice)]);
  expect(await noticesAt(400)).toEqual([]);
});
