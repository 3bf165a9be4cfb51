import { readdirSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ScaleAnalysis } from "../../src/analysis/scales/analyse.js";
import { correlate, summarise } from "../../src/analysis/scales/summary.js";
import { mean, Tiling } from "../../src/analysis/scales/tiling.js";
import { multilevelWork } from "../../src/analysis/scales/work.js";
import { Axis } from "../../src/grid/axis.js";
import { layoutOf } from "../../src/grid/grid.js";
import { cases } from "../../src/index.js";
import { useBackends } from "../support/backends.js";
import { rowsOf, settings, useCli } from "../support/cli.js";

const backends = useBackends();

async function analyse(input, options = {}, kind = "cpu") {
  const analysis = await ScaleAnalysis.create(input, backends[kind], { samples: 2, tiles: [2, 2], ...options });
  await analysis.run();
  analysis.engine.dispose();
  return analysis;
}

test("a constant has the same mean square on every tile, however the tiles cut the points", () => {
  const count = fc.integer({ min: 1, max: 9 });
  const placement = fc.constantFrom("nodes", "centres");
  const property = fc.property(count, count, placement, fc.boolean(), (m, n, along, periodic) => {
    const x = new Axis({ cells: 7, extent: [-1, 2], periodic, stretch: periodic ? 0 : 1 });
    const layout = layoutOf({ dimensions: 2, x, y: x.withCells(4) }, along, "nodes");
    const squares = new Tiling(layout, [m, n]).means([Array(layout.shape[0] * layout.shape[1]).fill(3)]);
    for (const square of squares) expect(square).toBeCloseTo(9, 7);
  });
  fc.assert(property, { seed: 1 });
});

test("a decaying shear wave has the sizes that theory gives, on every level", async () => {
  const [viscosity, k, h] = [0.01, 2 * Math.PI, 1 / 64];
  const grid = { cells: 64, periodic: ["x", "y"] };
  const input = {
    equation: "navier-stokes",
    viscosity,
    grid,
    initial: { u: "sin(2*pi*y)" },
    time: { end: 0.02, dt: 0.005 },
  };
  const { time, levels } = (await analyse(input, { levels: 2 })).samples.at(-1);
  const decay = viscosity * k * k;
  const size = Math.exp(-decay * time) / Math.SQRT2;
  for (const [d, { whole }] of levels.entries()) {
    // z is 1 − cos kh times the wave on every other row, and so half of that in the mean.
    const share = 1 - Math.cos(k * h * 2 ** d);
    const theory = {
      large: size,
      largeVariation: decay * size,
      timeDerivativeLarge: decay * size,
      timeDerivativeLargeVariation: decay ** 2 * size,
      viscousLarge: decay * size,
      small: (share * size) / Math.SQRT2,
      timeDerivative: (decay * share * size) / 2,
    };
    for (const [name, value] of Object.entries(theory))
      expect(Math.abs(whole[name] / value - 1), name).toBeLessThan(0.04);
    for (const name of ["viscous", "nonlinear", "divergence"]) expect(whole[name], name).toBeLessThan(1e-10);
  }
});

test("the terms do not depend on where a periodic domain is cut", async () => {
  const shifted = (x) => ({
    ...cases["shear-layer"],
    grid: { cells: 32, periodic: ["x", "y"], x },
    time: { end: 0.04, dt: 0.01 },
  });
  const [a, b] = [await analyse(shifted([0, 1])), await analyse(shifted([0.25, 1.25]))];
  for (const name of ["nonlinear", "nonlinearVariation", "divergence", "sourceVariation"]) {
    expect(a.samples[1].levels[0].whole[name] / b.samples[1].levels[0].whole[name], name).toBeCloseTo(1, 3);
  }
});

test("the tiles add up to the domain, and find a small vortex", async () => {
  const initial = { u: "exp(-200 * ((x - 0.8)^2 + (y - 0.25)^2))" };
  const input = { equation: "burgers", reynolds: 100, grid: { cells: 48 }, initial, time: { end: 0.05, dt: 0.01 } };
  const analysis = await analyse(input, { tiles: [3, 2] });
  const [{ whole, tiles }] = analysis.samples[1].levels;
  expect(Math.sqrt(mean(tiles.map(({ nonlinear }) => nonlinear ** 2)))).toBeCloseTo(whole.nonlinear, 12);
  const summary = summarise(analysis);
  const [shortest] = summary.tiles.toSorted((a, b) => a.levels[0].freezingSteps - b.levels[0].freezingSteps);
  expect(shortest).toMatchObject({ tile: 3, y: [0, 0.5] });
  expect(summary.tiledWork).toBeLessThan(summary.work / 2);
});

test("both backends find the same", async () => {
  const input = { ...cases["cavity-regularised"], reynolds: 400, grid: { cells: 16 }, time: { end: 0.4, dt: 0.04 } };
  const [cpu, gpu] = [await analyse(input), await analyse(input, {}, "gpu")];
  for (const [name, value] of Object.entries(cpu.samples[1].levels[0].whole)) {
    expect(gpu.samples[1].levels[0].whole[name] / value, name).toBeCloseTo(1, 1);
  }
});

