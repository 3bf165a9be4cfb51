import { Engine } from "../../../src/simulation/simulation.js";

const rough = { u: "0.3 * sin(9001 * x * (y + 0.3))", v: "0.3 * cos(7001 * y * (x + 0.7))" };
const initial = "sin(8001 * (x + 0.2) * (y + 0.1))";
const heat = (boundary) => ({ diffusivity: 0.5, initial, source: "x", buoyancy: [0.3, 1], boundary });

const CASES = [
  {
    grid: { cells: [10, 8], periodic: ["x"], stretch: [0, 1] },
    scalars: {
      T: heat({ bottom: { value: "1 + t * x" }, top: { flux: "x" } }),
      dye: { initial, buoyancy: [0, 1] },
    },
  },
  { grid: { cells: [7, 9], periodic: ["y"], stretch: [1, 0] }, scalars: { dye: { initial } } },
  {
    grid: { cells: [11, 10], periodic: ["y"] },
    space: { order: 4 },
    bodies: { rod: { shape: "hypot(x - 0.45, y - 0.5) - 0.2" } },
    scalars: { T: heat({ left: { value: "y" }, rod: { value: "x" } }) },
  },
];

/** Only the scalars are stepped: the flow's kernels have their own scenarios. */
export default async function scalarScenario({ backend }) {
  const common = { equation: "navier-stokes", method: "classical", reynolds: 50, initial: rough };
  const step = ({ terms: { scalars } }, dt) => {
    for (const stage of [0, 1, 2]) scalars.stage(stage, 0, dt);
    scalars.finish(dt, dt);
  };
  for (const keys of CASES) {
    const { equation } = await Engine.create({ ...common, ...keys }, backend);
    step(equation, 0.25);
    if (keys !== CASES[0]) continue;
    const coarse = equation.nesting.coarsen();
    for (const { field } of coarse.state) {
      const values = Array.from(field, (_, k) => Math.sin(k * k));
      backend.write(field, values);
    }
    coarse.terms.scalars.computeRate(0);
  }
}
