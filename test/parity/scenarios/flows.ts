import { Engine } from "../../../src/simulation/simulation.js";

// The initial values and forcings are noise at the scale of the grid.
const rough = { u: "0.3 * sin(9001 * x * (y + 0.3))", v: "0.3 * cos(7001 * y * (x + 0.7))" };
const moving = { u: "sin(3 * t + 9 * y)", v: "cos(5 * t + 7 * x)" };
const common = { reynolds: 50, initial: rough, time: { dt: 2e-3 } };

const flows = [
  { equation: "burgers", grid: { cells: [66, 16], x: [0, 3] }, forcing: rough, boundary: { all: moving } },
  { equation: "burgers", grid: { cells: [16, 18], periodic: ["x", "y"] }, forcing: { v: "sin(900 * x * y + t)" } },
  {
    equation: "navier-stokes",
    grid: { cells: [18, 16], stretch: [0.8, 1.2] },
    forcing: rough,
    boundary: { left: moving, right: { type: "outflow" }, bottom: { type: "slip" }, top: { type: "outflow" } },
  },
  { equation: "navier-stokes", grid: { cells: [22, 18], periodic: ["x", "y"] } },
  { equation: "navier-stokes", method: "classical", grid: { cells: [67, 5], x: [0, 9], periodic: ["x"] } },
  // Diffusion is implicit in the next two.
  {
    equation: "burgers",
    reynolds: 0.5,
    drag: 2,
    grid: { cells: [16, 18] },
    boundary: { all: { type: "outflow" }, left: moving },
  },
  {
    equation: "navier-stokes",
    reynolds: 0.5,
    drag: 2,
    grid: { cells: [16, 18] },
    forcing: { v: rough.v },
    boundary: { left: { p: "1 + y * t" }, right: { type: "pressure" }, bottom: { type: "slip" }, top: moving },
  },
  { equation: "navier-stokes", grid: { cells: 16 }, boundary: { bottom: { p: "x" }, left: { type: "outflow" } } },
  {
    equation: "burgers",
    initial: { u: "0.3 * sin(9001 * x)" },
    grid: { cells: 70, dimensions: 1 },
    boundary: { right: { type: "outflow" } },
  },
];

export default async function flowScenario({ backend }) {
  // At the higher Reynolds number, order 4 damps and fronts are too thin.
  const fourth = [0, 2, 3, 4, 5, 6].map((k) => ({
    ...flows[k],
    ...(k < 5 && { reynolds: 2000 }),
    space: { order: 4 },
  }));
  for (const flow of [...flows, ...fourth]) {
    const engine = await Engine.create({ ...common, ...flow }, backend);
    await engine.advanceTo(4e-3);
    for (const name of engine.fields) engine.view(name);
    // Rough flows do not go down by themselves.
    const plan = { length: 3, depth: 1, steps: [1, 1], analysed: 1, compared: 1, survey: true, probe: true };
    if (engine.method === "multilevel") await engine.driver.method.run(plan, 4e-3, 2e-3);
  }
}
