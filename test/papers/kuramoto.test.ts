import { solve } from "ml-matrix";
import { expect, test } from "vitest";
import { cases } from "../../src/case/built-in.js";
import { createBackend } from "../../src/index.js";
import { errorOf, forcedFlame } from "../../validate/semilinear/exact.js";
import { gap, largestDifference, run } from "../../validate/semilinear/run.js";
import { column, implicit, ring, splitOf, sum } from "./dense.js";

const cpu = await createBackend("cpu", { threads: 1 });
const SPACES = [{ order: 2 }, { order: 4 }, { order: 4, compact: true }, { order: 6, compact: true }];

test("euler-yz takes the step that the paper prints, with compact differences", async () => {
  const [n, h, dt] = [20, 0.5, 0.05];
  const settings = { space: SPACES[2], "grid.cells": n, "initial.u": "sin(7*x^2)", "unknowns.order": 4 };
  const { history } = await run(cpu, cases["ks-flame"], { ...settings, time: { scheme: "euler-yz", dt, end: dt } });
  const compact = (alpha, weights, factor) => solve(ring(n, [alpha, 1, alpha]), ring(n, weights, factor));
  const L = sum([-1, compact(1 / 4, [1, -4, 6, -4, 1], 1.5 / h ** 4)], [-1, compact(1 / 10, [1, -2, 1], 1.2 / h ** 2)]);
  const { blocks, split, join } = splitOf(L);
  const u = column(history[0].u.values);
  const [y, z] = split(u);
  const [nly, nlz] = split(
    compact(1 / 4, [-1, 0, 1], 0.75 / h)
      .mmul(u)
      .pow(2)
      .mul(-0.5),
  );
  const newY = implicit(dt, blocks[0][0], sum([1, y], [dt, blocks[0][1].mmul(z)], [dt, nly]));
  const newZ = implicit(dt, blocks[1][1], sum([1, z], [dt, blocks[1][0].mmul(newY)], [dt, nlz]));
  expect(largestDifference(history[1].u.values, join(newY, newZ).to1DArray())).toBeLessThan(1e-10);
});

test("ks-flame has the known mean, and euler-yz nears it as the order of the unknowns rises", async () => {
  const nodal = await run(cpu, cases["ks-flame"]);
  expect(nodal.diagnostics.mean).toBeCloseTo(-71.317, 3);
  for (const [order, expected] of Object.entries({ 2: 0.51, 4: 0.056, 6: 2.2e-3, 8: 6.9e-5 })) {
    const split = await run(cpu, cases["ks-flame"], { "time.scheme": "euler-yz", "unknowns.order": Number(order) });
    expect(gap(split, nodal) / expected).toBeCloseTo(1, 1);
  }
});

test.each(SPACES.flatMap((space) => [1, 2].map((dimensions) => [space, dimensions])))(
  "differences %j have their order in %iD",
  async (space, dimensions) => {
    const { case: base, solution } = forcedFlame(dimensions);
    const error = async (cells) =>
      errorOf(await run(cpu, base, { space, "grid.cells": cells, time: { dt: 5e-4, end: 0.02 } }), solution);
    expect(Math.log2((await error(12)) / (await error(24)))).toBeCloseTo(space.order, 0);
  },
);

test.each([
  ["euler", 1, 1],
  ["euler-yz", 1, 1],
  ["rosenbrock", 1, 2],
  ["rk43", 1, 3],
  ["euler", 2, 1],
  ["rosenbrock", 2, 2],
])("%s in %iD is of order %i in time", async (scheme, dimensions, order) => {
  const { case: base } = forcedFlame(dimensions);
  const steps = [0.004, 0.002, 0.001];
  const [a, b, c] = await Promise.all(
    steps.map((dt) => run(cpu, base, { "grid.cells": 16, time: { scheme, dt, end: 0.2 } })),
  );
  expect(Math.log2(gap(a, b) / gap(b, c))).toBeGreaterThan(order - 0.25);
});

test("walls give the odd solutions of the periodic plane", async () => {
  // This solution is odd about every wall, and so is its forcing but for the squared gradient, which theta scales.
  const { case: base } = forcedFlame(2);
  const settings = {
    parameters: { theta: 0 },
    "forcing.u": "cos(t) * sin(x) * sin(3*y)",
    time: { dt: 0.01, end: 0.1 },
  };
  const periodic = await run(cpu, base, { ...settings, "grid.cells": [16, 24] });
  const walled = await run(cpu, base, { ...settings, grid: { cells: [8, 12], x: [0, "pi"], y: [0, "pi"] } });
  const corner = periodic.u.values.filter((_, k) => k % 16 <= 8 && k < 16 * 13);
  expect(largestDifference(walled.u.values, corner)).toBeLessThan(1e-13);
});

test.each([2, 4])("the velocity between walls is the odd periodic one, at order %i", async (order) => {
  const base = { equation: "kuramoto-sivashinsky", viscosity: 4, parameters: { theta: 20, form: "velocity" } };
  const settings = { space: { order }, "initial.u": "3 * sin(x) + sin(2*x)", time: { dt: 1e-3, end: 0.1 } };
  const walled = await run(cpu, base, { ...settings, grid: { cells: 18, x: [0, "pi"] } });
  const periodic = await run(cpu, base, { ...settings, grid: { cells: 36, x: [0, "2*pi"], periodic: ["x"] } });
  expect(largestDifference(walled.u.values, periodic.u.values)).toBeLessThan(1e-11);
});

test("the velocity at order 2 has Bronstering and Chen's rate (4.8)", async () => {
  const base = { equation: "kuramoto-sivashinsky", viscosity: 4, parameters: { theta: 20, form: "velocity" } };
  const [dt, h] = [1e-9, Math.PI / 9];
  const settings = { grid: { cells: 9, x: [0, "pi"] }, "initial.u": "9 * sin(5*x^2)", time: { dt, end: dt } };
  const [before, after] = (await run(cpu, base, settings)).history.map(({ u }) => u.values);
  const u = (i) => (i < 0 ? -before[-i] : i > 9 ? -before[18 - i] : before[i]);
  for (let i = 1; i < 9; i++) {
    const fourth = (u(i - 2) - 4 * u(i - 1) + 6 * u(i) - 4 * u(i + 1) + u(i + 2)) / h ** 4;
    const carried = (((u(i + 1) + u(i) + u(i - 1)) / 3) * (u(i + 1) - u(i - 1))) / (2 * h);
    const rate = -4 * fourth - 20 * ((u(i - 1) - 2 * u(i) + u(i + 1)) / h ** 2 + carried);
    expect((after[i] - before[i]) / dt / rate).toBeCloseTo(1, 3);
  }
});

test.each(["rk43", "rosenbrock", "euler", "euler-yz"])("%s finds its own step", async (scheme) => {
  const fine = await run(cpu, cases["ks-flame"], { time: { scheme: "rk43", dt: 0.01, end: 10 } });
  expect(gap(await run(cpu, cases["ks-flame"], { time: { scheme, end: 10 } }), fine)).toBeLessThan(0.02);
});
