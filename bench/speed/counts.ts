// What carries over to a real GPU: dispatches, bytes moved, and bytes held.
import { countSteps, HARDWARE_STEPS } from "../../src/benchmark/hardware.js";
import * as now from "../../src/node/index.js";
import { against, type Build, type CaseName, type Part } from "./runs.js";

export const counts: Part = {
  title: "A step on a hardware GPU's path",
  async run(report) {
    const gpu = await now.createBackend("gpu");
    const rows = [];
    for (const { what, input, dispatches, bytes } of HARDWARE_STEPS) {
      const used = await countSteps(gpu, input);
      rows.push([
        what,
        against(used.dispatches, { most: dispatches }),
        against(used.bytesMovedPerCell, { most: bytes }),
      ]);
    }
    report.text(
      "Counted at 256², with the kernels that a hardware GPU takes, on whatever adapter there is. Ten steps share one " +
        "cycle's checks and readback. Each value that a kernel reads or writes counts once.",
    );
    report.table(["Step", "Dispatches", "Bytes moved a cell"], rows);
    gpu.dispose();
  },
};

const CELLS = 512;

async function bytesHeld(build: Build, name: CaseName, method: "classical" | "multilevel"): Promise<number> {
  const backend = await build.createBackend("cpu");
  const input = { ...build.cases[name], method, grid: { ...build.cases[name].grid, cells: CELLS } };
  await (await build.createSimulation(input, backend)).advanceTo(1e-3);
  const bytes = backend.counters.bytesHeld / CELLS ** 2;
  backend.dispose();
  return Math.round(10 * bytes) / 10;
}

export const memory: Part = {
  title: "Memory",
  async run(report, release) {
    const rows = [];
    for (const name of ["cavity-regularised", "shear-layer", "burgers-forced"] as const) {
      const row = [`\`${name}\``];
      for (const method of ["classical", "multilevel"] as const) {
        row.push(against(await bytesHeld(now, name, method), { most: await bytesHeld(await release(), name, method) }));
      }
      rows.push(row);
    }
    report.text(`Bytes held a cell at ${CELLS}², in float64; a GPU holds about half.`);
    report.table(["Case", "`classical`", "`multilevel`"], rows);
  },
};
