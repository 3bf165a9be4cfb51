import { Matrix, solve } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { cases } from "../../src/case/built-in.js";
import { distance } from "../../src/grid/interpolate.js";
import { decompose, recompose } from "../../src/hierarchy/index.js";
import { createBackend } from "../../src/index.js";
import { errorOf, forcedReaction } from "../../validate/semilinear/exact.js";
import { gap, largestDifference, run } from "../../validate/semilinear/run.js";
import { column, implicit, ring, sum } from "./dense.js";

// Dispatches count as free, as in support/backends.ts, so that a line of 256 cells takes multilevel cycles.
const cpu = Object.assign(await createBackend("cpu", { threads: 1 }), { dispatchCells: 0 });
const SCHEMES = ["rosenbrock", "explicit", "semi-implicit", "i", "i-prime", "ii", "ii-prime"];

/** The projection on Y, from the library's wavelet-like unknowns. */
async function projection(shape, levels) {
  const options = { shape, basis: "wavelet", levels };
  const isY = (k) => (k % shape[0]) % 2 ** levels === 0 && Math.floor(k / shape[0]) % 2 ** levels === 0;
  const rows = [];
  for (const unit of Matrix.eye(shape[0] * shape[1]).to2DArray()) {
    const large = (await decompose(cpu, unit, options)).map((value, k) => (isY(k) ? value : 0));
    rows.push([...(await recompose(cpu, large, options))]);
  }
  return new Matrix(rows);
}

function laplacian(n) {
  const A = ring(n, [1, -2, 1], (n + 1) ** 2);
  return A.set(0, n - 1, 0).set(n - 1, 0, 0);
}

describe.each([
  { shape: [16, 1], depth: 3, dt: 1e-3 },
  { shape: [16, 1], depth: 1, dt: 0.2 },
  { shape: [8, 4], depth: 2, dt: 1e-3 },
  { shape: [8, 4], depth: 1, dt: 0.2 },
])("Chen and Temam's schemes on $shape inner points at depth $depth, with dt = $dt", ({ shape, depth, dt }) => {
  test.each(["i", "i-prime", "ii", "ii-prime"])("%s takes the step that the paper prints", async (scheme) => {
    const [nx, ny] = shape;
    const base = {
      equation: "reaction-diffusion",
      viscosity: 0.3,
      initial: { u: ny > 1 ? "sin(97*x*y)" : "sin(97*x^2)" },
    };
    const cells = ny > 1 ? [nx + 1, ny + 1] : nx + 1;
    const { history } = await run(cpu, base, {
      grid: { cells },
      time: { scheme, dt, end: dt },
      "unknowns.depth": depth,
    });
    const isInner = (k) =>
      k % (nx + 2) > 0 && k % (nx + 2) <= nx && (ny === 1 || (k > nx + 1 && k < (nx + 2) * (ny + 1)));
    const [u, actual] = history.map((moment) => column(moment.u.values.filter((_, k) => isInner(k))));

    const I = Matrix.eye(nx * ny);
    const P = await projection(shape, depth);
    const Q = sum([1, I], [-1, P]);
    const Lx = Matrix.eye(ny).kroneckerProduct(laplacian(nx)).mul(0.3);
    const Ly = ny > 1 ? laplacian(ny).kroneckerProduct(Matrix.eye(nx)).mul(0.3) : sum([0, I]);
    const L = sum([1, Lx], [1, Ly]);
    const change = sum(
      [dt, L.mmul(u)],
      [
        -dt,
        column(
          P.mmul(u)
            .to1DArray()
            .map((y) => y ** 3 - y),
        ),
      ],
    );
    const factorised = sum([1, I], [-dt, L], [dt * dt, Lx.mmul(Ly)]);
    const expected = {
      i: () => sum([1, u], [1, change]),
      "i-prime": () => solve(sum([1, P], [1, Q.mmul(L)]), P.mmul(sum([1, u], [1, change]))),
      ii: () => sum([1, u], [1, implicit(dt, Ly, implicit(dt, Lx, change))]),
      "ii-prime": () => sum([1, u], [1, solve(sum([1, factorised], [-1, Q]), change)]),
    }[scheme]();
    expect(largestDifference(actual.to1DArray(), expected.to1DArray())).toBeLessThan(1e-8);
    if (scheme === "i-prime") expect(Q.mmul(L).mmul(u).abs().max()).toBeLessThan(1e-6);
  });
});

