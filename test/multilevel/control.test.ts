import fc from "fast-check";
import { expect, test } from "vitest";
import { resized, withRun } from "../../src/benchmark/race.js";
import { Axis } from "../../src/grid/axis.js";
import { layoutOf } from "../../src/grid/grid.js";
import { cases, createSimulation } from "../../src/index.js";
import { strideOf } from "../../src/multilevel/cycle.js";
import { roughnessOf } from "../../src/multilevel/resolution.js";
import { cheapestCycle, errorRatio } from "../../src/multilevel/rules.js";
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
  let chosen = 0;
  fc.assert(
    fc.property(sizes, sizes, size, fc.integer({ min: 1, max: 600 }), (drift, unrepresented, stepping, available) => {
      const estimates = [{ truncation: 1, unsteadiness: 1, drift, unrepresented, stepping }];
      const strides = [2.5, 5, 10];
      const plan = cheapestCycle({ estimates, allowed: 0.1, dt: 0.1, strides, most: 100, available });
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
