import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { driftingFlows, errorOf } from "../../src/benchmark/exact.js";
import { resized, withRun } from "../../src/benchmark/race.js";
import { Axis } from "../../src/grid/axis.js";
import { fitMap } from "../../src/grid/fits.js";
import { createSimulation, restoreSimulation } from "../../src/index.js";
import { atOrder4, burgersSolutions, errorsInSpace, navierStokesSolutions, orderOf } from "../../validate/solutions.js";
import { KINDS, useBackends } from "../support/backends.js";

const backends = useBackends();
const space = { order: 4 };

test("a fit gives the slope of any cubic from its means, on any axis", () => {
  const coefficients = fc.array(fc.integer({ min: -9, max: 9 }), { minLength: 4, maxLength: 4 });
  const check = (cells, stretch, c) => {
    const axis = new Axis({ cells, extent: [-1, 2], periodic: false, stretch: stretch / 10 });
    const integral = (x) => c.reduce((sum, value, k) => sum + (value * x ** (k + 1)) / (k + 1), 0);
    const means = axis.widths.map((width, i) => (integral(axis.edges[i + 1]) - integral(axis.edges[i])) / width);
    const { rows } = fitMap(axis.line("cells"), axis.line("nodes"), { points: 4, derivative: 1, fromMeans: true });
    for (const [i, { first, weights }] of rows.entries()) {
      const x = axis.edges[i];
      const slope = weights.reduce((sum, weight, k) => sum + weight * means[first + k], 0);
      expect(slope).toBeCloseTo(c[1] + 2 * c[2] * x + 3 * c[3] * x * x, 6);
    }
  };
  const property = fc.property(fc.integer({ min: 4, max: 30 }), fc.integer({ min: 0, max: 20 }), coefficients, check);
  fc.assert(property, { seed: 4, numRuns: 40 });
});

describe("with the default step, the error falls as h⁴", () => {
  test.each(Object.entries({ ...burgersSolutions, ...navierStokesSolutions }))("%s", async (_, exact) => {
    expect(orderOf(await errorsInSpace(atOrder4(exact), backends.cpu, [32, 64]))).toBeGreaterThan(3.7);
  });

  test("in p, omega and the diagnostics too", async () => {
    const { case: input, solution } = atOrder4(navierStokesSolutions["Taylor-Green vortices, drifting"]);
    const decay = Math.exp(-8 * Math.PI ** 2 * 0.02 * input.time.end);
    const omega = `pi * ${decay} * sin(2*pi*(x - t)) * sin(2*pi*(y - t/2))`;
    const errors = [];
    for (const cells of [16, 32]) {
      errors.push(
        await withRun(resized(input, cells), backends.cpu, async (run) => [
          errorOf({ case: input, solution }, "p", await run.read("p"), run.time),
          errorOf({ case: input, solution: { omega } }, "omega", await run.read("omega"), run.time),
          Math.abs(run.diagnostics.energy - 0.625 - decay ** 2 / 64),
          Math.abs(run.diagnostics.enstrophy - (Math.PI * decay) ** 2 / 8),
        ]),
      );
    }
    for (const k of [0, 1, 2, 3]) expect(orderOf(errors.map((each) => each[k]))).toBeGreaterThan(3.7);
  });
});

const initial = { random: { peak: 2 } };
test.each([
  ["a stretched box", { grid: { cells: 16, stretch: 1.5 }, initial }],
  ["slip walls", { grid: { cells: 16, stretch: [1, 0] }, boundary: { all: { type: "slip" } }, initial }],
  ["a jet", { grid: { cells: 16 }, boundary: { all: { type: "outflow" }, left: { u: "abs(y - 0.5) < 0.15" } } }],
  ["a given outflow", { grid: { cells: 16, periodic: ["y"] }, boundary: { all: { u: 1 } }, initial }],
])("a grid far too coarse gains no energy, with %s", async (_, keys) => {
  const input = { equation: "navier-stokes", viscosity: 1e-6, space, time: { end: 8 }, ...keys };
  expect(await withRun(input, backends.cpu, async (run) => run.diagnostics.energy)).toBeLessThan(0.51);
});

test.each(KINDS)("what is read can be written, and a saved state goes on to the same bits, on the %s", async (kind) => {
  const input = { ...resized(driftingFlows["navier-stokes"].case, 24), grid: { cells: 24 }, space, reynolds: 5 };
  const run = await createSimulation(input, backends[kind]);
  await run.advanceTo(0.01);
  const [u, v] = [await run.read("u"), await run.read("v")];
  await run.write({ u, v });
  const written = await run.read("u");
  expect(Math.max(...written.values.map((value, k) => Math.abs(value - u.values[k])))).toBeLessThan(1e-5);
  const twin = await restoreSimulation(await run.save(), backends[kind]);
  for (const each of [run, twin]) await each.advanceTo(0.02);
  expect(await twin.read("p")).toEqual(await run.read("p"));
  for (const each of [run, twin]) each.dispose();
});
