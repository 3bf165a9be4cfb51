import { describe, expect, test } from "vitest";
import { withRun } from "../../src/benchmark/race.js";
import { distance } from "../../src/grid/interpolate.js";
import { createSimulation } from "../../src/index.js";
import { KINDS, useBackends } from "../support/backends.js";

const backends = useBackends();
const closed = { all: { type: "no-flux" } };
const heat = { equation: "reaction-diffusion", viscosity: 0.1, parameters: { g: [0] }, boundary: closed };

function largestError({ values, shape, x, y }, exact) {
  return Math.max(...values.map((value, k) => Math.abs(value - exact(x[k % shape[0]], y[Math.floor(k / shape[0])]))));
}

describe("sides with no flux", () => {
  // No flux on the left and at the top; a value that moves on the right, and 0 at the bottom.
  const exact = (x, y, t) => Math.exp(-0.1 * (1 + (Math.PI / 2) ** 2) * t) * Math.cos(x) * Math.sin((Math.PI * y) / 2);
  const formula = "exp(-0.1 * (1 + (pi/2)^2) * t) * cos(x) * sin(pi*y/2)";
  const boundary = { ...closed, right: { u: formula }, bottom: { u: 0 } };
  const mixed = { ...heat, boundary, initial: { u: "cos(x) * sin(pi*y/2)" } };

  test.each(KINDS.flatMap((kind) => ["classical", "multilevel"].map((method) => [kind, method])))(
    "converge at second order beside given ones, on the %s with %s",
    async (kind, method) => {
      const errors = [];
      for (const cells of [16, 32]) {
        const input = { ...mixed, method, grid: { cells: [cells, cells] }, time: { end: 1, dt: 0.5 / cells } };
        const u = await withRun(input, backends[kind], (run) => run.read("u"));
        errors.push(largestError(u, (x, y) => exact(x, y, 1)));
      }
      expect(errors[1]).toBeLessThan(1e-4);
      expect(errors[0] / errors[1]).toBeGreaterThan(3.4);
    },
  );

  test.each(["rosenbrock", "explicit", "semi-implicit"])("keep the mean under %s", async (scheme) => {
    for (const cells of [20, [12, 9]]) {
      const input = { ...heat, grid: { cells }, initial: { u: "x" }, time: { end: 12, scheme } };
      const u = await withRun(input, backends.cpu, async (run) => {
        expect(run.diagnostics.mean).toBeCloseTo(0.5, 12);
        return run.read("u");
      });
      expect(largestError(u, () => 0.5)).toBeLessThan(1e-5);
    }
  });

  test("let multilevel coarsen, and stay near the classical run", async () => {
    const input = { ...heat, viscosity: 0.01, parameters: {}, initial: { u: "cos(pi*x) * cos(2*pi*y) / 2 + x^2 / 5" } };
    const run = (method, cells) =>
      withRun(
        { ...input, method, grid: { cells: [cells, cells] }, time: { end: 2, dt: 0.01 } },
        backends.cpu,
        async (done) => ({ u: await done.read("u"), work: done.driver.clock.work }),
      );
    const [fine, coarse, cycled] = [
      await run("classical", 64),
      await run("classical", 32),
      await run("multilevel", 64),
    ];
    expect(cycled.work).toBeLessThan(0.8 * fine.work);
    expect(distance(cycled.u, fine.u).rms).toBeLessThan(0.25 * distance(coarse.u, fine.u).rms);
  });

  test.each([
    [{ time: { scheme: "ii" } }, /boundary\.all\.type: the scheme "ii" needs u given/],
    [{ boundary: { left: { type: "slip" } } }, /boundary\.left\.type: "slip" is a side of a flow/],
    [{ boundary: { left: { type: "no-flux", u: 1 } } }, /takes no values/],
    [{ method: "inertial-form", grid: { cells: 32 } }, /boundary\.all/],
    [{ equation: "burgers", parameters: undefined }, /"no-flux" is for reaction-diffusion/],
  ])("are refused with %j", async (changes, message) => {
    const input = JSON.parse(JSON.stringify({ ...heat, grid: { cells: [17, 17] }, ...changes }));
    await expect(createSimulation(input, backends.cpu)).rejects.toThrow(message);
  });
});

test.each([
  ["space.order", { space: { elements: true, order: 4 } }],
  ["space.order", { space: { elements: true, order: "spectral" } }],
  ["drag", { drag: 0.1 }],
  ["bodies", { bodies: { rod: { shape: "hypot(x - 0.5, y - 0.5) - 0.2" } } }],
  ["scalars", { scalars: { T: { diffusivity: 1 } } }],
  ["boundary.left", { boundary: { left: { p: 1 } } }],
  ["boundary.all", { boundary: { all: { type: "no-flux" } } }],
  ["initial.omega", { initial: { omega: "x" } }],
  ["initial.psi", { initial: { psi: "x" } }],
  ["grid.dimensions", { grid: { cells: 8, dimensions: 1 } }],
])("finite elements refuse %s by name", async (key, changes) => {
  for (const equation of ["burgers", "navier-stokes"]) {
    const input = { equation, reynolds: 10, grid: { cells: 8 }, space: { elements: true }, ...changes };
    await expect(createSimulation(input, backends.cpu)).rejects.toThrow(key);
  }
});
