import { describe, expect, test } from "vitest";
import { InputError } from "../../src/errors.js";
import { createHierarchy, decompose, levelNorms, pickLevel, recompose, threshold } from "../../src/hierarchy/index.js";
import { noise } from "../../src/math/random.js";
import { distance } from "../banded/systems.js";
import { KINDS, useBackends } from "../support/backends.js";

const backends = useBackends();
const nonzero = (values) => [...values.keys()].filter((index) => values[index] !== 0);

test("the levels share out the points", () => {
  const indices = (shape, level) => [...pickLevel(noise(shape[0] * shape[1], 1), { shape, levels: 2, level }).indices];
  expect([0, 1, 2].map((level) => indices([9, 1], level))).toEqual([
    [0, 4, 8],
    [2, 6],
    [1, 3, 5, 7],
  ]);
  expect(indices([5, 5], 1)).toEqual([2, 10, 12, 14, 22]);
  expect([0, 1, 2].flatMap((level) => indices([9, 5], level)).sort((a, b) => a - b)).toEqual([...Array(45).keys()]);
});

describe.each(KINDS)("on the %s", (kind) => {
  test("thresholding keeps the coarse grid, large details and their neighbours on the same level", async () => {
    const kept = async (shape, large, periodic) => {
      const values = new Float64Array(shape[0] * shape[1]).fill(0.25);
      values[large] = -0.5;
      const options = { shape, levels: 2, periodic };
      const result = await threshold(backends[kind], values, { ...options, epsilon: 0.5 });
      const coarse = pickLevel(values, { ...options, level: 0 }).indices;
      expect(nonzero(result)).toEqual(expect.arrayContaining([...coarse]));
      return nonzero(result).filter((index) => !coarse.includes(index));
    };
    expect(await kept([17, 1], 7)).toEqual([5, 7, 9]);
    expect(await kept([17, 1], 2)).toEqual([2, 6]);
    expect(await kept([16, 1], 2, true)).toEqual([2, 6, 14]);
    expect(await kept([8, 5], 1, ["x"])).toEqual([1, 3, 7, 17, 19, 23]);
  });

  test.each([1, 1e-30, 1e30])("the norms of values of size %d are those of each level's coefficients", async (size) => {
    const options = { shape: [72, 41], levels: 3, periodic: ["x"] };
    const values = noise(72 * 41, 1).map((value) => size * value);
    const norms = await levelNorms(backends[kind], values, options);
    expect(norms).toHaveLength(4);
    for (const [level, { count, rms, max }] of norms.entries()) {
      const own = pickLevel(values, { ...options, level }).values;
      expect(count).toBe(own.length);
      expect(rms / (Math.hypot(...own) / Math.sqrt(count))).toBeCloseTo(1, 5);
      expect(max / Math.max(...own.map(Math.abs))).toBeCloseTo(1, 5);
    }
  });

  test("a field is compressed in place as an array is, with nothing allocated or read", async () => {
    const backend = backends[kind];
    const [values, options] = [noise(17 * 9, 1), { basis: "compact-4", levels: 2 }];
    const field = backend.field([17, 9]);
    const held = backend.counters.bytesHeld;
    const hierarchy = createHierarchy(backend, field, options);
    backend.write(field, values);
    const { allocations, readbacks } = backend.counters;
    hierarchy.decompose();
    hierarchy.threshold(1.5);
    hierarchy.recompose();
    expect(backend.counters).toMatchObject({ allocations, readbacks });
    const all = { ...options, shape: [17, 9] };
    const sparse = await threshold(backend, await decompose(backend, values, all), { ...all, epsilon: 1.5 });
    expect(distance(await backend.read(field), await recompose(backend, sparse, all))).toBeLessThan(1e-5);
    expect(distance(await backend.read(field), values)).toBeGreaterThan(0.1);
    backend.write(field, [0, Number.NaN]);
    await expect(hierarchy.norms()).rejects.toThrow(/level 2 holds values that are not finite/);
    hierarchy.dispose();
    expect(backend.counters.bytesHeld).toBe(held);
    expect(hierarchy.decompose).toThrow(/after dispose/);
  });

  test.each([
    [{ shape: [9, 2] }, /^shape: 2 bounded points along y halve 0 times, and levels is 2; take 5 points/],
    [{ levels: 4 }, /^shape: 9 bounded points along x halve 3 times.* take 17 points/],
    [{ shape: 8 }, /take 5 or 9 points, or fewer levels, or set periodic/],
    [{ periodic: true }, /take 8 or 12 points/],
    [{ shape: [1] }, /^shape:/],
    [{ shape: [3, 3, 1] }, /^shape:/],
    [{ shape: [13] }, /^values: expected 13 values, got 9/],
    [{ levels: -1 }, /^levels:/],
    [{ basis: "constructor" }, /^basis: expected one of incremental, p1/],
    [{ periodic: ["z"] }, /^periodic:/],
    [{ order: 4 }, /^order: no such option/],
  ])("%j is refused", async (change, message) => {
    const error = await decompose(backends[kind], noise(9, 1), { shape: [9], levels: 2, ...change }).catch(
      (thrown) => thrown,
    );
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  });

  test("bad values, thresholds and levels are refused", async () => {
    const options = { shape: [3], levels: 1 };
    await expect(recompose(backends[kind], [0, Number.NaN, 0], options)).rejects.toThrow(/^hierarchical\[1\]/);
    await expect(decompose(backends[kind], [-1e308, 1e308, -1e308], options)).rejects.toThrow(/outside the range/);
    await expect(threshold(backends[kind], [0, 1, 0], options)).rejects.toThrow(/^epsilon:/);
    expect(() => pickLevel([0, 1, 0], { ...options, level: 2 })).toThrow(/^level:/);
  });
});
