import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { BASES } from "../../src/hierarchy/bases.js";
import { decompose, pickLevel, recompose } from "../../src/hierarchy/index.js";
import { noise } from "../../src/math/random.js";
import { distance } from "../banded/systems.js";
import { KINDS, useBackends } from "../support/backends.js";

const backends = useBackends();
const NAMES = Object.keys(BASES);
const orderOf = (basis) => Number(basis.split("-")[1] ?? (basis === "wavelet" ? 1 : 2));
const pointsOf = (basis, cells, periodic) => cells + Number(!periodic && basis !== "wavelet");

function sample([nx, ny = 1], f) {
  return Float64Array.from({ length: nx * ny }, (_, k) => f(k % nx, Math.floor(k / nx)));
}

async function largestDetail(values, options, level = options.levels) {
  const { values: details } = pickLevel(await decompose(backends.cpu, values, options), { ...options, level });
  return Math.max(...details.map(Math.abs));
}

describe.each(NAMES)("%s", (basis) => {
  const order = orderOf(basis);

  test.each(KINDS)("S S⁻¹ = I on the %s, and the input is kept", async (kind) => {
    const inverted = async (cells, levels, periodic) => {
      const shape = cells.map((n, axis) => pointsOf(basis, n * 2 ** levels, periodic.includes("xy"[axis])));
      const options = { shape, basis, levels, periodic };
      const values = noise(shape[0] * (shape[1] ?? 1), levels);
      const hierarchical = await decompose(backends[kind], values, options);
      const kept = hierarchical.slice();
      // One-sided weights of high order magnify noise, and rounding with it.
      const rounding = (kind === "cpu" ? 2 ** -52 : 2 ** -23) * Math.max(1, ...hierarchical.map(Math.abs));
      expect(distance(values, await recompose(backends[kind], hierarchical, options))).toBeLessThan(64 * rounding);
      expect(distance(hierarchical, await decompose(backends.cpu, values, options))).toBeLessThan(64 * rounding);
      expect(distance(kept, hierarchical) + distance(values, noise(values.length, levels))).toBe(0);
    };
    const cells = fc.array(fc.constantFrom(1, 2, 3, 5, 11), { minLength: 1, maxLength: 2 });
    const property = fc.asyncProperty(cells, fc.integer({ min: 0, max: 3 }), fc.subarray(["x", "y"]), inverted);
    await fc.assert(property, { seed: 1, numRuns: kind === "cpu" ? 60 : 12 });
  });

  test.each([1, 2])("details vanish below its order, and only there, in %iD", async (dimensions) => {
    const options = { shape: [44, 48].slice(0, dimensions).map((n) => pointsOf(basis, n)), basis, levels: 2 };
    const polynomial = (degree) => sample(options.shape, (i, j) => 1 + ((i - 0.7 * j) / 30 - 0.3) ** degree);
    for (const level of [1, 2]) {
      expect(await largestDetail(polynomial(order - 1), options, level)).toBeLessThan(2e-13);
      expect(await largestDetail(polynomial(order), options, level)).toBeGreaterThan(1e-10);
    }
  });

  test.each([false, true])("details shrink at its order, periodic: %s", async (periodic) => {
    const detail = (cells) => {
      const shape = [cells, cells].map((n) => pointsOf(basis, n, periodic));
      const phase = (i) => Math.cos(2 * Math.PI * (i / cells - 0.1));
      const wave = sample(shape, (i, j) => phase(i) * phase(j));
      return largestDetail(wave, { shape, basis, levels: 1, periodic });
    };
    // Fine enough for the one-sided stencils at walls, and coarse enough for order 10 to stay above rounding.
    const cells = periodic ? 32 : 48;
    expect(Math.abs(Math.log2((await detail(cells)) / (await detail(2 * cells))) - order)).toBeLessThan(0.35);
  });
});

test.each([
  ["wavelet", [24], false],
  ["wavelet", [16, 24], false],
  ["orthogonal", [24], true],
  ["orthogonal", [41], false],
  ["orthogonal", [17, 24], ["y"]],
  ["orthogonal", [17, 25], false],
])("the levels of %s on %j are orthogonal", async (basis, shape, periodic) => {
  const options = { shape, basis, levels: 3, periodic };
  const onWall = (i, n = 1) => n > 1 && n % 2 === 1 && i % (n - 1) === 0;
  const rough = noise(1000, 1);
  const values = sample(shape, (i, j) => (onWall(i, shape[0]) || onWall(j, shape[1]) ? 0 : rough[i + 30 * j]));
  const hierarchical = await decompose(backends.cpu, values, options);
  const parts = [];
  for (let level = 0; level <= 3; level++) {
    const alone = new Float64Array(values.length);
    for (const index of pickLevel(hierarchical, { ...options, level }).indices) alone[index] = hierarchical[index];
    parts.push(await recompose(backends.cpu, alone, options));
  }
  const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
  for (const a of parts) {
    expect(dot(a, a)).toBeGreaterThan(1e-3);
    for (const b of parts) if (a !== b) expect(Math.abs(dot(a, b))).toBeLessThan(1e-13);
  }
});

describe("one level gives the published formulas", () => {
  const u = noise(81, 7);
  const at = (k) => u[(k + 16) % 16];
  const split = (basis, shape, periodic) =>
    decompose(backends.cpu, u.subarray(0, shape[0] * (shape[1] ?? 1)), { shape, basis, levels: 1, periodic });

  test("Calgaro, Chehab et al., (2.16), and one-sided at a wall", async () => {
    const z = await split("interpolating-4", [17]);
    expect(z[4]).toBe(u[4]);
    expect(z[5]).toBeCloseTo(u[5] - (9 * (u[4] + u[6]) - u[2] - u[8]) / 16, 14);
    expect(z[1]).toBeCloseTo(u[1] - (5 * u[0] + 15 * u[2] - 5 * u[4] + u[6]) / 16, 14);
  });

  test("Calgaro, Chehab et al., (2.18)", async () => {
    const z = await split("compact-4", [16], true);
    const f = (k) => at(k) - z[(k + 16) % 16];
    for (let k = 1; k < 16; k += 2)
      expect(f(k) + (f(k - 2) + f(k + 2)) / 6).toBeCloseTo((2 / 3) * (at(k - 1) + at(k + 1)), 14);
  });

  test("Calgaro 1996, (1.4), against the four corners of incremental unknowns", async () => {
    expect((await split("p1", [9, 9]))[12]).toBeCloseTo(u[12] - (u[2] + u[22]) / 2, 14);
    expect((await split("incremental", [9, 9]))[12]).toBeCloseTo(u[12] - (u[2] + u[4] + u[20] + u[22]) / 4, 14);
  });

  test("Chen and Temam, (2.2) and (2.3)", async () => {
    const z = await split("wavelet", [16]);
    expect(distance([(u[2] + u[3]) / 2, (u[2] - u[3]) / 2], z.subarray(2))).toBeLessThan(1e-15);
  });

  test("Bronstering and Chen, (1.1)", async () => {
    const z = await split("orthogonal", [17]);
    for (let k = 1; k < 16; k++) expect(z[k]).toBeCloseTo(((-1) ** k * (u[k - 1] + u[k + 1]) + 2 * u[k]) / 4, 14);
  });
});
