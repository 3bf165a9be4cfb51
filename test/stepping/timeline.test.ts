import fc from "fast-check";
import { expect, test } from "vitest";
import { FUNCTIONS } from "../../src/case/expression/functions.js";
import { parseExpression } from "../../src/case/expression/parse.js";
import { evaluate } from "../../src/case/expression/tree.js";
import { Axis } from "../../src/grid/axis.js";
import { boundsOf } from "../../src/stepping/timeline/bounds.js";
import { Timeline } from "../../src/stepping/timeline/timeline.js";

const parse = (text) => parseExpression("u", text, { coordinates: ["x", "y", "t"], constants: new Map() });
const axis = new Axis({ cells: 64, extent: [0, 1], periodic: false, stretch: 0 });
const timelineOf = (text) =>
  new Timeline([{ key: "u", expression: parse(text) }], { x: axis, y: axis, dimensions: 2 }, 10);
const between = (low, high) => fc.integer({ min: 0, max: 1e6 }).map((k) => low + ((high - low) * k) / 1e6);

const { formula } = fc.letrec((tie) => ({
  formula: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom("t", "x", "(2*t - x)", "0.7", "3"),
    fc
      .tuple(fc.constantFrom(...FUNCTIONS), tie("formula"), tie("formula"))
      .map(([[name, { arity }], ...args]) => `${name}(${args.slice(0, arity)})`),
    fc.tuple(tie("formula"), fc.constantFrom(..."+-*/^"), tie("formula")).map((parts) => `(${parts.join(" ")})`),
    fc
      .tuple(fc.constantFrom("x", "sin(3*t)"), tie("formula"), tie("formula"))
      .map(([a, b, c]) => `(${a} > 0.5 ? ${b} : ${c})`),
  ),
}));

test("the bounds hold for every operator and function", () => {
  const holds = (text, x, t, h) => {
    const expression = parse(text);
    const [before, now, after] = [t - h, t, t + h].map((time) => evaluate(expression, x, 0, time));
    fc.pre(Math.abs(before) + Math.abs(now) + Math.abs(after) < 1e4);
    const { change, bend } = boundsOf(expression, { x: [x, x + h], y: [0, 0], t: [t - 2 * h, t + h] }, h);
    return Math.abs(after - now) <= change + 1e-9 && Math.abs(after - 2 * now + before) <= bend + 1e-9;
  };
  fc.assert(fc.property(formula, between(0.01, 1), between(0.5, 3), between(1e-3, 0.2), holds), {
    seed: 1,
    numRuns: 3000,
  });
});

test("both ends of any pulse are found", () => {
  const isFound = (start, exponent) => {
    const length = 10 ** exponent;
    const timeline = timelineOf(`x < 0.1 && abs(t - ${start + length / 2}) < ${length / 2} ? y : 0`);
    const on = timeline.nextJump(0, 10);
    const off = timeline.nextJump(on.time, 10);
    expect([on.time, off.time]).toEqual([expect.closeTo(start, 13), expect.closeTo(start + length, 13)]);
    expect(timeline.jumpAt(on.time).after).toBeLessThan(off.before);
    expect(timeline.nextJump(off.time, 10)).toBeUndefined();
    expect(timeline.lastJump(10)).toBeCloseTo(off.time, 13);
  };
  fc.assert(fc.property(between(0.01, 8), between(-11, 0), isFound), { seed: 1, numRuns: 50 });
});

test("a fast patch is found wherever it lies", () => {
  const isFound = (x, y) => {
    const timeline = timelineOf(`hypot(x - ${x}, y - ${y}) < 0.01 ? sin(60*t + x) : 0`);
    return timeline.sharpTurn([1, 2], 0.1) !== undefined && timeline.sharpTurn([1, 2], 0.002) === undefined;
  };
  fc.assert(fc.property(between(0.02, 0.98), between(0.02, 0.98), isFound), { seed: 1, numRuns: 50 });
});

test("a comparison that bounds cannot decide still ends its search", () => {
  expect(timelineOf("t*t - 2*t + 1 < -1e-13 || t > 5").nextJump(0, 10).time).toBe(5);
});
