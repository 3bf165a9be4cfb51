import { inverse } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { cases } from "../../src/case/built-in.js";
import { SolutionError } from "../../src/errors.js";
import { createBackend } from "../../src/index.js";
import { errorOf, soliton } from "../../validate/semilinear/exact.js";
import { drift, gap, largestDifference, run } from "../../validate/semilinear/run.js";
import { column, implicit, ring, splitOf, sum, transfer } from "./dense.js";

const cpu = await createBackend("cpu", { threads: 1 });
const SOLITON = cases["kdv-soliton"];
/** The soliton of the case on a shorter line, with the same spacing. */
const SHORT = { "grid.x": [0, 2], "grid.cells": 512, "constants.x0": 1 };
/** Waves that steepen and break up, after Zabusky and Kruskal. */
const WAVES = {
  equation: "kdv",
  parameters: { mu: 2e-3, power: 2 },
  grid: { cells: 64, x: [0, 2], periodic: ["x"] },
  initial: { u: "0.3 + cos(pi*x)" },
  time: { end: 0.5, dt: 0.002 },
};

describe("the split schemes take the step that the paper prints", () => {
  const [n, h, k] = [32, 1 / 16, 0.02];
  const L = ring(n, [-1, 2, 0, -2, 1], -2e-3 / (2 * h ** 3));
  const N = (u) => ring(n, [-1, 0, 1], -1 / (6 * h)).mmul(u.clone().pow(3));

  async function stepOf(scheme, unknowns, more) {
    const settings = {
      "grid.cells": n,
      "initial.u": "0.2*cos(pi*x) + exp(-40*(x - 1.85)^2)",
      unknowns: { order: 4, ...unknowns },
    };
    const { history } = await run(cpu, WAVES, { ...settings, time: { scheme, dt: k, end: k, ...more } });
    const u = column(history[0].u.values);
    const details = inverse(transfer(n)).mmul(u).to1DArray();
    const isLarge = (i) =>
      i % 2 === 0 || [-2, 0, 2].some((m) => Math.abs(details[(i + m + n) % n]) >= unknowns.threshold);
    return { u, actual: history[1].u.values, small: history[0].diagnostics.small, isLarge, ...splitOf(L, isLarge) };
  }

  test("cn-yz", async () => {
    const { u, actual, blocks, split, join } = await stepOf("cn-yz", {}, { iterations: 3 });
    const [start, first] = [split(u), split(N(u))];
    let now = start;
    for (let m = 0; m < 3; m++) {
      const latest = split(N(join(...now)));
      now = [0, 1].map((a) => {
        const coupling = blocks[a][1 - a].mmul(sum([1, start[1 - a]], [1, now[1 - a]]));
        const rest = sum([1, blocks[a][a].mmul(start[a])], [1, first[a]], [1, latest[a]], [1, coupling]);
        return implicit(k / 2, blocks[a][a], sum([1, start[a]], [k / 2, rest]));
      });
    }
    expect(largestDifference(actual, join(...now).to1DArray())).toBeLessThan(1e-11);
  });

  test.each([
    ["driscoll", {}],
    ["driscoll-improved", {}],
    ...["driscoll", "driscoll-improved", "rk43-threshold", "rk43-frozen"].map((scheme) => [
      scheme,
      { threshold: 2e-3 },
    ]),
  ])("%s with %j", async (scheme, unknowns) => {
    const { u, actual, small, isLarge, blocks, split, join } = await stepOf(scheme, unknowns);
    const [y1, z0] = split(u);
    const z1 = scheme === "rk43-threshold" ? sum([0, z0]) : z0;
    const rate = (a, parts) =>
      sum([1, split(N(join(...parts)))[a]], ...parts.map((part, b) => [1, blocks[a][b].mmul(part)]));
    // Each stage's weights: of the explicit terms, of L on the first stage and on the one before, and of L on itself.
    const weights = [
      [1 / 2, 1 / 6, 0, 1 / 3],
      [1 / 2, 1 / 2, -1, 1],
      [1, 0, 2 / 3, 1 / 3],
    ];
    const stages = [[y1, z1]];
    for (const [c, first, last, own] of weights) {
      const before = stages.at(-1);
      const advance = (a, other) => {
        const linear = blocks[a][a].mmul(sum([first, stages[0][a]], [last, before[a]]));
        const rest = sum([1, split(N(join(...before)))[a]], [1, blocks[a][1 - a].mmul(other)]);
        return implicit(own * k, blocks[a][a], sum([1, stages[0][a]], [k, linear], [c * k, rest]));
      };
      const y = advance(0, before[1]);
      const explicit = sum([1, z1], [c * k, rate(1, before)]);
      stages.push([y, { driscoll: explicit, "driscoll-improved": advance(1, y) }[scheme] ?? z1]);
    }
    const end = (a) => sum([1, stages[0][a]], ...stages.map((parts, s) => [[1, 2, 2, 1][s] * (k / 6), rate(a, parts)]));
    const expected = join(end(0), scheme.startsWith("driscoll") ? end(1) : z1);
    expect(largestDifference(actual, expected.to1DArray())).toBeLessThan(1e-11);
    if (unknowns.threshold === undefined) return;
    expect(small).toBe([...Array(n).keys()].filter((i) => !isLarge(i)).length / (n / 2));
    expect([small > 0.2, small < 0.8]).toEqual([true, true]);
  });
});

