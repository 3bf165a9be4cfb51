// Writes the gallery's pictures: node scripts/run.mjs demo/thumbnails.ts [CASE]...
import { writeFileSync } from "node:fs";
import { createBackend } from "../src/backend/browser.js";
import { type CaseName, cases } from "../src/case/built-in.js";
import { applySettings } from "../src/case/override.js";
import { outlinesOf } from "../src/flow/bodies/outline.js";
import { resample } from "../src/grid/interpolate.js";
import { toPng } from "../src/node/pictures/png.js";
import { Engine } from "../src/simulation/simulation.js";
import { colourScale } from "../src/view/plot/colours.js";
import { centresOf } from "../src/view/plot/lattice.js";
import type { Range } from "../src/view/plot/layout.js";
import { BODY, FIGURE_SHADES, INK, type Mark, type Point } from "../src/view/plot/marks.js";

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
  step: ["grid.cells=[96, 32]", "grid.x=[0, 4]", "time.end=2.5"],
  airfoil: ["grid.cells=[192, 112]", "grid.x=[-0.4, 2.6]", "grid.y=[-1, 0.75]", "time.end=4"],
  dipole: ["grid.cells=128", "grid.x=[-0.4, 1]", "time.end=0.3"],
  kolmogorov: ["grid.cells=96", "time.end=10"],
  convection: ["grid.cells=[64, 32]", "time.end=0.1"],
  "heated-cavity": ["grid.cells=48", "constants.Ra=1e5", "time.end=0.1"],
  cylinder: ["grid.cells=[160, 64]", "grid.x=[0, 1.1]", "time.end=4"],
};
/** Where a window lies in the room that the domain leaves it, from 0 to 1. By default it is at the left, half way up. */
const PLACES: Record<string, Point> = {
  "cavity-regularised": [0, 1],
  cavity: [0, 0.8],
  cylinder: [0.1, 0.5],
  dipole: [1, 0.5],
};

/** The largest part of the domain that has the picture's proportions. In 1D, time runs upwards. */
function windowOf({ equation: { grid }, case: input }: Engine, place: Point = [0, 0.5]): Range[] {
  if (grid.dimensions === 1) return [grid.x.extent, [0, input.time.end]];
  const pixel = Math.min(grid.x.length / WIDTH, grid.y.length / HEIGHT);
  return [grid.x, grid.y].map(({ extent, length }, k) => {
    const size = pixel * (k === 0 ? WIDTH : HEIGHT);
    const start = extent[0] + place[k] * (length - size);
    return [start, start + size];
  });
}

/** Rows from the bottom up: the last state in 2D, and in 1D the states over time. */
async function valuesOf(engine: Engine, [across, up]: Range[]): Promise<number[]> {
  const isLine = engine.equation.grid.dimensions === 1;
  const scalars = Object.keys(engine.case.scalars ?? {});
  const name = [...scalars, "omega"].find((one) => engine.fields.includes(one)) ?? "u";
  const values: number[] = [];
  for (const time of isLine ? centresOf(up, HEIGHT) : [engine.case.time.end]) {
    await engine.advanceTo(time);
    const field = await engine.read(name);
    const rows = resample(field, centresOf(across, WIDTH), isLine ? field.y : centresOf(up, HEIGHT));
    // A flame front drifts as a whole, which would hide its shape.
    const drift = engine.case.equation === "kuramoto-sivashinsky" ? engine.diagnostics.mean : 0;
    values.push(...rows.map((value) => value - drift));
  }
  return values;
}

const backend = await createBackend("cpu");
for (const name of (process.argv.length > 2 ? process.argv.slice(2) : Object.keys(cases)) as CaseName[]) {
  const engine = await Engine.create(applySettings(cases[name], SETTINGS[name] ?? []), backend);
  const [across, up] = windowOf(engine, PLACES[name]);
  const values = await valuesOf(engine, [across, up]);
  const bodies = outlinesOf(engine.case);
  const sorted = Float64Array.from(values).sort();
  const cut = Math.floor(sorted.length * (name.startsWith("cavity") ? 0.12 : bodies.length > 0 ? 0.03 : 0.005));
  const { map, low, high } = colourScale(sorted[cut], sorted[sorted.length - 1 - cut]);
  const shades = Uint8Array.from(values, (_, k) => {
    const value = values[(HEIGHT - 1 - Math.floor(k / WIDTH)) * WIDTH + (k % WIDTH)];
    return Math.min(FIGURE_SHADES - 1, Math.max(0, (FIGURE_SHADES * (value - low)) / (high - low)));
  });
  const scale = WIDTH / (across[1] - across[0]);
  const paths = bodies.flatMap(({ rings }) =>
    rings.map((ring) => ring.map(([x, y]): Point => [scale * (x - across[0]), scale * (up[1] - y)])),
  );
  const marks: Mark[] = [
    { kind: "shading", box: { left: 0, top: 0, width: WIDTH, height: HEIGHT }, shades, map },
    { kind: "shape", paths, colour: BODY },
    { kind: "shape", paths, colour: INK, width: 1 },
  ];
  writeFileSync(`demo/thumbnails/${name}.png`, toPng({ width: WIDTH, height: HEIGHT, description: name, marks }));
  engine.dispose();
}
