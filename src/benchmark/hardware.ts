// Counts a step as a hardware GPU would take it, on any adapter.
import type { Backend } from "../backend/backend.js";
import { cases } from "../case/built-in.js";
import type { Case } from "../case/schema/index.js";
import { Engine } from "../simulation/simulation.js";
import { countsBetween, type StepCounts } from "./steps.js";

const [CELLS, STEPS] = [256, 10];
const DT = 0.5 / CELLS;

function at(name: keyof typeof cases, reynolds: number): Case {
  return {
    ...cases[name],
    method: "classical",
    reynolds,
    grid: { ...cases[name].grid, cells: CELLS },
    time: { dt: DT },
  };
}

/** Steps, with the dispatches and the bytes a cell that each should keep within. */
export const HARDWARE_STEPS = [
  { what: "Navier-Stokes, walls", input: at("cavity-regularised", 5000), dispatches: 30, bytes: 350 },
  { what: "Navier-Stokes, periodic", input: at("shear-layer", 10_000), dispatches: 30, bytes: 350 },
  {
    what: "Navier-Stokes, walls, implicit diffusion",
    input: at("cavity-regularised", 100),
    dispatches: 30,
    bytes: 450,
  },
  { what: "Burgers, forced", input: at("burgers-forced", 2000), dispatches: 8, bytes: 150 },
];

/** The same device, for which kernels are chosen as for a hardware GPU. */
export function asHardware(backend: Backend): Backend {
  return Object.create(backend, { adapter: { value: { ...backend.adapter, software: false } } });
}

/** The counts of a step, over one cycle after the first step. */
export async function countSteps(gpu: Backend, input: Case): Promise<StepCounts> {
  const engine = await Engine.create(input, asHardware(gpu));
  try {
    await engine.advanceTo(DT);
    const before = { ...gpu.counters };
    await engine.advanceTo((1 + STEPS) * DT);
    return countsBetween(before, gpu.counters, STEPS, CELLS ** 2);
  } finally {
    engine.dispose();
  }
}
