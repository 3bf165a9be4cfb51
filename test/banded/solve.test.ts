import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { CpuBackend } from "../../src/backend/cpu.js";
import { Workspace } from "../../src/backend/workspace.js";
import { largestOf } from "../../src/banded/arguments.js";
import { factoriseBanded, factoriseLines, solveBanded } from "../../src/banded/index.js";
import { LineSolver } from "../../src/banded/lines.js";
import { InputError, SolutionError } from "../../src/errors.js";
import { noise } from "../../src/math/random.js";
import { KINDS, useBackends } from "../support/backends.js";
import { constantBands, distance, dominantBands, residual } from "./systems.js";

const backends = useBackends();
const TOLERANCE = { cpu: 1e-13, gpu: 1e-5 };

describe.each([
  ["cpu", undefined],
  ["gpu", "thomas"],
  ["gpu", "cyclic-reduction"],
])("%s, algorithm %s", (kind, algorithm) => {
  const solve = (systems) => solveBanded(backends[kind], { ...systems, algorithm });

  async function expectSolved({ n, batch, count, periodic, shared, seed }) {
    const bands = dominantBands(count, shared ? n : n * batch, seed);
    const rhs = noise(n * batch, seed + 1);
    const x = await solve({ bands, rhs, batch, periodic });
    expect(residual({ bands, n, lines: batch, periodic }, x, rhs)).toBeLessThan(TOLERANCE[kind]);
    expect(distance(rhs, noise(n * batch, seed + 1))).toBe(0);
    expect(distance(bands[1], dominantBands(count, bands[1].length, seed)[1])).toBe(0);
  }

  test("dominant systems of awkward lengths are solved, and the inputs kept", async () => {
    const forms = fc.record({
      n: fc.constantFrom(1, 2, 3, 5, 65, 127, 129, 1025, 1983, 1984, 1985, 2049, 8193),
      batch: fc.constantFrom(1, 3),
      count: fc.constantFrom(3, 5),
      periodic: fc.boolean(),
      shared: fc.boolean(),
      seed: fc.nat(1000),
    });
    await fc.assert(fc.asyncProperty(forms, expectSolved), { seed: 3, numRuns: 40 });
  });

  test.each([
    [3, false],
    [5, true],
  ])("300007 unknowns with %i bands are solved", (count, periodic) =>
    expectSolved({ n: 300007, batch: 1, count, periodic, shared: true, seed: 4 }),
  );

  test("Poisson's matrix gives the exact parabola", async () => {
    const n = 200;
    const x = await solve({ bands: constantBands([-1, 2, -1], n), rhs: Array(n).fill(2) });
    const exact = Array.from({ length: n }, (_, i) => (i + 1) * (n - i));
    expect(distance(exact, x) / largestOf(exact)).toBeLessThan(kind === "cpu" ? 1e-12 : 2e-7);
  });

  test.each([64, 257])("the identity plus a large skew matrix is solved on a ring of %i", async (n) => {
    const bands = constantBands([-50, 100, 1, -100, 50], n);
    const rhs = noise(n, 5);
    const x = await solve({ bands, rhs, periodic: true });
    expect(residual({ bands, n, lines: 1, periodic: true }, x, rhs)).toBeLessThan(TOLERANCE[kind]);
  });

  test("rows of any scale are solved", async () => {
    const [bands, rhs] = [dominantBands(3, 9, 1), noise(9, 2)];
    const scale = (values) => values.map((value, i) => value * 10 ** (50 * (i - 4)));
    const x = await solve({ bands: bands.map(scale), rhs: scale(rhs) });
    expect(residual({ bands, n: 9, lines: 1 }, x, rhs)).toBeLessThan(TOLERANCE[kind]);
  });

  test("a singular system is named, even when its right-hand side is in range", async () => {
    const named = async (n, seed, periodic, count) => {
      // Rows that sum to zero make the constants a null vector of system 1.
      const bands = dominantBands(count, 3 * n, seed);
      const reach = (count - 1) / 2;
      for (let i = 0; i < n; i++) {
        const others = bands.filter((_, k) => k !== reach && (periodic || (i + k >= reach && i + k - reach < n)));
        for (const band of others) band[n + i] = -1 - band[n + i] / 2;
        bands[reach][n + i] = -others.reduce((sum, band) => sum + band[n + i], 0);
      }
      const error = await solve({ bands, rhs: new Float64Array(3 * n), batch: 3, periodic }).catch((thrown) => thrown);
      expect(error).toBeInstanceOf(SolutionError);
      expect(error.message).toMatch(/system 1 is singular/);
    };
    const forms = [fc.constantFrom(1, 2, 3, 4, 7, 100), fc.nat(), fc.boolean(), fc.constantFrom(3, 5)];
    await fc.assert(fc.asyncProperty(...forms, named), { seed: 6, numRuns: kind === "cpu" ? 1000 : 100 });
  });

  test("any matrix gets a right answer or an error", async () => {
    let solved = 0;
    const judged = async (n, seed, periodic, count, diagonal) => {
      const bands = Array.from({ length: count }, (_, k) => noise(n, seed + k));
      bands[(count - 1) / 2][0] *= diagonal;
      const rhs = noise(n, seed + 9);
      const x = await solve({ bands, rhs, periodic }).catch((thrown) => thrown);
      if (x instanceof SolutionError) return;
      solved++;
      expect(residual({ bands, n, lines: 1, periodic }, x, rhs) / largestOf(x)).toBeLessThan(TOLERANCE[kind] / 10);
    };
    const forms = [fc.integer({ min: 2, max: 40 }), fc.nat(1e6), fc.boolean(), fc.constantFrom(3, 5)];
    await fc.assert(fc.asyncProperty(...forms, fc.constantFrom(1, 1e-4, 1e-9, 0), judged), { seed: 7, numRuns: 100 });
    expect(solved).toBeGreaterThanOrEqual(kind === "cpu" ? 100 : 40);
  });

  test("factors serve many solves, which may overlap", async () => {
    const backend = backends[kind];
    const held = backend.counters.bytesHeld;
    const bands = constantBands([-1, 2, -1], 11);
    const factors = await factoriseBanded(backend, { bands, length: 11, batch: 2, algorithm });
    const sides = [1, 2, 3].map((seed) => noise(22, seed));
    for (const [k, x] of (await Promise.all(sides.map(factors.solve))).entries()) {
      expect(residual({ bands, n: 11, lines: 2 }, x, sides[k])).toBeLessThan(TOLERANCE[kind]);
    }
    factors.dispose();
    expect(backend.counters.bytesHeld).toBe(held);
    await expect(factors.solve(sides[0])).rejects.toThrow(/after dispose/);
  });

  test("the lines of a field are solved in place, and a bad one is named", async () => {
    const backend = backends[kind];
    const field = backend.field([6, 9]);
    const [bands, rhs] = [dominantBands(5, 54, 1), noise(54, 2)];
    backend.write(field, rhs);
    const factors = await factoriseLines(backend, field, { bands, along: "y", periodic: true, algorithm });
    for (const band of bands) band[4 * 9 + 2] = 0;
    await expect(factoriseLines(backend, field, { bands, along: "y", algorithm })).rejects.toThrow(/line 4 along y/);
    const { allocations, readbacks } = backend.counters;
    factors.solve();
    expect(backend.counters).toMatchObject({ allocations, readbacks });
    const system = { bands: dominantBands(5, 54, 1), n: 9, lines: 6, periodic: true, at: (line, i) => 6 * i + line };
    expect(residual(system, await backend.read(field), rhs)).toBeLessThan(TOLERANCE[kind]);
  });
});

