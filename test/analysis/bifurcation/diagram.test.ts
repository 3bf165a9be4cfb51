import { EigenvalueDecomposition } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { Collector } from "../../../src/analysis/bifurcation/collector.js";
import { Explorer } from "../../../src/analysis/bifurcation/explorer.js";
import { bifurcate, diagramCurves } from "../../../src/analysis/bifurcation/index.js";
import { System } from "../../../src/analysis/bifurcation/system.js";
import { cases } from "../../../src/case/built-in.js";
import { applySettings } from "../../../src/case/override.js";
import { InputError } from "../../../src/errors.js";
import { DifferenceForm } from "../../../src/papers/inertial/differences.js";
import { problemOf } from "../../../src/papers/inertial/problem.js";
import {
  COARSE_EXTRA,
  caseOn,
  landmarksOf,
  nearest,
  primaryValue,
  REFERENCE,
} from "../../../validate/bifurcation-reference.js";
import { jacobianOf, paperForm } from "./paper.js";

const computed = new Map();
/** A diagram, computed once. */
function diagramOf(name, cells, method = "classical", ...settings) {
  const key = [name, cells, method, ...settings].join();
  if (!computed.has(key)) computed.set(key, bifurcate(applySettings(caseOn(name, cells, method), settings)));
  return computed.get(key);
}
const reaction = (cells, ...settings) => diagramOf("chafee-infante", cells, "classical", ...settings);
const gap = (a, b) => Math.max(...Array.from(a, (value, i) => Math.abs(value - b[i])));
const thetas = (states) => states.map(({ parameter }) => parameter);
const solutionsAt = ({ branches }, theta) =>
  branches.flatMap(({ solutions }) => solutions).filter(({ parameter }) => parameter === theta);
const repeated = (states) =>
  states.filter((a, k) =>
    states.slice(0, k).some((b) => a.type === b.type && a.parameter - b.parameter < 1e-6 && gap(a.u, b.u) < 1e-6),
  );

test.each([
  ["chafee-infante", 16, "classical"],
  ["chafee-infante", 16, "inertial-form"],
  ["ks-odd", 18, "classical"],
  ["ks-odd", 18, "inertial-form"],
])("the primary values of %s on %i cells, %s, are the discrete Laplacian's", async (name, cells, method) => {
  const primary = thetas((await diagramOf(name, cells, method)).points.filter(({ norm }) => norm === 0));
  expect(
    gap(
      [1, 2, 3, 4].map((k) => primaryValue(name, cells, k)),
      primary,
    ),
  ).toBeLessThan(1e-9);
  expect(primary).toHaveLength(4);
});

test("Chafee-Infante has a pair of branches for each mode, with one more unstable direction each", async () => {
  const diagram = await reaction(16);
  expect(diagram.points).toHaveLength(4);
  expect(solutionsAt(diagram, 20).map(({ unstable }) => unstable)).toEqual([4, 0, 0, 1, 1, 2, 2, 3, 3]);
  // Mirror images are drawn once.
  expect(diagramCurves(diagram).map(({ stable }) => stable)).toEqual([true, true, false, false, false, false]);
  expect(structuredClone(diagram)).toEqual(diagram);
});