test.each([2, 4])(
  "at order %i, each scheme keeps the mass, dss the norm alone and dfp the energy alone",
  async (order) => {
    for (const scheme of ["cn", "dss", "dfp", "rk43"]) {
      const result = await run(cpu, WAVES, { "time.scheme": scheme, "space.order": order });
      const kept = ["mass", "norm", "energy"].filter((name) => drift(result, name) < 1e-12);
      expect(kept).toEqual({ dss: ["mass", "norm"], dfp: ["mass", "energy"] }[scheme] ?? ["mass"]);
    }
  },
);

test("the invariants of a cosine are those of their integrals", async () => {
  const { diagnostics } = await run(cpu, WAVES, { "initial.u": "cos(pi*x)", "space.order": 4, "time.end": 0 });
  expect(diagnostics.norm).toBeCloseTo(1, 12);
  expect(diagnostics.energy).toBeCloseTo(3 / 4 - 6 * 2e-3 * Math.PI ** 2, 6);
});

describe.each(["cn", "dss", "dfp", "rk43"])("%s", (scheme) => {
  test.each([2, 4])("carries the soliton at order %i in space", async (order) => {
    const settings = { ...SHORT, "space.order": order, time: { scheme, dt: 5e-4, end: 0.02 } };
    const error = async (cells) => errorOf(await run(cpu, SOLITON, { ...settings, "grid.cells": cells }), soliton(1));
    expect(Math.log2((await error(512)) / (await error(1024)))).toBeCloseTo(order, 0);
  });

  test("has its order in time, with a forcing", async () => {
    const settings = { "forcing.u": "sin(5*t + pi*x)", "grid.cells": 24, "time.scheme": scheme, "time.end": 0.2 };
    const [a, b, c] = await Promise.all(
      [0.01, 0.005, 0.0025].map((dt) => run(cpu, WAVES, { ...settings, "time.dt": dt })),
    );
    expect(Math.log2(gap(a, b) / gap(b, c))).toBeGreaterThan(scheme === "rk43" ? 2.8 : 1.9);
  });
});

test.each(["cn", "dss", "dfp", "rk43", "cn-yz", "driscoll", "driscoll-improved", "rk43-threshold", "rk43-frozen"])(
  "%s finds its own step",
  async (scheme) => {
    const result = await run(cpu, SOLITON, { ...SHORT, time: { scheme, end: 0.05 } });
    expect(errorOf(result, soliton(1))).toBeLessThan(3e-4);
  },
);

test("fewer fixed iterations keep the norm less well", async () => {
  const drifts = [];
  for (const iterations of [2, 4, 10]) {
    drifts.push(drift(await run(cpu, WAVES, { "time.scheme": "dss", "time.iterations": iterations }), "norm"));
  }
  expect([drifts[0] > 100 * drifts[1], drifts[1] > 100 * drifts[2]]).toEqual([true, true]);
});

test.each([0.05, 0.5])("an iteration that does not converge is an error, with dt = %d", async (dt) => {
  const failing = run(cpu, WAVES, { "time.dt": dt, "initial.u": "2 * cos(pi*x)" });
  await expect(failing).rejects.toThrow(SolutionError);
  await expect(failing).rejects.toThrow(/fixed-point iteration did not converge.*shorter time\.dt/);
});

test("thresholding at 1e-7 drops over 90% of the details, and the soliton keeps its speed", async () => {
  const result = await run(cpu, SOLITON, { "time.scheme": "rk43-threshold", "time.end": 0.6 });
  expect(result.diagnostics.small).toBeGreaterThan(0.9);
  expect(errorOf(result, soliton(2))).toBeLessThan(1e-3);
});