test("a matrix that needs pivoting is solved on the CPU, and refused on the GPU", async () => {
  const systems = { bands: constantBands([1, 0, 1], 4), rhs: [2, 4, 6, 3] };
  expect([...(await solveBanded(backends.cpu, systems))]).toEqual([1, 2, 3, 4]);
  await expect(solveBanded(backends.gpu, systems)).rejects.toThrow(/system 0 .* needs pivoting/);
});

test("a solution that f32 cannot hold is refused", async () => {
  for (const value of [1e45, 1e-45]) {
    const systems = { bands: constantBands([0, 1, 0], 1), rhs: [1, value], batch: 2 };
    await expect(solveBanded(backends.gpu, systems)).rejects.toThrow(/system 1 .* range of f32/);
  }
});

test("a batch too large for one field is split, and a system too large is refused", async () => {
  const small = new CpuBackend(8 * 14 * 50);
  const [bands, rhs] = [dominantBands(5, 140, 1), noise(140, 2)];
  const x = await solveBanded(small, { bands, rhs, batch: 7, periodic: true });
  expect(residual({ bands, n: 20, lines: 7, periodic: true }, x, rhs)).toBeLessThan(TOLERANCE.cpu);
  await expect(solveBanded(small, { bands, rhs })).rejects.toThrow(/^rhs: the factors of a system of 140/);
  for (const band of bands) band[105] = 0;
  await expect(solveBanded(small, { bands, rhs, batch: 7 })).rejects.toThrow(/system 5 /);
  expect(small.counters.bytesHeld).toBe(0);
});

