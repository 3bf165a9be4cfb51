// Writes the gallery's pictures: node scripts/run.mjs demo/thumbnails.ts [CASE]...
import { writeFileSync } from "node:fs";
import { encode } from "fast-png";
import { CpuBackend } from "../src/backend/cpu.js";
import { type CaseName, cases } from "../src/case/built-in.js";
import { applySettings } from "../src/case/override.js";
import { resample } from "../src/grid/interpolate.js";
import { Engine } from "../src/simulation/simulation.js";
import { colourScale, colourTable, SHADES } from "../src/view/plot/colours.js";

const [WIDTH, HEIGHT] = [192, 112];

/** Smaller and shorter runs, which look the same at this size. */
const SETTINGS: Record<string, string[]> = {
  "burgers-forced": ["grid.cells=128", "time.end=1"],
  cavity: ["grid.cells=64", "time.end=12"],
  "cavity-regularised": ["grid.cells=96", "time.end=12"],
  "taylor-green": ["grid.cells=32", "time.end=0"],
  "shear-layer": ["grid.cells=128", "time.end=0.9"],
  turbulence: ["grid.cells=192", "time.end=0.8"],
  "allen-cahn": ["grid.cells=[128, 128]", "time.end=10"],
  "ks-2d": ["grid.cells=[96, 96]", "constants.length=64", "time.end=30"],
  "ks-flame": ["grid.cells=128", "constants.length=50", "time.end=100", "time.dt=0.05"],
  "kdv-soliton": ["grid.cells=256", "grid.x=[1.6, 2.6]", "time.dt=0.02"],
  "chafee-infante": ["time.end=0.8"],
  "ks-odd": ["time.end=0.2"],
  step: ["grid.cells=[96, 32]", "grid.x=[0, 4]", "time.end=4"],
};

const spread = (count: number, from: number, length: number): number[] =>
  Array.from({ length: count }, (_, k) => from + (length * (k + 0.5)) / count);

/** Rows from the bottom up: the last state in 2D, and in 1D the states over time. */
async function valuesOf(engine: Engine): Promise<number[]> {
  const { x, y, dimensions } = engine.equation.grid;
  const xs = spread(WIDTH, x.extent[0], x.length);
  const { end } = engine.case.time;
  const values: number[] = [];
  for (const time of dimensions === 1 ? spread(HEIGHT, 0, end) : [end]) {
    await engine.advanceTo(time);
    const field = await engine.read(engine.fields.includes("omega") ? "omega" : "u");
    const rows = resample(field, xs, dimensions === 1 ? field.y : spread(HEIGHT, y.extent[0], y.length));
    // A flame front drifts as a whole, which would hide its shape.
    const drift = engine.case.equation === "kuramoto-sivashinsky" ? engine.diagnostics.mean : 0;
    values.push(...rows.map((value) => value - drift));
  }
  return values;
}

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(cases);
for (const name of names as CaseName[]) {
  const engine = await Engine.create(applySettings(cases[name], SETTINGS[name] ?? []), new CpuBackend());
  const values = await valuesOf(engine);
  const sorted = Float64Array.from(values).sort();
  const cut = Math.floor(sorted.length * (name.startsWith("cavity") ? 0.06 : 0.005));
  const { map, low, high } = colourScale(sorted[cut], sorted[sorted.length - 1 - cut]);
  const shade = (value: number): number => Math.min(SHADES - 1, Math.max(0, (SHADES * (value - low)) / (high - low)));
  const data = Uint8Array.from(values, (_, k) =>
    shade(values[(HEIGHT - 1 - Math.floor(k / WIDTH)) * WIDTH + (k % WIDTH)]),
  );
  const table = colourTable(map);
  const palette = Array.from({ length: SHADES }, (_, k) => [...table.subarray(4 * k, 4 * k + 3)]);
  writeFileSync(`demo/thumbnails/${name}.png`, encode({ width: WIDTH, height: HEIGHT, channels: 1, data, palette }));
  engine.dispose();
}