describe.each([1, 2])("in %iD", (dimensions) => {
  test.each(SCHEMES)("%s converges at second order with dt ~ h², between moving walls", async (scheme) => {
    const { case: base, solution } = forcedReaction(dimensions, 0.7);
    const error = async (cells) =>
      errorOf(
        await run(cpu, base, { "grid.cells": cells, time: { scheme, dt: 1.5 / cells ** 2, end: 0.2 } }),
        solution,
      );
    expect(Math.log2((await error(16)) / (await error(32)))).toBeGreaterThan(1.7);
  });

  test("rosenbrock is of second order in time, between moving walls", async () => {
    const { case: base } = forcedReaction(dimensions, 0.7);
    const [a, b, c] = await Promise.all([0.02, 0.01, 0.005].map((dt) => run(cpu, base, { "time.dt": dt })));
    expect(Math.log2(gap(a, b) / gap(b, c))).toBeGreaterThan(1.8);
  });

  test.each(SCHEMES)("%s finds its own step", async (scheme) => {
    const { case: base, solution } = forcedReaction(dimensions);
    const result = await run(cpu, base, {
      "time.scheme": scheme,
      "grid.cells": dimensions === 1 ? 64 : 24,
      "time.end": 0.2,
    });
    expect(errorOf(result, solution)).toBeLessThan(dimensions === 1 ? 3e-3 : 6e-2);
  });
});

test("a case at rest follows a forcing that starts it", async () => {
  const base = { equation: "reaction-diffusion", parameters: { g: [0] }, grid: { cells: 512 }, time: { end: 2e-3 } };
  const rate = (8 * Math.PI) ** 2;
  const result = await run(cpu, base, { "forcing.u": `${rate} * sin(8*pi*x)` });
  expect(errorOf(result, (x, _, t) => (1 - Math.exp(-rate * t)) * Math.sin(8 * Math.PI * x))).toBeLessThan(3e-4);
});

test("the energy of allen-cahn falls, and is that of the flat state at the start", async () => {
  const { history } = await run(cpu, cases["allen-cahn"], { "grid.cells": [32, 32], "time.end": 4 }, 4);
  const energies = history.map(({ diagnostics }) => diagnostics.energy);
  expect(energies).toEqual(energies.toSorted((a, b) => b - a));
  const flat = { equation: "reaction-diffusion", grid: { cells: 8, periodic: ["x"] }, initial: { u: 1 } };
  expect((await run(cpu, flat)).diagnostics).toEqual({ energy: -1 / 4, mean: 1, rms: 1 });
});

test.each([
  [[64, 64], 4e-3, cases["allen-cahn"].initial.u.replace("0.2", "0.5")],
  [256, 2e-4, "0.5 * sin(pi*x) * sin(23*x)"],
])("multilevel on %j cells does less work, close to the classical run", async (cells, viscosity, u) => {
  const settings = { viscosity, grid: { cells }, "initial.u": u, "time.end": 6 };
  const classical = await run(cpu, cases["allen-cahn"], settings);
  const multilevel = await run(cpu, cases["allen-cahn"], { ...settings, method: "multilevel" });
  const half = Array.isArray(cells) ? cells.map((n) => n / 2) : cells / 2;
  const coarse = await run(cpu, cases["allen-cahn"], { ...settings, "grid.cells": half });
  expect(multilevel.work).toBeLessThan(0.8 * classical.work);
  expect(distance(multilevel.u, classical.u).rms).toBeLessThan(0.5 * distance(coarse.u, classical.u).rms);
});

test("a solution that leaves in finite time is an error", async () => {
  const base = { equation: "reaction-diffusion", viscosity: 0.01, parameters: { g: [0, 0, -1] }, grid: { cells: 16 } };
  await expect(run(cpu, base, { "initial.u": "4 * sin(pi*x)" })).rejects.toThrow(/blew up at t = 0\.25/);
});
