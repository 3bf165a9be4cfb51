import fc from "fast-check";
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { CpuBackend } from "../../../src/backend/cpu.js";
import { decompose } from "../../../src/hierarchy/index.js";
import { noise } from "../../../src/math/random.js";
import { DifferenceForm } from "../../../src/papers/inertial/differences.js";
import { InertialForm } from "../../../src/papers/inertial/form.js";
import { problemOf } from "../../../src/papers/inertial/problem.js";
import { Sines } from "../../../src/papers/inertial/sines.js";
import { caseOn } from "../../../validate/bifurcation-reference.js";
import { paperForm } from "./paper.js";

const NAMES = ["chafee-infante", "ks-odd"];
const problemOn = (name, cells) => problemOf(caseOn(name, cells), "this test");
const gap = (a, b) => Math.max(...Array.from(a, (value, i) => Math.abs(value - b[i])));
const relativeGap = (a, b) => gap(a, b) / Math.max(...Array.from(b, Math.abs));
const rough = (cells, seed) =>
  noise(cells + 1, seed)
    .fill(0, 0, 1)
    .fill(0, cells);
const samples = (property) =>
  fc.assert(fc.property(fc.constantFrom(...NAMES), fc.integer({ min: 4, max: 16 }), fc.nat(), property), {
    seed: 1,
    numRuns: 16,
  });

test.each([2, 9, 32, 64])("the sine series on %i cells is the plain sum, and has an inverse", (cells) => {
  const [c, u, back] = [noise(cells - 1, 1), noise(cells + 1, 2), noise(cells - 1, 3)];
  const sines = new Sines(cells);
  sines.synthesise(c, u);
  const sums = u.map((_, j) => c.reduce((sum, value, k) => sum + value * Math.sin((Math.PI * j * (k + 1)) / cells), 0));
  expect(gap(u, sums)).toBeLessThan(1e-12);
  sines.analyse(u, back);
  expect(gap(back, c)).toBeLessThan(1e-14);
});

test("the inertial form is (2.10)", () =>
  samples((name, half, seed) => {
    const [cells, theta] = [2 * half, 1 + (seed % 9)];
    const [form, paper] = [new InertialForm(problemOn(name, cells)), paperForm(name, cells, theta)];
    const [given, x, rate, u] = [rough(cells, seed), noise(form.size, 0), noise(form.size, 0), rough(cells, 0)];
    const p = paper.V.transpose().mmul(paper.inner(given));
    form.project(given, x);
    form.solution(x, theta, u);
    expect(relativeGap(u.slice(1, -1), paper.solution(p).to1DArray())).toBeLessThan(1e-10);
    // p = Vᵀu is linear in the unknowns.
    form.rate(x, theta, rate);
    form.solution(rate, 0, u);
    expect(relativeGap(paper.V.transpose().mmul(paper.inner(u)).to1DArray(), paper.rate(p).to1DArray())).toBeLessThan(
      1e-9,
    );
  }));

test("the classical form is (4.3) and (4.8)", () =>
  samples((name, cells, seed) => {
    const [form, paper] = [new DifferenceForm(problemOn(name, cells)), paperForm(name, cells, 7)];
    const [x, rate, u, change] = [noise(form.size, seed), noise(form.size, 0), rough(cells, 0), rough(cells, 0)];
    form.rate(x, 7, rate);
    form.solution(x, 7, u);
    form.solution(rate, 7, change);
    expect(relativeGap(change.slice(1, -1), paper.plainRate(paper.inner(u)).to1DArray())).toBeLessThan(1e-12);
  }));

