import { describeBackend } from "../../src/backend/backend.js";
import { driftingFlows, velocityError } from "../../src/bench/exact.js";
import { TYPICAL } from "../../src/bench/kernels.js";
import { resized, separation, velocityOf, withRun } from "../../src/bench/race.js";
import { type StepResult, timeSteps } from "../../src/bench/steps.js";
import { FLOW_NAMES } from "../../src/bench/suite.js";
import { type Backend, cases, createSimulation } from "../../src/index.js";
import { withBackends } from "../backends.js";
import { figure, type Report, type Section } from "../report.js";

const LARGEST = 4096;
const MOST_BYTES = { burgers: 80, "navier-stokes": 128 };

const perCell = ({ step, cells }: StepResult): number => (1e9 * step.median) / cells ** 2;

async function bytesHeld(gpu: Backend, equation: keyof typeof TYPICAL): Promise<number> {
  const simulation = await createSimulation({ ...cases[TYPICAL[equation]], grid: { cells: LARGEST } }, gpu);
  const bytes = gpu.counters.bytesHeld / LARGEST ** 2;
  simulation.dispose();
  return bytes;
}

async function targets(report: Report, cpu: Backend, gpu: Backend): Promise<void> {
  const rows: (string | number)[][] = [];
  const aim = (what: string, value: number, most: number): number =>
    rows.push([what, figure(value), most, report.verdict(what, value <= most)]);
  const steps: [Backend, StepResult][] = [];
  const time = async (backend: Backend, equation: keyof typeof TYPICAL, cells: number): Promise<StepResult> => {
    const result = await timeSteps(backend, equation, cells, cells < LARGEST ? 3 : 1);
    steps.push([backend, result]);
    return result;
  };
  const { step, copy } = await time(gpu, "burgers", 1024);
  aim("A Burgers step at 1024², over one copy of its state", step.median / copy.median, 25);
  for (const equation of FLOW_NAMES) {
    await time(cpu, equation, 512);
    const [small, large] = [await time(gpu, equation, 512), await time(gpu, equation, LARGEST)];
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
    "The error is the rms distance from the exact solution after the few timed steps. It must be under 2% of how far the solution moved.",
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
    for (const cells of [64, 256]) {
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
    const [coarse, fine] = errors.map(([truncation, rounded]) => Math.log(truncation / rounded));
    const meeting = 256 * 4 ** (fine / (coarse - fine));
    rows.push([equation, errors[0][0], errors[1][0], errors[0][1], errors[1][1], `${Number(meeting.toPrecision(2))}²`]);
  }
  report.table(["Equation", "Truncation, 64²", "256²", "Rounding, 64²", "256²", "They meet near"], rows);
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
