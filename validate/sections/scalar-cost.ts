import { type Backend, type Case, createSimulation } from "../../src/index.js";
import { createBackend } from "../../src/node/dawn.js";
import { figure, type Section } from "../report.js";

const CELLS = 256;
/** Memory is counted on a larger grid, where the tables along the sides matter less. */
const MEMORY_CELLS = 768;
const [STEPS, ROUNDS] = [20, 7];
const DT = 0.5 / CELLS;

const initial = "sin(pi * x) * y";
const boundary = { left: { value: 1 }, right: { value: 0 } };
const KINDS: readonly (readonly [
  name: string,
  viscosity: number,
  order: 2 | 4,
  scalar: NonNullable<Case["scalars"]>[string],
])[] = [
  ["Dye", 1e-4, 2, { initial }],
  ["Diffusing", 1e-4, 2, { initial, boundary, diffusivity: 1e-4 }],
  ["Diffusing and buoyant", 1e-4, 2, { initial, boundary, diffusivity: 1e-4, buoyancy: [0, 1] }],
  ["The same, implicit", 1e-2, 2, { initial, boundary, diffusivity: 1e-2, buoyancy: [0, 1] }],
  ["Diffusing and buoyant", 1e-4, 4, { initial, boundary, diffusivity: 1e-4, buoyancy: [0, 1] }],
];

/** The least CPU time of some steps of each case. They take turns, so that all meet the same conditions. */
async function times(backend: Backend, inputs: readonly Case[]): Promise<number[]> {
  const runs = [];
  for (const input of inputs) runs.push(await createSimulation(input, backend));
  const least = runs.map(() => Infinity);
  for (let round = 1; round <= ROUNDS; round++) {
    for (const [k, run] of runs.entries()) {
      const before = process.cpuUsage();
      await run.advanceTo(round * STEPS * DT);
      const { user, system } = process.cpuUsage(before);
      least[k] = Math.min(least[k], user + system);
    }
  }
  for (const run of runs) run.dispose();
  return least;
}

/** What a case would hold for each cell in f32. */
async function bytes(backend: Backend, input: Case): Promise<number> {
  const before = backend.counters.bytesHeld;
  const run = await createSimulation({ ...input, grid: { cells: MEMORY_CELLS } }, backend);
  const held = backend.counters.bytesHeld - before;
  run.dispose();
  return (held * 4) / backend.precision / MEMORY_CELLS ** 2;
}

export default {
  title: "The cost of a scalar",
  timed: true,
  async run(report) {
    const cpu = await createBackend("cpu", { threads: 1 });
    report.text(
      `A cavity at ${CELLS}² with one scalar, against the same without, on one thread of the \`cpu\` backend. The time ` +
        `is the least CPU time of ${ROUNDS} rounds of ${STEPS} classical steps. Memory is ` +
        `the values that it holds in addition at ${MEMORY_CELLS}², at 4 bytes each. A flow with a dye ` +
        "has no coarse levels, and so holds less.",
    );
    const rows = [];
    for (const [name, viscosity, order, T] of KINDS) {
      const flow = {
        equation: "navier-stokes",
        viscosity,
        space: { order },
        grid: { cells: CELLS },
        boundary: { top: { u: 1 } },
        time: { dt: DT },
      } as const;
      const pair = (method: string): Case[] => [
        { ...flow, method },
        { ...flow, method, scalars: { T } },
      ];
      const [without, within] = await times(cpu, pair("classical"));
      const memory = [];
      for (const [bare, carrying] of [pair("classical"), pair("multilevel")]) {
        memory.push(figure((await bytes(cpu, carrying)) - (await bytes(cpu, bare))));
      }
      rows.push([name, order, (within / without).toFixed(2), ...memory]);
    }
    report.table(["Scalar", "Order", "Ratio of times", "Bytes a cell, classical", "Bytes a cell, multilevel"], rows);
    cpu.dispose();
  },
} satisfies Section;
