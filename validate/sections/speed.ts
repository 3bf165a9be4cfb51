import { describeBackend } from "../../src/backend/backend.js";
import { driftingFlows, velocityError } from "../../src/benchmark/exact.js";
import { TYPICAL } from "../../src/benchmark/kernels.js";
import { resized, separation, velocityOf, withRun } from "../../src/benchmark/race.js";
import { type FlowName, timeSteps } from "../../src/benchmark/steps.js";
import { FLOW_NAMES } from "../../src/benchmark/suite.js";
import { type Backend, cases, createSimulation } from "../../src/index.js";
import { withBackends } from "../backends.js";
import type { Cell, Report, Section } from "../report.js";

const LARGEST = 4096;
const ROUNDING_GRIDS = [128, 256, 512];
const MOST_BYTES = { burgers: 80, "navier-stokes": 128 };

async function bytesHeld(gpu: Backend, equation: FlowName): Promise<number> {
  const simulation = await createSimulation({ ...cases[TYPICAL[equation]], grid: { cells: LARGEST } }, gpu);
  const bytes = gpu.counters.bytesHeld / LARGEST ** 2;
  simulation.dispose();
  return bytes;
}

async function largest(report: Report, cpu: Backend, gpu: Backend): Promise<void> {
  report.text(
    "Classical steps of the same solutions. The error is the rms distance from the exact solution after a few steps, " +
      "and must be under 2% of how far the solution has moved.",
  );
  const [steps, held] = [[], []] as Cell[][][];
  for (const equation of FLOW_NAMES) {
    for (const backend of [cpu, gpu]) {
      const { counts, error, correct } = await timeSteps(backend, equation, LARGEST, 1);
      const checked = report.check(`${equation} at ${LARGEST} on the ${backend.kind}`, correct, error);
      steps.push([backend.kind, equation, counts.bytesHeldPerCell, checked]);
    }
    const [bytes, most] = [await bytesHeld(gpu, equation), MOST_BYTES[equation]];
    held.push([`\`${TYPICAL[equation]}\``, report.check(`${equation}: at most ${most} bytes`, bytes <= most, bytes)]);
  }
  report.table(["Backend", "Equation", "Bytes held a cell", "Error"], steps);
  report.table(["With `multilevel`, on the `gpu` backend", "Bytes held a cell"], held);
}

async function rounding(report: Report, cpu: Backend, gpu: Backend): Promise<void> {
  report.heading("Rounding and truncation");
  report.text(
    "Periodic, drifting exact solutions: Cole-Hopf waves, and Taylor-Green vortices, at t = 0.1 with dt = h/2. " +
      "Truncation is the CPU's rms error, and rounding the GPU's distance from " +
      "the CPU. The last column extrapolates both, as powers of the grid, to where they meet.",
  );
  const rows = [];
  for (const equation of FLOW_NAMES) {
    const exact = driftingFlows[equation];
    const errors: number[][] = [];
    for (const cells of ROUNDING_GRIDS) {
      const pressure = equation === "burgers" ? undefined : { tolerance: 4e-6 };
      const input = {
        ...resized(exact.case, cells),
        method: "classical",
        time: { end: 0.1, dt: 0.5 / cells },
        pressure,
      };
      const rounded = await withRun(input, gpu, velocityOf);
      errors.push(
        await withRun(input, cpu, async (run) => [
          await velocityError(exact, run),
          separation(rounded, await velocityOf(run)),
        ]),
      );
    }
    const [coarse, , fine] = errors.map(([truncation, rounded]) => Math.log(truncation / rounded));
    const meeting = ROUNDING_GRIDS[2] * 4 ** (fine / (coarse - fine));
    rows.push(
      [equation, "truncation", ...errors.map(([truncation]) => truncation), ""],
      [equation, "rounding", ...errors.map(([, rounded]) => rounded), `${Number(meeting.toPrecision(2))}²`],
    );
  }
  report.table(["Equation", "Error", ...ROUNDING_GRIDS.map((cells) => `${cells}²`), "They meet near"], rows);
}

export default {
  title: "Rounding in f32, and the largest grid",
  run: (report) =>
    withBackends(async (cpu, gpu) => {
      report.text(`The \`gpu\` backend here is ${describeBackend(gpu)}.`);
      await rounding(report, cpu, gpu);
      await report.fullOnly(`A step at ${LARGEST}²`, () => largest(report, cpu, gpu));
    }),
} satisfies Section;
