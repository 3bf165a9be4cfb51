import { separation, velocityOf } from "../../src/benchmark/race.js";
import { secondsOf, summarise } from "../../src/benchmark/timing.js";
import { type Backend, type Case, type CycleRecord, cases, createSimulation } from "../../src/index.js";
import { lagrangeWeights } from "../../src/math/lagrange.js";
import { createBackend } from "../../src/node/dawn.js";
import { Engine } from "../../src/simulation/simulation.js";
import { figure, type Report, type Section } from "../report.js";

const [TURNS, STEPS, DT] = [7, 32, 2e-4];

const circle = (x: number, y: number, radius: number) => ({ shape: `hypot(x, y) - ${radius}`, position: [x, y] });
const array = Array.from({ length: 256 }, (_, k) => [
  `rod${k}`,
  circle(((k % 16) + 0.5) / 16, ((k >> 4) + 0.5) / 16, 0.02),
]);
const SETS: Record<string, Case["bodies"]> = {
  "One cylinder": { rod: circle(0.3, 0.5, 0.1) },
  "256 cylinders, a third of the box": Object.fromEntries(array),
  "A round vessel and a spinning core, half of the box": {
    vessel: { shape: "0.45 - hypot(x - 0.5, y - 0.5)" },
    core: { ...circle(0.5, 0.5, 0.2), u: "0.5 - y", v: "x - 0.5" },
  },
};

async function costs(report: Report, cpu: Backend): Promise<void> {
  report.heading("The cost of a step");
  report.text(
    "A periodic box of 512² cells, `classical`, on one thread of the CPU, with the forces measured at every cycle. The " +
      "runs with and without bodies take turns; the time is the median of their ratios. Memory is counted as in f32. The " +
      "cost follows the number of points in and beside bodies, so a crowded box pays more.",
  );
  const start = async (bodies: Case["bodies"]) => {
    const before = cpu.counters.bytesHeld;
    const grid = { cells: 512, periodic: ["x" as const, "y" as const] };
    const flow = { viscosity: 1e-3, method: "classical", grid, forcing: { u: 1 }, time: { dt: DT } };
    const run = await createSimulation({ equation: "navier-stokes", ...flow, bodies }, cpu);
    const turn = (): Promise<number> => secondsOf(cpu, () => run.advanceTo(run.time + STEPS * DT));
    await turn();
    return { run, turn, bytes: (cpu.counters.bytesHeld - before) / 2 / 512 ** 2 };
  };
  const empty = await start(undefined);
  const rows: string[][] = [];
  for (const [name, bodies] of Object.entries(SETS)) {
    const { run, turn, bytes } = await start(bodies);
    const ratios = [];
    for (let k = 0; k < TURNS; k++) ratios.push((await turn()) / (await empty.turn()));
    run.dispose();
    const [{ median }, more] = [summarise(ratios), bytes - empty.bytes];
    const [time, memory] = rows.length === 0 ? [1.3, 24] : [2, 32];
    rows.push([
      name,
      report.check(`${name}: time`, median < time, median),
      report.check(`${name}: memory`, more < memory, more),
    ]);
  }
  empty.run.dispose();
  report.table(["Bodies", "Time, over the empty box's", "Bytes a cell more"], rows);
}

/** The rms distance of one run's forces from another's, which are interpolated to its times. */
function forceDistance(own: readonly CycleRecord[], other: readonly CycleRecord[], key: string): number {
  let [sum, k] = [0, 1];
  const later = own.filter(({ time }) => time > other[1].time && time > 0.05 * other[other.length - 1].time);
  for (const { time, diagnostics } of later) {
    while (k < other.length - 2 && other[k + 1].time < time) k++;
    const near = other.slice(k - 1, k + 3);
    const weights = lagrangeWeights(
      near.map((record) => record.time),
      time,
    );
    sum += (diagnostics[key] - near.reduce((value, record, m) => value + weights[m] * record.diagnostics[key], 0)) ** 2;
  }
  return Math.sqrt(sum / later.length);
}

async function race(report: Report, cpu: Backend, cells: number, target?: number): Promise<void> {
  const lap = async (method: string, n: number) => {
    const engine = await Engine.create(
      { ...cases.cylinder, method, grid: { ...cases.cylinder.grid, cells: [22.4 * n, 4 * n].map(Math.round) } },
      cpu,
    );
    const records: CycleRecord[] = [];
    const seconds = await secondsOf(cpu, () =>
      engine.advanceTo(engine.case.time.end, { onCycle: (record) => records.push(record) }),
    );
    const velocity = await velocityOf(engine);
    engine.dispose();
    return { seconds, records, velocity };
  };
  const [coarser, classical, own] = [
    await lap("classical", cells / 2),
    await lap("classical", cells),
    await lap("multilevel", cells),
  ];
  const shares = {
    Velocity: separation(own.velocity, classical.velocity) / separation(coarser.velocity, classical.velocity),
    ...Object.fromEntries(
      Object.entries({ Drag: "cylinder.fx", Lift: "cylinder.fy" }).map(([name, key]) => [
        name,
        forceDistance(own.records, classical.records, key) / forceDistance(coarser.records, classical.records, key),
      ]),
    ),
  };
  const gain = classical.seconds / own.seconds;
  report.text(
    `\`cylinder\` at ${cells} cells a diameter, on one thread. The errors are distances from the classical run, as shares ` +
      "of D, that of a classical run on half as many cells: for the velocity at the end, and the forces over the run.",
  );
  report.table(
    ["classical, s", "multilevel, s", "Speed-up", ...Object.keys(shares)],
    [
      [
        classical.seconds,
        own.seconds,
        report.check(`the speed-up at ${cells}`, gain >= (target ?? 1 / 1.1), `${figure(gain, 2)}×`),
        ...Object.entries(shares).map(([name, share]) =>
          report.check(`${name} at ${cells}`, share <= 0.25, figure(share, 2)),
        ),
      ],
    ],
  );
}

export default {
  title: "The speed of flows with bodies",
  timed: true,
  async run(report) {
    const cpu = await createBackend("cpu", { threads: 1 });
    await costs(report, cpu);
    await report.fullOnly("Multilevel", () => race(report, cpu, 40, 2));
    cpu.dispose();
  },
} satisfies Section;
