import { describe, expect, test } from "vitest";
import { CpuBackend } from "../../src/backend/cpu.js";
import { cases } from "../../src/case/built-in.js";
import { applySettings } from "../../src/case/override.js";
import { Engine } from "../../src/simulation/simulation.js";
import { changeOptions, defaultOptions } from "../../src/view/render/options.js";
import { Picture } from "../../src/view/render/picture.js";
import { applyStrokes } from "../../src/view/stroke.js";

const start = (name, ...settings) => Engine.create(applySettings(cases[name], settings), new CpuBackend());

async function pictureOf(engine, subject) {
  const picture = new Picture(engine, { scales: "all", levels: 1, range: "auto", ...subject });
  picture.update();
  const [values, range] = await Promise.all([picture.values, picture.range].map((one) => engine.backend.read(one)));
  const { x, y, shape } = picture.layout;
  const errorFrom = (exact) =>
    Math.max(
      ...values.map((value, k) => Math.abs(value - exact(x.points[k % shape[0]], y.points[Math.floor(k / shape[0])]))),
    );
  picture.dispose();
  return { values, range: [...range], errorFrom };
}

describe("a picture", () => {
  const { sin, cos, hypot } = Math;
  test.each([
    ["omega", (x, y) => 2 * sin(x) * sin(y)],
    ["speed", (x, y) => hypot(sin(x) * cos(y), cos(x) * sin(y))],
    ["v", (x, y) => -cos(x) * sin(y)],
    ["p", (x, y) => (cos(2 * x) + cos(2 * y)) / 4],
  ])("of Taylor-Green's %s is the exact field, on both ends of the periodic axes", async (field, exact) => {
    const { errorFrom } = await pictureOf(await start("taylor-green", "grid.cells=[48, 64]"), { field });
    expect(errorFrom(exact)).toBeLessThan(0.01);
  });

  test("of a cavity's pressure has the level that `read` gives it", async () => {
    const engine = await start("cavity-regularised", "grid.cells=32", "reynolds=100");
    await engine.advanceTo(1);
    const [{ values, range }, read] = [await pictureOf(engine, { field: "p" }), await engine.read("p")];
    const middle = [15 * 32 + 15, 15 * 32 + 16, 16 * 32 + 15, 16 * 32 + 16].reduce(
      (sum, k) => sum + read.values[k] / 4,
      0,
    );
    expect(Math.abs(values[16 * 33 + 16] - middle)).toBeLessThan(range[1] / 128);
  });

  test("on a stretched, staggered grid holds a shear flow exactly", async () => {
    const engine = await start("cavity", "grid.cells=16", "grid.stretch=2", "initial.u=y", "boundary.all.u=y");
    expect((await pictureOf(engine, { field: "u" })).errorFrom((_, y) => y)).toBeLessThan(1e-6);
  });

  test("splits a long wave from a short one", async () => {
    const engine = await start("ks-flame", "constants.length=1", "initial.u=sin(2*pi*x) + 0.1 * cos(64*pi*x)");
    const [large, small] = [
      await pictureOf(engine, { field: "u", scales: "large" }),
      await pictureOf(engine, { field: "u", scales: "small" }),
    ];
    expect(large.errorFrom((x) => sin(2 * Math.PI * x))).toBeLessThan(1e-4);
    expect(small.errorFrom((x) => 0.1 * cos(64 * Math.PI * x))).toBeLessThan(1e-4);
    expect(small.range[1]).toBeCloseTo(0.1, 3);
  });

  test("has a range that leaves out a singular corner, is not empty at rest, or is the one given", async () => {
    const engine = await start("cavity", "grid.cells=32");
    const [low, high, least] = (await pictureOf(engine, { field: "omega" })).range;
    expect(low).toBe(-high);
    expect(least).toBeLessThan(3 * low);
    expect((await pictureOf(engine, { field: "v" })).range).toEqual([-1, 1, 0, 0]);
    expect((await pictureOf(engine, { field: "u", range: [2, 3] })).range).toEqual([2, 3, 0, 1]);
  });
});

test.each([
  [{ field: "omgea" }, /no field "omgea". Did you mean "omega"/],
  [{ colourmap: "viridis" }, /unknown option. Did you mean "colormap"/],
  [{ colormap: "jet" }, /colormap: expected one of/],
  [{ range: [1, 1] }, /range: expected .*lower first/],
  [{ zoom: Number.NaN }, /zoom: expected a number/],
])("the options %j are refused", async (changes, message) => {
  const engine = await start("cavity", "grid.cells=8");
  expect(() => changeOptions(engine, defaultOptions(engine), changes)).toThrow(message);
});

test.each([
  ["cavity", ["grid.stretch=1.5"], 0.5, 0.5],
  ["cavity", [], 0.1, 0.85],
  ["turbulence", ["initial.random.speed=1e-9"], 0.01, 0.98],
])("a stir of %s %j at (%f, %f) pushes the flow along, and adds no divergence", async (name, settings, x, y) => {
  const engine = await start(name, "grid.cells=48", ...settings);
  const before = await pictureOf(engine, { field: "v" });
  await applyStrokes(engine, [{ x, y, u: 0.6, v: -0.8 }]);
  const [u, v] = [await engine.read("u"), await engine.read("v")];
  const { x: alongX, y: alongY } = engine.equation.grid;
  const frame = alongX.periodic ? 0 : 1;
  const at = ({ values, shape }, i, j) => values[(j % shape[1]) * shape[0] + (i % shape[0])];
  let largest = 0;
  for (let j = 0; j < 48; j++) {
    for (let i = 0; i < 48; i++) {
      const dudx = (at(u, i + 1, j + frame) - at(u, i, j + frame)) / alongX.widths[i];
      const dvdy = (at(v, i + frame, j + 1) - at(v, i + frame, j)) / alongY.widths[j];
      largest = Math.max(largest, Math.abs(dudx + dvdy));
    }
  }
  expect(largest).toBeLessThan(1e-9);
  expect(before.range[2]).toBeCloseTo(0, 6);
  expect((await pictureOf(engine, { field: "v" })).range[2]).toBeLessThan(-0.55);
  await engine.advanceTo(0.05);
  expect(engine.diagnostics.energy).toBeGreaterThan(1e-3);
});
