import fc from "fast-check";
import { expect, test } from "vitest";
import { parseExpression } from "../../src/case/expression/parse.js";
import { Program } from "../../src/case/expression/program.js";
import { evaluate } from "../../src/case/expression/tree.js";
import { InputError } from "../../src/errors.js";

const scope = {
  coordinates: ["x", "y", "t"],
  constants: new Map([
    ["a", 3],
    ["pi", Math.PI],
  ]),
};
const parse = (text) => parseExpression("forcing.u", text, scope);

test.each([
  ["-x^2", -4],
  ["−2 × π·x² ÷ 8", -Math.PI],
  ["1e−1\u00a0– x⁻¹", -0.4],
  ["(x ≥ 2) + (x ≠ 2)", 1],
  ["(-x)^2", 4],
  ["2^3^2", 512],
  ["2**3**2", 512],
  ["-2**2", -4],
  ["2^-x", 0.25],
  ["a*x^2/4", 3],
  ["1 - x - y", -6],
  ["8 / x / x", 2],
  ["x < y ? t : a", 7],
  ["x > 1 && y > 9 || t == 7", 1],
  ["min(x, y)", 2],
  ["min(y, t, a)", 3],
  ["max(-x, -y)", -2],
  ["hypot(a, 2*x)", 5],
  ["mod(-x, y)", 3],
  ["atan2(x, -x)", 0.75 * Math.PI],
  ["sech(0) + 1e-1 + .5", 1.6],
  ["sin(x)^2 + cos(x)^2", 1],
])("%s is %d", (text, value) => {
  expect(evaluate(parse(text), 2, 5, 7)).toBeCloseTo(value, 14);
});

test.each([
  ["constructor", /"constructor" is unknown/],
  ["constructor(1)", /function "constructor" is unknown/],
  ["__proto__", /unknown/],
  ["x.constructor", /Only numbers, names/],
  ["sin(x)(y)", /product with \*/],
  ["'text'", /Only numbers, names/],
  ["[1]", /Only numbers, names/],
  ["this", /Only numbers, names/],
  ["sine(x)", /Did you mean "sin"/],
  ["sin", /is a function/],
  ["sin(x, y)", /takes 1 argument/],
  ["x y", /operator is missing/],
  ["max(2 x)", /operator is missing/],
  ["x % 2", /write mod/],
  ["0 < x < 1", /do not chain/],
  ["x ^", /exponent/],
  ["(x", /Unclosed/],
  ["", /empty/],
  [`${"(".repeat(500)}x${")".repeat(500)}`, /nested/],
  ["x+".repeat(5000).concat("x"), /chains more than/],
  ["1".repeat(30_000), /20000 characters/],
])("bad expression %# is refused, with its key", (text, cause) => {
  expect(() => parse(text)).toThrow(InputError);
  expect(() => parse(text)).toThrow(new RegExp(`^forcing\\.u: .*${cause.source}`));
});

test("a program gives the values of its expression at every point", () => {
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom("x", "y", "t", "a", "0.5"),
      fc
        .tuple(tie("tree"), fc.constantFrom("+", "-", "*", "/", "<"), tie("tree"))
        .map(([a, op, b]) => `(0 + ((${a}) ${op} (${b})))`),
      fc.tuple(fc.constantFrom("sin", "-", "abs"), tie("tree")).map(([f, a]) => `${f}(${a})`),
      fc.tuple(tie("tree"), tie("tree"), tie("tree")).map(([a, b, c]) => `(${a} > 0 ? ${b} : min(${c}, ${a}))`),
    ),
  }));
  const [x, y] = [Float64Array.of(-1, 0.3, 2), Float64Array.of(0.7, -0.4)];
  const agrees = fc.property(tree, (text) => {
    const expected = [...y].flatMap((b) => [...x].map((a) => evaluate(parse(text), a, b, 1.5)));
    expect([...new Program(parse(text), x, y).values(1.5)]).toEqual(expected);
  });
  fc.assert(agrees, { seed: 1, numRuns: 300 });
});
