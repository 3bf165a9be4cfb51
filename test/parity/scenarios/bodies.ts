import { Engine } from "../../../src/simulation/simulation.js";

const rough = { u: "0.3 * sin(9001 * x * (y + 0.3))", v: "0.3 * cos(7001 * y * (x + 0.7))" };
const plate = { shape: "max(abs(x) - 0.2, abs(y) - 0.001)", rotate: 20, position: [0.95, 0.8] };
// Its velocity has sources within it.
const wheel = {
  shape: "hypot(x, y) - 0.23",
  position: [0.41, 0.37],
  u: "(1 + t) * (0.37 - y) * x",
  v: "(x - 0.41) * x",
};

export default async function bodyScenario({ backend }) {
  const common = { equation: "navier-stokes", method: "classical", reynolds: 50, initial: rough, time: { dt: 2e-3 } };
  for (const bodies of [{ plate, wheel }, { rod: { shape: wheel.shape, position: wheel.position } }]) {
    const engine = await Engine.create({ ...common, grid: { cells: [18, 16], periodic: ["x"] }, bodies }, backend);
    await engine.advanceTo(2e-3);
    engine.view("p");
    const coarse = engine.equation.nesting.coarsen();
    for (const { field } of coarse.state)
      backend.write(
        field,
        Array.from(field, (_, k) => Math.sin(k * k)),
      );
    coarse.nesting.computeRate(0);
    for (const absorb of [false, true]) coarse.nesting.constrain(absorb);
    coarse.step(0, 2e-3);
  }
}