describe.each([
  ["fine", 18, "classical"],
  ["inertial", 18, "inertial-form"],
  ["coarse", 9, "classical"],
])("ks-odd, %s", (row, cells, method) => {
  test("has the reference values", async () => {
    const diagram = await diagramOf("ks-odd", cells, method);
    expect(gap(landmarksOf(diagram, REFERENCE[row]), REFERENCE[row])).toBeLessThan(1e-4);
    if (row === "coarse") expect(nearest(diagram, "branch", COARSE_EXTRA)).toBeCloseTo(COARSE_EXTRA, 3);
    expect(diagram.notices).toEqual([]);
  });

  test("has the eigenvalues of the paper's equations at its special points", async () => {
    for (const point of (await diagramOf("ks-odd", cells, method)).points) {
      const paper = paperForm("ks-odd", cells, point.parameter);
      const u = paper.inner(point.u);
      const [rate, at] = method === "classical" ? [paper.plainRate, u] : [paper.rate, paper.V.transpose().mmul(u)];
      expect(rate(at).abs().max()).toBeLessThan(1e-5);
      const { realEigenvalues: real, imaginaryEigenvalues } = new EigenvalueDecomposition(jacobianOf(rate, at));
      const onAxis = imaginaryEigenvalues.filter((_, k) => Math.abs(real[k]) < 1e-3).map(Math.abs);
      expect(onAxis).toHaveLength(point.type === "hopf" ? 2 : 1);
      expect(onAxis[0]).toBeCloseTo(point.frequency ?? 0, 2);
      expect(real.filter((value) => value > 1e-3)).toHaveLength(point.unstable);
    }
  });

  test("holds each branch once, and the indices of its solutions sum to 1", async () => {
    const diagram = await diagramOf("ks-odd", cells, method);
    const ends = solutionsAt(diagram, 70);
    expect([...repeated(ends), ...repeated(diagram.points)]).toEqual([]);
    expect(ends.reduce((sum, { unstable }) => sum + (-1) ** unstable, 0)).toBe(1);
    for (const { solutions } of diagram.branches) {
      const unmarked = solutions
        .slice(1)
        .filter((b, k) => !b.type && !solutions[k].type && b.unstable !== solutions[k].unstable);
      expect(unmarked).toEqual([]);
    }
  });
});

test("the form with n = 8 is nearer to N = 17 than the grid with N = 8, at every landmark", async () => {
  const fine = landmarksOf(await diagramOf("ks-odd", 18), REFERENCE.fine);
  const inertial = landmarksOf(await diagramOf("ks-odd", 18, "inertial-form"), REFERENCE.inertial);
  const coarse = landmarksOf(await diagramOf("ks-odd", 9), REFERENCE.coarse);
  for (const [k, value] of fine.entries())
    expect(Math.abs(inertial[k] - value)).toBeLessThan(Math.abs(coarse[k] - value) / 4);
});

test("branches that only pass close by each other are both traced, and not joined", async () => {
  const diagram = await diagramOf("ks-odd", 19);
  expect(solutionsAt(diagram, 70)).toHaveLength(11);
  expect(repeated(solutionsAt(diagram, 70))).toEqual([]);
  expect(diagram.points.filter(({ type, parameter }) => type === "branch" && Math.abs(parameter - 49.4) < 1)).toEqual(
    [],
  );
});

test("rounding makes no fold at the tip of a pitchfork", async () => {
  const { points } = await diagramOf("ks-odd", 21);
  const counts = ["branch", "fold", "hopf"].map((kind) => points.filter(({ type }) => type === kind).length);
  expect(counts).toEqual([15, 8, 7]);
});

test("a narrow range shows the branches that were born before it", async () => {
  const [whole, narrow] = [
    await diagramOf("ks-odd", 9),
    await diagramOf("ks-odd", 9, "classical", "bifurcation.range=[33,33.1]"),
  ];
  const expected = thetas(whole.points).filter((theta) => theta > 33 && theta < 33.1);
  expect(narrow.points).toHaveLength(4);
  expect(gap(thetas(narrow.points), expected)).toBeLessThan(1e-7);
  expect(solutionsAt(narrow, 33.1)).toHaveLength(7);
});

test("on one point, the fold of a quintic is where its discriminant vanishes", async () => {
  // λ = θ (1 + u² − u⁴) turns at u² = 1/2.
  const { points } = await reaction(2, "parameters.g=[0,-1,0,-1,0,1]");
  expect(points.map(({ type }) => type)).toEqual(["fold", "fold", "branch"]);
  expect(points[0].parameter).toBeCloseTo(primaryValue("chafee-infante", 2, 1) / 1.25, 11);
  expect(points[0].u[1] ** 2).toBeCloseTo(0.5, 9);
});

test("a forcing unfolds the pitchfork, and both parts are found", async () => {
  const diagram = await reaction(8, "forcing.u=0.05*sin(x)", "bifurcation.range=[-1,3]");
  expect(diagram.points.map(({ type }) => type)).toEqual(["fold"]);
  expect(
    solutionsAt(diagram, 3)
      .map(({ unstable }) => unstable)
      .sort(),
  ).toEqual([0, 0, 1]);
});

