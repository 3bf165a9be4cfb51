// The pressure solvers and the plane transform, apart from any flow.
import type { Backend } from "../../src/backend/backend.js";
import { Workspace } from "../../src/backend/workspace.js";
import { timeRuns } from "../../src/benchmark/timing.js";
import { Axis } from "../../src/grid/axis.js";
import { PlaneTransform } from "../../src/kernels/fft/plane.js";
import { combine } from "../../src/kernels/pointwise.js";
import { noise } from "../../src/math/random.js";
import { createBackend } from "../../src/node/index.js";
import { createPoissonSolver } from "../../src/poisson/choose.js";
import { DirectSolver } from "../../src/poisson/direct/direct.js";
import { Multigrid } from "../../src/poisson/multigrid/multigrid.js";
import type { CellPlane, PoissonSolver } from "../../src/poisson/solver.js";
import { figure } from "../../validate/report.js";
import type { Part } from "./runs.js";

type Row = readonly [cells: number, kind: "walls" | "periodic" | "stretched"];

const GRIDS: readonly Row[] = [
  [512, "walls"],
  [480, "periodic"],
  [4096, "walls"],
  [224, "walls"],
  [1001, "walls"],
  [96, "stretched"],
  [160, "stretched"],
  [640, "stretched"],
];

function planeOf([cells, kind]: Row): CellPlane {
  const axis = new Axis({
    cells,
    extent: [0, 1],
    periodic: kind === "periodic",
    stretch: kind === "stretched" ? 1.2 : 0,
  });
  return { x: { axis, open: [false, false] }, y: { axis, open: [false, false] } };
}

async function timeOf(backend: Backend, run: () => void, values: number): Promise<string> {
  const { median, spread } = await timeRuns(backend, run, { batchSeconds: 0.03 });
  return `${figure((1e9 * median) / values, 3)} ±${Math.round(100 * spread)}%`;
}

/** A solve may overwrite its right-hand side, so each starts with a copy. */
async function timeSolves(backend: Backend, make: (space: Workspace) => PoissonSolver): Promise<string> {
  const space = new Workspace(backend);
  const solver = make(space);
  const source = space.field(solver.rhs.shape);
  backend.write(source, noise(source.length, 1));
  const copy = combine(space, solver.rhs, { x: source });
  const solve = (): void => {
    copy.run();
    solver.solve(1);
  };
  return timeOf(backend, solve, source.length).finally(() => space.dispose());
}

async function timePlanes(backend: Backend, n: number): Promise<string[]> {
  const space = new Workspace(backend);
  const modes = 2 * Math.floor((n - 1) / 3) + 1;
  const transform = new PlaneTransform(space, { cells: [n, n], modes: [modes, modes], layers: 2 });
  const [values, spectrum] = [space.table(noise(2 * n * n, 1)), space.field(transform.spectrumShape)];
  const forward = await timeOf(backend, transform.forward(values, spectrum).run, values.length);
  const inverse = await timeOf(backend, transform.inverse(spectrum, values).run, values.length);
  space.dispose();
  return [`${n}²`, forward, inverse];
}

export const pressure: Part = {
  title: "The pressure solvers and the FFT",
  async run(report) {
    const backend = await createBackend("cpu", { threads: 1 });
    const solves = [];
    for (const row of GRIDS) {
      const plane = planeOf(row);
      solves.push([
        `${row[0]}², ${row[1]}`,
        await timeSolves(backend, (space) => new DirectSolver(space, plane, "x")),
        await timeSolves(backend, (space) => new Multigrid(space, plane, createPoissonSolver)),
      ]);
    }
    report.text(
      "Nanoseconds a cell on one thread, with a copy of the right-hand side. The stretch is 1.2, both ways. A flow " +
        "takes one or two cycles of multigrid a solve, and each ends on a direct solve of a coarser grid.",
    );
    report.table(["Grid", "A direct solve", "A cycle of multigrid"], solves);
    const planes = [];
    for (const n of [96, 128, 160, 256]) planes.push(await timePlanes(backend, n));
    report.text("Nanoseconds a point for the real transform of a plane, with the modes of the two-thirds rule.");
    report.table(["Points", "Forward", "Inverse"], planes);
    backend.dispose();
  },
};
