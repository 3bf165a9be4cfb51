import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Workspace } from "../../src/backend/workspace.js";
import { LineSolver } from "../../src/banded/lines.js";
import { noise } from "../../src/math/random.js";
import { KINDS, useBackends } from "../support/backends.js";
import { dominantBands, residual } from "./systems.js";

const backends = useBackends();
const TOLERANCE = { cpu: 1e-13, gpu: 1e-5 };

const FORM = {
  n: fc.constantFrom(1, 2, 3, 4, 5, 6, 7, 31, 64, 65, 66, 67, 129, 257, 1031, 2051),
  lines: fc.constantFrom(1, 2, 5, 17, 67),
  along: fc.constantFrom("x", "y"),
  bands: fc.constantFrom(3, 5),
  periodic: fc.boolean(),
  shared: fc.boolean(),
  count: fc.constantFrom(1, 2),
  add: fc.boolean(),
};

/** Solves rough right-hand sides, and returns the solutions and their largest residual. */
async function solve(backend, { n, lines, count = 1, add = false, matrix, rhs, ...options }) {
  const space = new Workspace(backend);
  const shape = options.along === "x" ? [n, lines] : [lines, n];
  const sides = Array.from({ length: count }, (_, k) => rhs ?? noise(n * lines, 100 + k));
  const fields = sides.map(() => space.field(shape));
  const addTo = add ? sides.map(() => space.field(shape)) : undefined;
  const bands = matrix ?? dominantBands(options.bands, options.shared ? n : n * lines, n);
  const solver = new LineSolver(space, { fields, addTo, ...options });
  solver.factorise(bands.map((band) => band.map((value) => 3 * value)));
  solver.factorise(bands);
  for (const [k, field] of fields.entries()) backend.write(field, sides[k]);
  for (const field of addTo ?? []) backend.write(field, new Float64Array(n * lines).fill(1));
  solver.run();
  const results = await Promise.all((addTo ?? fields).map((field) => backend.read(field)));
  space.dispose();
  const solutions = results.map((values) => values.map((value) => value - Number(add)));
  const at = options.along === "x" ? undefined : (line, i) => i * lines + line;
  const system = { bands, n, lines, periodic: options.periodic, at };
  return { solutions, worst: Math.max(...solutions.map((x, k) => residual(system, x, sides[k]))) };
}

describe.each(KINDS.flatMap((kind) => ["thomas", "cyclic-reduction"].map((algorithm) => [kind, algorithm])))(
  "%s, %s",
  (kind, algorithm) => {
    test("dominant systems of every form are solved", async () => {
      const solved = async (form) => {
        expect((await solve(backends[kind], { ...form, algorithm })).worst).toBeLessThan(TOLERANCE[kind]);
      };
      await fc.assert(fc.asyncProperty(fc.record(FORM), solved), { seed: 1, numRuns: kind === "cpu" ? 300 : 30 });
    });

    test.each(["x", "y"])("along %s, an identity row keeps its zero, and a row (1, −1) copies", async (along) => {
      const n = 131;
      const matrix = [-7.3, 15.6, -7.3].map((value) => new Float64Array(n).fill(value));
      [matrix[1][0], matrix[2][0], matrix[0][n - 1], matrix[1][n - 1]] = [1, 0, -1, 1];
      const rhs = noise(n, 1).fill(0, 0, 1).fill(0, -1);
      const form = { n, lines: 1, along, bands: 3, periodic: false, shared: true, algorithm, matrix, rhs };
      const [x] = (await solve(backends[kind], form)).solutions;
      expect(Math.abs(x[0])).toBe(0);
      expect(Math.abs(x[n - 1] - x[n - 2])).toBeLessThan(TOLERANCE[kind] / 100);
    });
  },
);

test("the CPU pivots, and so solves matrices with zeros on the diagonal", async () => {
  const pivoted = async ({ zeros, ...form }) => {
    // Swapping the rows of a dominant tridiagonal matrix in pairs makes a pentadiagonal one, as well conditioned.
    const rows = form.shared ? form.n : form.n * form.lines;
    const original = dominantBands(3, rows, form.n);
    const matrix = Array.from({ length: 5 }, () => new Float64Array(rows));
    for (let row = 0; row < rows; row++) {
      const i = row % form.n;
      const shift = i % 2 === 1 ? -1 : Number(i + 1 < form.n);
      for (let k = 0; k < 3; k++) matrix[k + 1 + shift][row] = original[k][row + shift];
      if (zeros && shift !== 0) matrix[2][row] = 0;
    }
    expect((await solve(backends.cpu, { ...form, bands: 5, matrix })).worst).toBeLessThan(TOLERANCE.cpu);
  };
  await fc.assert(fc.asyncProperty(fc.record({ ...FORM, zeros: fc.boolean() }), pivoted), { seed: 2, numRuns: 200 });
});
