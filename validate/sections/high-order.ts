import { mergeCase } from "../../src/case/override.js";
import { distance } from "../../src/grid/interpolate.js";
import { type Backend, type Case, cases, type FieldData } from "../../src/index.js";
import { Engine } from "../../src/simulation/simulation.js";
import { withBackends } from "../backends.js";
import { errorsOf, knownFlows } from "../known-flows.js";
import { type Cell, figure, type Report, type Section } from "../report.js";
import { settle, settleThrough } from "../steady.js";

type Table = Record<string, unknown>;

const SPECTRAL = { space: { order: "spectral" } };
const changed = (input: Case, ...changes: Table[]): Case =>
  changes.reduce<Table>((merged, more) => mergeCase(merged, more), input) as Case;

/** Flows for the spectral method, each with its grids and a finer one that stands for the truth. */
const PERIODIC: Record<string, [Case, number[], number]> = {
  "`shear-layer` at Re 3000": [changed(cases["shear-layer"], { reynolds: 3000 }), [96, 128], 192],
  "`turbulence` at Re 2000, to t = 1": [
    changed(cases.turbulence, { reynolds: 2000, time: { end: 1 } }),
    [96, 128],
    192,
  ],
  "`kolmogorov` at Re 200, to t = 4": [changed(cases.kolmogorov, { reynolds: 200, time: { end: 4 } }), [72, 108], 160],
  "Burgers, with fronts that cross": [
    {
      equation: "burgers",
      viscosity: 0.008,
      grid: { cells: 64, periodic: ["x", "y"] },
      initial: { u: "sin(2*pi*(x + y))", v: "0.4 + cos(2*pi*y)" },
      time: { end: 0.3 },
    },
    [96, 144],
    240,
  ],
};

async function finalOf(input: Case, backend: Backend): Promise<{ u: FieldData; steps: number; work: number }> {
  const engine = await Engine.create(input, backend);
  await engine.advanceTo(engine.case.time.end);
  const result = { u: await engine.read("u"), ...engine.driver.clock };
  engine.dispose();
  return result;
}

async function spectral(report: Report, cpu: Backend): Promise<void> {
  const rows: Cell[][] = [];
  for (const [name, [flow, grids, finest]] of Object.entries(PERIODIC)) {
    const at = (cells: number, more = {}): Case =>
      changed(flow, SPECTRAL, { method: "classical", grid: { cells } }, more);
    const truth = await finalOf(at(finest), cpu);
    for (const cells of grids) {
      const classical = await finalOf(at(cells), cpu);
      const shorter = await finalOf(at(cells, { time: { dt: (flow.time?.end ?? 1) / (2 * classical.steps) } }), cpu);
      const multilevel = await finalOf(at(cells, { method: "multilevel" }), cpu);
      const own = distance(truth.u, shorter.u).rms;
      const [inTime, added] = [shorter, multilevel].map(({ u }) => distance(u, classical.u).rms / own);
      const [what, gain] = [`${name} on ${cells}²`, classical.work / multilevel.work];
      rows.push([
        name,
        cells,
        own,
        report.check(`${what}: the step`, inTime < 1, inTime),
        report.check(`${what}: multilevel`, added < 0.75, added),
        gain,
      ]);
    }
  }
  report.heading("The spectral method");
  report.text(
    "The grid's own error is the rms distance of u from a run on a grid at least 1.4 times as fine. The default step's error, by a " +
      "run with twice the steps, must be under it, and what `multilevel` adds under three quarters of it. Work counts points times steps.",
  );
  report.table(
    ["Flow", "Cells", "Own error", "The step's, over that", "`multilevel`'s, over that", "Times less work"],
    rows,
  );
}

async function cavity(report: Report, cpu: Backend, backend: Backend, cells: number, most: number): Promise<void> {
  const { case: flow, known } = knownFlows["`cavity` on its centrelines, stretch 1.2"]();
  const input = changed(flow, {
    space: { order: 4 },
    method: "classical",
    grid: { cells },
    time: { end: 300, steady: 1e-6, cfl: 1.6 },
  });
  const engine = await settle(
    input,
    backend,
    await settleThrough({ ...input, time: { ...input.time, steady: 1e-5 } }, cpu, [32, 64]),
  );
  const { max } = await errorsOf(engine, known);
  engine.dispose();
  const name = backend.precision === 8 ? "on the CPU" : "in f32";
  report.text(
    `On ${cells}² cells ${name}, the largest difference is ${report.check(`the cavity ${name}`, max < most, figure(max, 2))}; the limit is ${most.toExponential()}.`,
  );
}

/** The top of the parabola through the highest point between two times and its neighbours. */
function peakOf(series: readonly number[][], from: number, to: number): number[] {
  const top = Math.max(...series.map(([time, value]) => (time > from && time < to ? value : 0)));
  const k = series.findIndex(([, value]) => value === top);
  const [[t0, z0], [t1, z1], [t2, z2]] = series.slice(k - 1, k + 2);
  const [before, after] = [(z1 - z0) / (t1 - t0), (z2 - z1) / (t2 - t1)];
  const bend = (after - before) / (t2 - t0);
  const time = (t0 + t1) / 2 - before / (2 * bend);
  return [time, z0 + (time - t0) * (before + bend * (time - t1))];
}

async function dipole(report: Report, cpu: Backend): Promise<void> {
  const engine = await Engine.create(cases.dipole, cpu);
  const series: number[][] = [];
  await engine.advanceTo(0.7, { onCycle: ({ time, diagnostics }) => series.push([time, 4 * diagnostics.enstrophy]) });
  engine.dispose();
  const rows = [
    [0.3711, 933.6],
    [0.6479, 305.2],
  ].map(([at, published], k) => {
    const [time, value] = peakOf(series, at - 0.05, at + 0.04);
    const off = value / published - 1;
    return [
      k + 1,
      value.toFixed(1),
      time.toFixed(4),
      published.toFixed(1),
      at.toFixed(4),
      report.check(`peak ${k + 1}`, Math.abs(off) < 0.005, `${(100 * off).toFixed(2)}%`),
    ];
  });
  report.text(
    "`dipole` as it is built in: the peaks of ½∫ω², against Clercx and Bruneau (2006), whose figures were read from one public copy. The limit is 0.5%.",
  );
  report.table(["Peak", "hierflow", "At t", "Published", "At t", "Difference"], rows);
}

export default {
  title: "Order 4 and the spectral method, against references",
  run: (report) =>
    withBackends(async (cpu, gpu) => {
      await spectral(report, cpu);
      report.heading("The cavity at order 4");
      report.text(
        "`cavity` with `grid.stretch = 1.2`, started from the steady flow on 64² cells on the CPU, against the velocities on its centrelines in Botella and Peyret, Computers & Fluids 27 (1998) 421.",
      );
      await cavity(report, cpu, cpu, 112, 1e-4);
      await report.fullOnly("The same cavity in f32", () => cavity(report, cpu, gpu, 112, 2e-4));
      await report.fullOnly("A dipole that hits a wall", () => dipole(report, cpu));
    }),
} satisfies Section;