test.each([
  ["odd cells", { ...cases.cavity, grid: { cells: [17, 21], stretch: 1 } }, "multilevel"],
  ["an outflow", { ...cases.step, grid: { ...cases.step.grid, cells: [64, 16] } }, "multilevel"],
  ["a fluid at rest", { ...cases.cavity, boundary: {}, grid: { cells: 16 } }, "multilevel"],
  ["Navier-Stokes on elements", { ...cases.cavity, grid: { cells: 16 }, space: { elements: true } }, "two-level"],
  ["Burgers on elements", { ...cases["burgers-forced"], grid: { cells: 16 }, space: { elements: true } }, "v-cycle"],
])("every figure is finite with %s", async (_, input, scheme) => {
  const analysis = await analyse({ ...input, time: { end: 0.2 } }, { samples: 50 });
  const figures = analysis.samples.flatMap(({ levels }) => levels.flatMap(({ whole, tiles }) => [whole, ...tiles]));
  expect(figures.length).toBeGreaterThan(0);
  expect(figures.flatMap(Object.values).every(Number.isFinite)).toBe(true);
  const summary = summarise(analysis);
  expect(summary.scheme).toBe(scheme);
  for (const work of [summary.work, summary.tiledWork]) expect(work > 0 && work <= 1).toBe(true);
});

test("it stops at time.steady", async () => {
  const input = { ...cases.cavity, reynolds: 10, grid: { cells: 16 }, time: { end: 10, steady: 1e-3 } };
  const { samples, settled } = await analyse(input, { samples: 20 });
  expect(settled).toBe(true);
  expect(samples.at(-1).time).toBeLessThan(4);
});

test("one tile that needs fine steps holds back the domain, but not the other tiles", () => {
  const onFirst = (size) => Float64Array.of(size ** 2, 0, 0, 0);
  const levels = [{ source: onFirst(0), sourceVariation: onFirst(0), unrepresented: onFirst(10) }];
  const estimates = [{ truncation: 1, unsteadiness: 1, drift: [0], unrepresented: [5], stepping: 0 }];
  const costs = { overhead: 1.5, steps: [1, 0.3] };
  const { whole, tiles } = multilevelWork({ levels, estimates, allowed: 1, strides: [4], costs }, 0.01, 4);
  expect([whole, tiles[0]]).toEqual([1, 1]);
  for (const work of tiles.slice(1)) expect(work).toBeLessThan(0.2);
});

test("a power law has a correlation of ±1, and a constant has none", () => {
  const pairs = (law) => [1, 2, 5, 9].map((a) => [a, law(a)]);
  expect(correlate(pairs((a) => 3 * a))).toEqual({
    correlation: expect.closeTo(1),
    correlationScale: expect.closeTo(3),
  });
  expect(correlate(pairs((a) => a ** -2)).correlation).toBeCloseTo(-1);
  expect(correlate(pairs(() => 0)).correlation).toBeNull();
});

describe("hierflow scales", () => {
  const cli = useCli();
  const small = ["--backend", "cpu", ...settings({ "grid.cells": 32, reynolds: 50, "time.end": 0.2 })];

  test("writes its tables, its map and its report", async () => {
    const options = ["--tiles", "3x2", "--levels", "2", "--samples", "4", "--out", "out", "--json"];
    const { folder, ...result } = JSON.parse(await cli.ok("scales", "burgers-forced", ...small, ...options));
    expect(JSON.parse(cli.read(`${folder}/scales.json`))).toEqual(result);
    expect(result).toMatchObject({ version: 1, status: "finished", split: [3, 2] });
    expect(rowsOf(cli.read("out/scales.csv"))).toEqual(result.series);
    expect(["scales", "tiles", "map"].map((name) => rowsOf(cli.read(`out/${name}.csv`)).length)).toEqual([8, 48, 12]);
    expect(cli.read("out/freezing-times.svg").match(/tile \d/g)).toHaveLength(6);
    expect(cli.read("out/report.html")).toContain("Non-linear term");
    expect(cli.read("out/report.html")).not.toContain("NaN");
  });

  test.each([
    [["kdv-soliton"], /2D flows/],
    [["cavity", "--tiles", "0x2"], /as in 4x2/],
    [["cavity", "--set", "grid.cells=16", "--tiles", "9"], /two cells/],
    [["cavity", "--set", "grid.cells=4"], /grid\.cells/],
    [["cavity", "--samples", "many"], /whole number/],
    [["cavity", "--set", "time.end=0"], /time\.end/],
  ])("refuses %j, and writes nothing", async (args, message) => {
    expect(await cli.run("scales", ...args)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
    expect(readdirSync(".")).toEqual([]);
  });

  test("keeps what it found before a blow-up", async () => {
    const unstable = settings({ "grid.cells": 16, "time.dt": 0.01, "time.end": 2, "forcing.u": "t > 0.5 ? 1e4 : 0" });
    const { status } = await cli.run("scales", "burgers-forced", "--backend", "cpu", ...unstable, "--out", "out");
    expect(status).toBe(3);
    expect(JSON.parse(cli.read("out/scales.json")).status).toBe("failed");
  });
});
