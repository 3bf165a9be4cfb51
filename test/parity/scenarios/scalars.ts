import { Engine } from "../../../src/simulation/simulation.js";

const rough = { u: "0.3 * sin(9001 * x * (y + 0.3))", v: "0.3 * cos(7001 * y * (x + 0.7))" };
const initial = "sin(8001 * (x + 0.2) * (y + 0.1))";
const heat = (boundary) => ({ diffusivity: 0.5, initial, source: "x", buoyancy: [0.3, 1], boundary });
const rod = { shape: "hypot(x - 0.45, y - 0.5) - 0.2" };

const CASES = [
  {
    grid: { cells: [16, 18], periodic: ["x"], stretch: [0, 1] },
    scalars: { T: heat({ bottom: { value: "1 + t * x" }, top: { flux: "x" } }) },
  },
  {
    grid: { cells: [9, 7], stretch: 1 },
    bodies: { rod },
    scalars: { dye: { initial, buoyancy: [0, 1] }, T: heat({ rod: { value: "x" } }) },
    time: { dt: 0.1 },
  },
  { grid: { cells: [7, 9], periodic: ["x", "y"] }, scalars: { dye: { initial } }, time: { dt: 0.2 } },
  {
    grid: { cells: [9, 7], periodic: ["y"], stretch: [1, 0] },
    space: { order: 4 },
    scalars: { T: heat({ left: { value: "y" } }) },
  },
  { grid: { cells: [6, 7], periodic: ["x"] }, space: { order: 4 }, scalars: { dye: { initial } } },
];

export default async function scalarScenario({ backend }) {
  const common = { equation: "navier-stokes", method: "classical", reynolds: 50, initial: rough, time: { dt: 0.02 } };
  for (const keys of CASES) {
    const engine = await Engine.create({ ...common, ...keys }, backend);
    await engine.advanceTo(engine.case.time.dt);
    if (keys !== CASES[0]) continue;
    const coarse = engine.equation.nesting.coarsen();
    for (const { field } of coarse.state) {
      const values = Array.from(field, (_, k) => Math.sin(k * k));
      backend.write(field, values);
    }
    coarse.nesting.computeRate(0);
  }
}
