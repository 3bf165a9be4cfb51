import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { WasmBackend } from "../../src/backend/wasm/backend.js";
import { Workspace } from "../../src/backend/workspace.js";
import { codeOf } from "../../src/case/expression/code.js";
import { bindProgram } from "../../src/case/expression/kernel.js";
import { parseExpression } from "../../src/case/expression/parse.js";
import { atPoints, Program } from "../../src/case/expression/program.js";
import { evaluate } from "../../src/case/expression/tree.js";
import { noise } from "../../src/math/random.js";

const backend = new WasmBackend({ threads: 1, warn: expect.unreachable });
afterAll(() => backend.dispose());
const parse = (text) => parseExpression("test", text, { coordinates: ["x", "y", "t"], constants: new Map() });

function byForm(text, x, y = [1]) {
  const space = new Workspace(backend);
  const program = new Program(parse(text), Float64Array.from(x), Float64Array.from(y));
  expect(codeOf(program)).toBeDefined();
  const result = space.field([x.length, y.length]);
  bindProgram(space, program, result)(0.5);
  const values = backend.array(result).slice();
  space.dispose();
  return { values, expected: program.values(0.5) };
}

const EDGES = [0, 1e-300, 1e-9, Math.PI / 2, Math.PI, 709.7, 710, 745, 1e4, Infinity, NaN];

test.each(["sin", "cos", "exp", "tanh", "sech"])(
  "the form's %s is good to a few roundings, and at the edges",
  (name) => {
    const x = [1, 30, 700, 1e5].flatMap((scale, k) => [...noise(2000, k + 1)].map((value) => scale * value));
    const { values, expected } = byForm(`${name}(x * y)`, [...x, ...EDGES, ...EDGES.map((value) => -value)]);
    const isWrong = (value, k) =>
      Number.isFinite(value)
        ? !(Math.abs(values[k] - value) <= 1e-15 * Math.abs(value) + 1e-307)
        : !Object.is(value, values[k]);
    expect(expected.findIndex(isWrong)).toBe(-1);
  },
);

const { formula } = fc.letrec((tie) => ({
  formula: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom("x", "y", "t", "2", "0"),
    fc
      .tuple(tie("formula"), fc.constantFrom(..."+ - * / < > <= >= && ||".split(" ")), tie("formula"))
      .map((parts) => `(1 * (${parts.join(" ")}))`),
    fc.tuple(fc.constantFrom("min", "max"), tie("formula"), tie("formula")).map(([f, a, b]) => `${f}(${a}, ${b})`),
    fc.tuple(fc.constantFrom("-", "abs", "sqrt"), tie("formula")).map(([f, a]) => `(${f}(${a}))`),
    fc.tuple(tie("formula"), tie("formula"), tie("formula")).map(([a, b, c]) => `(${a} ? ${b} : ${c})`),
  ),
}));

test("the form, and tables along a line, give the bits of the tree for exact operations", () => {
  const [x, y] = [noise(5, 1), noise(5, 2)];
  const agrees = fc.property(formula, (text) => {
    const { values, expected } = byForm(text, x, y);
    expect([...values]).toEqual([...expected]);
    expect([...atPoints(parse(text), x, y)(0.5)]).toEqual([...x].map((at, k) => evaluate(parse(text), at, y[k], 0.5)));
  });
  fc.assert(agrees, { seed: 1, numRuns: 200 });
});
