import { Engine } from "../../../src/simulation/simulation.js";

// The initial values and forcings are noise at the scale of the grid.
const rough = { u: "0.3 * sin(9001 * x * (y + 0.3))", v: "0.3 * cos(7001 * y * (x + 0.7))" };
const common = { space: { order: "spectral" }, reynolds: 50, initial: rough, time: { dt: 2e-3 } };
const periodic = ["x", "y"];

const scalars = { T: { diffusivity: 0.1, initial: rough.u, source: rough.v, buoyancy: [0.3, 1] } };

const flows = [
  { equation: "navier-stokes", grid: { cells: [30, 20], x: [0, 2], periodic }, forcing: rough, drag: 0.3 },
  { equation: "navier-stokes", method: "classical", grid: { cells: [9, 15], periodic }, scalars },
  {
    equation: "burgers",
    grid: { cells: [15, 9], periodic },
    scalars,
    reynolds: 0.5,
    time: { dt: 2e-3, scheme: "rk3" },
  },
];

export default async function spectralScenario({ backend }) {
  for (const flow of flows) {
    const engine = await Engine.create({ ...common, ...flow }, backend);
    await engine.advanceTo(2e-3);
    for (const name of engine.fields) engine.view(name);
    // Rough flows do not go down by themselves.
    const plan = { length: 2, depth: 2, damping: 9, scales: engine.driver.controller.memory.assessment.scales };
    if (flow.forcing) await engine.driver.method.run(plan, 2e-3, 2e-3);
  }
}
