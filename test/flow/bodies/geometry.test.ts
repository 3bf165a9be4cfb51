import fc from "fast-check";
import { expect, test } from "vitest";
import { FUNCTIONS } from "../../../src/case/expression/functions.js";
import { parseExpression } from "../../../src/case/expression/parse.js";
import { rangeOf } from "../../../src/case/expression/range.js";
import { evaluate } from "../../../src/case/expression/tree.js";
import { constantsOf, gridOf } from "../../../src/case/resolved.js";
import { readBodies } from "../../../src/flow/bodies/body.js";
import { Geometry } from "../../../src/flow/bodies/geometry.js";
import { inFluid, outlinesOf } from "../../../src/flow/bodies/outline.js";
import { layoutOf } from "../../../src/grid/grid.js";

const between = (min, max) => fc.integer({ min: 0, max: 1e6 }).map((k) => min + ((max - min) * k) / 1e6);

function cutsOf(input) {
  const grid = gridOf(input, 2, constantsOf(input));
  return new Geometry(readBodies(input, grid, constantsOf(input)), grid).cuts(layoutOf(grid, "cells", "cells"));
}

test("the bounds of an expression hold its values", () => {
  const calls = [...FUNCTIONS].map(([name, { arity }]) => (arity === 1 ? `${name}(x * y)` : `${name}(x, y)`));
  const texts = [
    ...calls,
    "x / y",
    "x ^ 2 - y ^ 3",
    "x ^ y",
    "x ^ -1",
    "y - x ^ 0.5",
    "sqrt(x) < y ? 1 : log(y)",
    "x > 0 ? sqrt(x) : y",
    "x < y ? -x : y",
    "x > 0 && !(y > 1)",
  ];
  const point = fc.tuple(between(-4, 4), between(0, 2), between(0, 1));
  for (const text of texts) {
    const expression = parseExpression("shape", text, { coordinates: ["x", "y"], constants: new Map() });
    const holds = ([x, dx, s], [y, dy, t]) => {
      const [least, most] = rangeOf(expression)([x, x + dx], [y, y + dy]);
      const value = evaluate(expression, x + s * dx, y + t * dy, 0);
      expect(value < least - 1e-9 || value > most + 1e-9, text).toBe(false);
    };
    fc.assert(fc.property(point, point, holds), { seed: 1, numRuns: 60 });
  }
});

test("links meet a circle on its surface, wherever it lies on a periodic grid", () => {
  const meets = (x, y) => {
    const bodies = { rod: { shape: "x^2 + y^2 < 1 ? -1 : 1", scale: 0.2, position: [x, y] } };
    const { links, inside } = cutsOf({ grid: { cells: [30, 24], periodic: ["x", "y"] }, bodies });
    const wrap = (d) => d - Math.round(d);
    for (const { at } of links) expect(Math.hypot(wrap(at[0] - x), wrap(at[1] - y))).toBeCloseTo(0.2, 6);
    expect(links.length).toBeGreaterThanOrEqual(2 * (11 + 9));
    expect(Math.abs(inside.filter((part) => part >= 0).length - Math.PI * 0.04 * 720)).toBeLessThan(7);
  };
  fc.assert(fc.property(between(0, 1), between(0, 1), meets), { seed: 2, numRuns: 12 });
});

test("a plate far thinner than a cell cuts the same links as a formula and as a polygon", () => {
  const place = { rotate: 31, position: [0.503, 0.49] };
  const points = [-1, 1, 1, -1].map((side, k) => [0.3 * side, k < 2 ? -1e-6 : 1e-6]);
  const [formula, polygon] = [{ shape: "max(abs(x) - 0.3, abs(y) - 1e-6)" }, { points }].map(
    (keys) => cutsOf({ grid: { cells: 20, stretch: 1 }, bodies: { plate: { ...keys, ...place } } }).links,
  );
  expect(formula.length).toBeGreaterThan(20);
  expect(formula.map(({ point, share }) => [point, share.toFixed(5)])).toEqual(
    polygon.map(({ point, share }) => [point, share.toFixed(5)]),
  );
});

test("an outline follows a formula, on both sides of a periodic edge", () => {
  const bodies = { rod: { shape: "hypot(x, y - 0.5) - 0.2" } };
  const outlines = outlinesOf({ equation: "navier-stokes", grid: { cells: 32, periodic: ["x"] }, bodies });
  expect(outlines.map(({ name, rings }) => [name, rings.length])).toEqual([
    ["rod", 1],
    ["rod", 1],
  ]);
  for (const [k, { rings }] of outlines.entries()) {
    for (const [x, y] of rings[0]) expect(Math.abs(Math.hypot(x - k, y - 0.5) - 0.2)).toBeLessThan(0.003);
  }
});

test("places in a body, or in its image, are told from those in the fluid", () => {
  const input = { grid: { cells: 32, periodic: ["x"] }, bodies: { rod: { shape: "hypot(x, y - 0.5) - 0.2" } } };
  const places = [0.1, 0.3, 0.9].map((x) => ({ x, y: 0.5 }));
  expect(inFluid(input, places)).toEqual([places[1]]);
});