test("cyclic reduction takes few dispatches, and memory in proportion to a line", async () => {
  for (const [shape, along, dispatches, workgroupBytes = 2 ** 14] of [
    [[1025, 100], "x", 1],
    [[100, 513], "y", 1],
    [[20, 1025], "y", 1, 2 ** 15],
    [[100, 4097], "y", 3],
    [[16, 130003], "y", 5, 2 ** 13],
  ]) {
    const backend = new CpuBackend();
    backend.limits = { ...backend.limits, workgroupBytes };
    const space = new Workspace(backend);
    const [field, n] = [space.field(shape), Math.max(...shape)];
    const options = { along, bands: 3, periodic: true, shared: true, algorithm: "cyclic-reduction" };
    const solver = new LineSolver(space, { ...options, fields: [field] });
    const [bands, rhs] = [constantBands([-1, 2.001, -1], n), noise(field.length, 1)];
    const { allocations, bytesHeld } = backend.counters;
    backend.write(field, rhs);
    solver.factorise(bands);
    solver.run();
    expect(backend.counters).toMatchObject({ allocations, dispatches });
    expect(bytesHeld / 8).toBeLessThan(1.04 * field.length + 5 * n);
    const [lines, x] = [field.length / n, await backend.read(field)];
    const at = along === "y" ? (line, i) => i * lines + line : undefined;
    expect(residual({ bands, n, lines, periodic: true, at }, x, rhs)).toBeLessThan(1e-12);
  }
});

test("a hardware adapter gets cyclic reduction, and a software one Thomas's algorithm", () => {
  const kernels = (software) => {
    const space = new Workspace(Object.assign(new CpuBackend(), { kind: "gpu", adapter: { name: "mock", software } }));
    const bind = vi.spyOn(space, "bind");
    new LineSolver(space, { fields: [space.field([9, 9])], along: "x", bands: 3, periodic: false, shared: true });
    return bind.mock.calls.map(([kernel]) => kernel.name);
  };
  expect([kernels(false), kernels(true)]).toEqual([["cyclic reduction"], ["sweep"]]);
});

test("shared and own bands mix, and entries outside the matrix are ignored", async () => {
  const bands = [
    [1e300, 1],
    [2, 2, 3, 3],
    [1, -1e300],
  ];
  expect(
    [...(await solveBanded(backends.gpu, { bands, rhs: [3, 3, 4, 4], batch: 2 }))].map((x) => x.toFixed(5)),
  ).toEqual(Array(4).fill("1.00000"));
});

describe.each(KINDS)("bad input on the %s", (kind) => {
  const bands = constantBands([1, 4, 1], 3);
  test.each([
    [{ bands: bands.slice(1) }, /^bands: expected 3 or 5 bands, got 2/],
    [{ bands: undefined }, /^bands:/],
    [{ bands: [bands[0], [4, 4], bands[2]] }, /^bands\[1\]: expected 3 values/],
    [{ bands: [bands[0], bands[1], [1, Number.NaN, 1]] }, /^bands\[2\]\[1\]: expected a finite number/],
    [{ rhs: [1, 2, Number.POSITIVE_INFINITY] }, /^rhs\[2\]/],
    [{ rhs: [1, "2", 3] }, /^rhs\[1\]/],
    [{ rhs: [] }, /^rhs:/],
    [{ batch: 2 }, /^rhs: .* multiple of batch/],
    [{ batch: 0.5 }, /^batch:/],
    [{ periodic: "yes" }, /^periodic:/],
    [{ algorithm: "lu" }, /^algorithm:/],
    [{ periodc: true }, /^periodc: no such option/],
  ])("%j", async (change, message) => {
    const error = await solveBanded(backends[kind], { bands, rhs: [1, 2, 3], ...change }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  });
});