test("an eigenvalue that stays at zero is reported, and makes no special points", async () => {
  // A linear equation has vertical branches.
  const { points, notices } = await reaction(8, "parameters.g=[0,-1]", "bifurcation.branches=2");
  expect(points.map(({ norm }) => norm)).toEqual([0, 0, 0, 0, 0]);
  const causes = [/within rounding of zero/, /passed bifurcation.limit/, /stopped after 2 branches/];
  expect(notices).toEqual(causes.map((cause) => expect.stringMatching(cause)));
});

test("the widest range still parts the first branch points", async () => {
  const { points, notices } = await reaction(5, "bifurcation.range=[0,3800]");
  const primary = [1, 2, 3, 4].map((k) => expect.closeTo(primaryValue("chafee-infante", 5, k), 7));
  expect(thetas(points.filter(({ norm }) => norm === 0))).toEqual(primary);
  expect(notices).toEqual([]);
});

/** The branches of Chafee-Infante up to θ = 3, after a change that no case can make. */
function explore(cells, change) {
  const problem = problemOf(caseOn("chafee-infante", cells), "this test");
  const system = new System(new DifferenceForm({ ...problem, ...change(problem) }), 0, 3);
  const collector = new Collector(system, [0, 3]);
  Array.from(new Explorer(system, collector, { norm: 100, branches: 100 }).run());
  return collector;
}

test("where two eigenvalues vanish together, the mixed branches are found too", () => {
  // Two points with no coupling: each is 0 or ±√(1 − 1/θ).
  const diagram = explore(3, ({ fixed }) => ({ fixed: fixed.map(() => 1) }));
  const signs = solutionsAt(diagram, 3).map(({ u }) =>
    [u[1], u[2]].map((v) => Math.round(v / Math.sqrt(2 / 3))).join(),
  );
  expect(signs.sort()).toEqual([-1, 0, 1].flatMap((a) => [-1, 0, 1].map((b) => `${a},${b}`)).sort());
  expect(diagram.notices).toEqual([expect.stringMatching(/2 eigenvalues vanish together/)]);
});

test("where Newton's method fails, the branch says where, and the others go on", () => {
  const { branches } = explore(2, ({ nonlinear }) => {
    const value = (u, out) => (u[1] < -0.5 ? out.fill(Number.NaN) : nonlinear.value(u, out));
    return { nonlinear: { ...nonlinear, value } };
  });
  expect(branches.map(({ end }) => end)).toEqual(["range", "range", "failed"]);
  // 4/3 of the primary value 8/π².
  expect(branches[2].reason).toMatch(/^Branch 2 stops at θ = 1.08076, .* Newton's method does not converge/);
});

test("it hands over branches as it goes, and can be stopped", async () => {
  const stop = new AbortController();
  const seen = [];
  const onBranch = ({ id }) => seen.push(id) === 2 && stop.abort(new Error("enough"));
  await expect(bifurcate(caseOn("chafee-infante", 8), { signal: stop.signal, onBranch })).rejects.toThrow("enough");
  expect(seen).toEqual([0, 1]);
});

test.each([
  [["method=inertial-form", "grid.cells=9"], /^grid.cells: .* N = 8\. Use 8 or 10 cells/],
  [
    ["method=inertial-form", "grid.cells=8"],
    /^bifurcation.range: on 8 cells WᵀAW is singular at θ = 51.8764, .* use 10 cells/,
  ],
  [["method=multilevel"], /^method: /],
  [["grid.cells=10000000"], /^grid.cells: .* 512 cells at most/],
  [["grid.cells=[8,8]"], /^grid: /],
  [["grid.periodic=[x]"], /^grid.periodic: /],
  [["space.order=4"], /^space.order: /],
  [["parameters.form=flame"], /^parameters.form: /],
  [["parameters.g=[0,1]"], /^parameters.g: /],
  [["boundary.left.u=1"], /^boundary.left: /],
  [["forcing.u=t"], /^forcing.u: /],
  [["bifurcation.range=[3,3]"], /^bifurcation.range: /],
  [["bifurcation.range=[0,1e6]"], /^bifurcation.range: over so wide/],
  [["bifurcation.range=[30,30.000001]"], /^bifurcation.range: .* too narrow/],
  [["viscosity=1e300"], /^case: its rate of change/],
  [["equation=kdv"], /^equation: /],
])("%j is refused", async (settings, message) => {
  const error = await bifurcate(applySettings(cases["ks-odd"], settings)).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});