test("both forms' derivatives are those of their rates", () =>
  samples((name, half, seed) => {
    const problem = problemOn(name, 2 * half);
    for (const form of [new DifferenceForm(problem), new InertialForm(problem)]) {
      const [x, dx, exact, ahead, behind] = [0, 1, 2, 3, 4].map((k) => noise(form.size, seed + k));
      form.differences.force(rough(2 * half, 5));
      form.linearise(x, 5)(dx, 30, exact);
      for (const [step, out] of [
        [1e-6, ahead],
        [-1e-6, behind],
      ]) {
        form.rate(
          x.map((value, i) => value + step * dx[i]),
          5 + 30 * step,
          out,
        );
      }
      expect(
        relativeGap(
          ahead.map((value, i) => (value - behind[i]) / 2e-6),
          exact,
        ),
      ).toBeLessThan(1e-6);
    }
  }));

test("the small scales leave the hierarchy's L²-orthogonal large scales as they are", async () => {
  const [form, given, u, x] = [
    new InertialForm(problemOn("ks-odd", 16)),
    rough(16, 1),
    rough(16, 2),
    new Float64Array(7),
  ];
  form.project(given, x);
  form.solution(x, 30, u);
  const split = (values) => decompose(new CpuBackend(), values, { shape: [17], basis: "orthogonal", levels: 1 });
  const [before, after] = [await split(given), await split(u)];
  const part = (values, parity) => values.filter((_, i) => i % 2 === parity);
  expect(gap(part(after, 0), part(before, 0))).toBeLessThan(1e-14);
  expect(gap(part(after, 1), part(before, 1))).toBeGreaterThan(0.1);
});

describe("the paper's stencils, on an inner row", () => {
  const { V, W, laplacian, h } = paperForm("ks-odd", 24, 0);
  const operators = [Matrix.eye(23), Matrix.mul(laplacian, -(h ** 2)), laplacian.mmul(laplacian).mul(h ** 4)];
  // The blocks of (4.4) and of section 4.2: bases, power of −h²Δ, factor, first offset, weights.
  test.each([
    ["VV", 0, 16, -1, [1, 6, 1]],
    ["WW", 0, 16, -1, [1, 6, 1]],
    ["VW", 0, 1, 0, []],
    ["VV", 1, 8, -1, [-1, 2, -1]],
    ["VW", 1, 16, -1, [1, -1, -1, 1]],
    // The second line of (4.6) starts at −1, which is a misprint.
    ["WV", 1, 16, -2, [1, -1, -1, 1]],
    ["WW", 1, 8, -1, [3, 10, 3]],
    ["VV", 2, 16, -2, [1, -4, 6, -4, 1]],
    ["VW", 2, 4, -1, [1, -1, -1, 1]],
    ["WV", 2, 4, -2, [1, -1, -1, 1]],
    ["WW", 2, 16, -2, [1, 28, 70, 28, 1]],
  ])("%s, power %i", (bases, power, factor, first, weights) => {
    const [left, right] = [...bases].map((letter) => ({ V, W })[letter]);
    const row = left.transpose().mmul(operators[power]).mmul(right).mul(factor).getRow(5);
    expect(
      gap(
        row,
        row.map((_, j) => weights[j - 5 - first] ?? 0),
      ),
    ).toBeLessThan(1e-11);
  });
});

test.each([
  ["4.1", "chafee-infante", 6, (delta) => (2 * (delta - 4)) / (delta - 2)],
  ["4.2", "ks-odd", 12, (delta) => (4 * (delta - 16)) / (delta - 6)],
])("remark %s bounds the condition number of WᵀAW", (_, name, bound, sharper) => {
  for (const cells of [4, 18, 64]) {
    for (const delta of [0, 0.5, 0.999]) {
      const theta = delta * (cells / Math.PI) ** 2;
      const { W, A } = paperForm(name, cells, theta);
      const dense = new EigenvalueDecomposition(W.transpose().mmul(A).mmul(W), { assumeSymmetric: true })
        .realEigenvalues;
      const own = new InertialForm(problemOn(name, cells)).smallScaleEigenvalues(theta).sort();
      expect(relativeGap(own, dense)).toBeLessThan(1e-12);
      expect(own.at(-1) / own[0]).toBeLessThanOrEqual(Math.min(bound, sharper(delta)));
    }
  }
});
