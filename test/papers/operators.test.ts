import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Workspace } from "../../src/backend/workspace.js";
import { noise } from "../../src/math/random.js";
import { apply, invert, RING } from "../../src/papers/semilinear/operators/bind.js";
import { derivativesOf } from "../../src/papers/semilinear/operators/derivatives.js";
import { factorsOf } from "../../src/papers/semilinear/operators/factors.js";
import { composed, explicit, gainOf, mixture } from "../../src/papers/semilinear/operators/taps.js";
import { blockOf } from "../../src/papers/semilinear/split/blocks.js";
import { largestDifference } from "../../validate/semilinear/run.js";
import { useBackends } from "../support/backends.js";

const backends = useBackends();
const KINDS = [
  [2, false],
  [4, false],
  [4, true],
  [6, true],
];

const flame = (order, compact) => {
  const { second, fourth } = derivativesOf(order, compact, 0.4);
  return mixture(-1, fourth, -1, second);
};
const dispersion = () => {
  const { first, second } = derivativesOf(4, false, 0.4);
  return explicit(composed(first.numerator, second.numerator));
};

/** How far the solve is from undoing I − weight L, on noise. */
async function missOf(backend, L, where, n, weight) {
  const space = new Workspace(backend);
  const values = noise(n, n);
  if (where.walls.x) values[0] = values[n - 1] = 0;
  const [x, b] = [space.table(values), space.table(values)];
  apply(space, L, where, x, b, true)(-weight);
  invert(space, L, where, b)(weight);
  const miss = largestDifference(await backend.read(b), values);
  space.dispose();
  return miss;
}

test.each(KINDS)("differences of order %i (compact: %s) have that order", (order, compact) => {
  for (const [k, operator] of Object.values(derivativesOf(order, compact, 1)).entries()) {
    const error = (angle) => Math.abs(gainOf(operator, angle) / angle ** (2 ** k) - 1);
    expect(Math.log2(error(0.4) / error(0.2))).toBeCloseTo(order, 0);
  }
});

describe("the implicit solve", () => {
  const weights = fc.double({ min: -9, max: 0, noNaN: true }).map((power) => 10 ** power);
  const sizes = fc.integer({ min: 3, max: 70 });
  const settings = { seed: 8, numRuns: 150 };

  test("inverts every operator and each of its blocks in Y and Z, at any weight and length", async () => {
    const operators = [...KINDS.map((kind) => flame(...kind)), dispersion()];
    const blocks = operators.flatMap((L) => [2, 4, 6, 8].flatMap((order) => [0, 1].map((k) => blockOf(L, order, k))));
    const property = fc.asyncProperty(
      fc.constantFrom(...operators, ...blocks),
      sizes,
      weights,
      async (L, n, weight) => {
        expect(await missOf(backends.cpu, L, RING, n, weight)).toBeLessThan(1e-9);
      },
    );
    await fc.assert(property, settings);
  });

  test("holds between walls", async () => {
    const where = { along: "x", walls: { x: true, y: false } };
    const property = fc.asyncProperty(fc.constantFrom(2, 4), sizes, weights, async (order, n, weight) => {
      expect(await missOf(backends.cpu, flame(order, false), where, n, weight)).toBeLessThan(1e-9);
    });
    await fc.assert(property, settings);
  });

  test("holds in f32 by cyclic reduction, which a hardware GPU takes", async () => {
    const hardware = Object.create(backends.gpu, { adapter: { value: { name: "posing", software: false } } });
    for (const L of [flame(2, false), flame(4, false), dispersion(), blockOf(dispersion(), 6, 0)]) {
      for (const weight of [1e-3, 0.1, 1]) expect(await missOf(hardware, L, RING, 301, weight)).toBeLessThan(1e-3);
    }
  });

  test("finds no factors for an operator that is singular for some wave", () => {
    expect(factorsOf([1, 0, 0, 1, 0, 0, 1])).toBeUndefined();
    expect(factorsOf([1, 0, 0, 3, 0, 0, 1])).toHaveLength(2);
  });
});
