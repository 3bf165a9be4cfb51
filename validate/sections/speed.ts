import { describeBackend } from "../../src/backend/backend.js";
import { driftingFlows, velocityError } from "../../src/benchmark/exact.js";
import { TYPICAL } from "../../src/benchmark/kernels.js";
import { resized, separation, velocityOf, withRun } from "../../src/benchmark/race.js";
import { type FlowName, type StepResult, StepTrial, timeSteps } from "../../src/benchmark/steps.js";
import { FLOW_NAMES } from "../../src/benchmark/suite.js";
import { type Backend, cases, createSimulation } from "../../src/index.js";
import { withBackends } from "../backends.js";
import { figure, type Report, type Section } from "../report.js";

const [SMALL, LARGEST] = [512, 4096];
/** Samples on the largest grid, and samples on the small one before and after each. */
const [TURNS, BETWEEN] = [3, 5];
const ROUNDING_GRIDS = [128, 256, 512];
const MOST_BYTES = { burgers: 80, "navier-stokes": 128 };

const perCell = ({ step, cells }: StepResult): number => (1e9 * step.median) / cells ** 2;

async function bytesHeld(gpu: Backend, equation: FlowName): Promise<number> {
  const simulation = await createSimulation({ ...cases[TYPICAL[equation]], grid: { cells: LARGEST } }, gpu);
  const bytes = gpu.counters.bytesHeld / LARGEST ** 2;
  simulation.dispose();
  return bytes;
}

/** The two grids take turns, so that a change in the machine's speed touches both alike. */
async function smallAndLarge(gpu: Backend, equation: FlowName): Promise<StepResult[]> {
  const small = await StepTrial.create(gpu, equation, SMALL, (TURNS + 1) * BETWEEN);
  const large = await StepTrial.create(gpu, equation, LARGEST, TURNS);
  await large.warmUp();
  await small.warmUp();
  for (let turn = 0; turn <= TURNS; turn++) {
    for (let k = 0; k < BETWEEN; k++) await small.sample();
    if (turn < TURNS) await large.sample();
  }
  const results = [await small.result(), await large.result()];
  for (const trial of [small, large]) trial.dispose();
  return results;
}

async function targets(report: Report, cpu: Backend, gpu: Backend): Promise<void> {
  const rows: (string | number)[][] = [];
  const aim = (what: string, value: number, most: number): number =>
    rows.push([what, figure(value), most, report.verdict(what, value <= most)]);
  const steps: [Backend, StepResult][] = [];
  const stepAndCopy = await timeSteps(gpu, "burgers", 1024, 7);
  steps.push([gpu, stepAndCopy]);
  aim("A Burgers step at 1024², over one copy of its state", stepAndCopy.step.median / stepAndCopy.copy.median, 25);
  for (const equation of FLOW_NAMES) {
    const [small, large] = await smallAndLarge(gpu, equation);
    steps.push([gpu, small], [gpu, large], [cpu, await timeSteps(cpu, equation, SMALL, 7)]);
    aim(`${equation}: time a cell at 4096², over that at 512²`, perCell(large) / perCell(small), 1.5);
    aim(
      `${TYPICAL[equation]}, multilevel: bytes held a cell at 4096²`,
      await bytesHeld(gpu, equation),
      MOST_BYTES[equation],
    );
  }
  report.heading("Targets");
  report.table(["On the `gpu` backend", "Measured", "At most", ""], rows);
  report.heading("A classical step");
  report.text(
    "Periodic, drifting exact solutions: Cole-Hopf waves, and Taylor-Green vortices. Times are medians, and the grids " +
      "that are compared take turns. The error is the rms distance from the exact solution after the few timed steps. " +
      "It must be under 2% of how far the solution has moved.",
  );
  report.table(
    ["Backend", "Equation", "Grid", "ns a cell", "Dispatches", "Bytes moved a cell", "Bytes held a cell", "Error", ""],
    steps.map(([{ kind }, result]) => {
      const { equation, cells, counts, error, correct } = result;
      const values = [perCell(result), counts.dispatches, counts.bytesMovedPerCell, counts.bytesHeldPerCell, error].map(
        (value) => figure(value),
      );
      return [kind, equation, `${cells}²`, ...values, report.verdict(`${equation} at ${cells}`, correct)];
    }),
  );
}

async function rounding(report: Report, cpu: Backend, gpu: Backend): Promise<void> {
  report.heading("Rounding and truncation");
  report.text(
    "The same solutions at t = 0.1, with dt = h/2. Truncation is the CPU's rms error, and rounding the GPU's distance from " +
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
  title: "Speed, memory and rounding up to 4096²",
  run: (report) =>
    withBackends(async (cpu, gpu) => {
      report.text(`The \`gpu\` backend here is ${describeBackend(gpu)}.`);
      await targets(report, cpu, gpu);
      await rounding(report, cpu, gpu);
    }),
} satisfies Section;
