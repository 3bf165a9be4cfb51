// node scripts/run.mjs bench/library.ts: times the banded solvers and the transfers, and writes docs/library-speed.md.
import { mkdirSync, writeFileSync } from "node:fs";
import { cpus } from "node:os";
import tridiagonalSolve from "tridiagonal-solve";
import { type Backend, describeBackend } from "../src/backend/backend.js";
import type { Field, Shape } from "../src/backend/kernel.js";
import { runAll, Workspace } from "../src/backend/workspace.js";
import { factoriseBanded, solveBanded } from "../src/banded/index.js";
import { type LineOptions, LineSolver, linesOf } from "../src/banded/lines.js";
import { secondsOf, summarise, type Timing, timeRuns } from "../src/benchmark/timing.js";
import { BASES, type Basis } from "../src/hierarchy/bases.js";
import { createHierarchy } from "../src/hierarchy/index.js";
import { combine, copyAll } from "../src/kernels/pointwise.js";
import { noise } from "../src/math/random.js";
import { createBackend } from "../src/node/dawn.js";
import { figure, Report } from "../validate/report.js";

const SIDE = 1024;
const SQUARE: Shape = [SIDE, SIDE];
const UNKNOWNS = SIDE * SIDE;
const LEVELS = 5;
const ALGORITHMS = ["cyclic-reduction", "thomas"] as const;

type Form = Omit<LineOptions, "fields">;
const PLAIN: Form = { along: "x", bands: 3, periodic: false, shared: true };
const FORMS: [string, Shape, Form][] = [
  ["Tridiagonal, along x", SQUARE, PLAIN],
  ["Tridiagonal, along y", SQUARE, { ...PLAIN, along: "y" }],
  ["Tridiagonal, periodic", SQUARE, { ...PLAIN, periodic: true }],
  ["Tridiagonal, a matrix a line", SQUARE, { ...PLAIN, shared: false }],
  ["Tridiagonal, one line", [UNKNOWNS, 1], PLAIN],
  ["Pentadiagonal", SQUARE, { ...PLAIN, bands: 5 }],
  ["Pentadiagonal, periodic", SQUARE, { ...PLAIN, bands: 5, periodic: true }],
  ["Pentadiagonal, periodic, one line", [UNKNOWNS, 1], { ...PLAIN, bands: 5, periodic: true }],
];

const backends = [await createBackend("cpu", { threads: 1 }), await createBackend("gpu")];
const labels = ["CPU", backends[1].adapter.software ? "software WebGPU" : "GPU"];
const report = new Report();

/** The matrix of an implicit diffusion step. */
function diffusion(count: number, rows: number): Float64Array[] {
  return (count === 3 ? [-0.3, 1.6, -0.3] : [0.05, -0.3, 1.5, -0.3, 0.05]).map((a) => new Float64Array(rows).fill(a));
}

function rate({ median, spread }: Timing, unknowns = UNKNOWNS): string {
  return `${figure(unknowns / median / 1e6)} ± ${Math.round(100 * spread)}%`;
}

function roughField(space: Workspace, shape: Shape): Field {
  const field = space.field(shape);
  space.backend.write(field, noise(field.length, 1));
  return field;
}

async function time(backend: Backend, prepare: (space: Workspace) => { run(): void }): Promise<Timing> {
  const space = new Workspace(backend);
  const work = prepare(space);
  const timing = await timeRuns(backend, () => work.run());
  space.dispose();
  return timing;
}

function solver(space: Workspace, options: LineOptions): LineSolver {
  const { n, lines } = linesOf(options.fields[0].shape, options);
  const made = new LineSolver(space, options);
  made.factorise(diffusion(options.bands, options.shared ? n : n * lines));
  return made;
}

async function onEach(cell: (backend: Backend) => Promise<string>): Promise<string[]> {
  const cells: string[] = [];
  for (const backend of backends) cells.push(await cell(backend));
  return cells;
}

async function onTheDevice(): Promise<void> {
  const copy = await onEach(async (backend) =>
    rate(await time(backend, (space) => combine(space, space.field(SQUARE), { x: roughField(space, SQUARE) }))),
  );
  const rows = [["A plain copy", ...copy, ...copy]];
  for (const [name, shape, form] of FORMS) {
    const row = [name];
    for (const algorithm of ALGORITHMS) {
      const prepare = (space: Workspace): LineSolver =>
        solver(space, { ...form, algorithm, fields: [roughField(space, shape)] });
      row.push(...(await onEach(async (backend) => rate(await time(backend, prepare)))));
    }
    rows.push(row);
  }
  report.heading("Solves on the device");
  report.text(`${SIDE} lines of ${SIDE} unknowns, or one line of as many, factorised beforehand.`);
  report.table(
    ["System", ...["Cyclic reduction", "Thomas"].flatMap((name) => labels.map((label) => `${name}, ${label}`))],
    rows,
  );
}

async function onArrays(): Promise<void> {
  const sample = async (backend: Backend, work: () => unknown): Promise<string> => {
    const seconds: number[] = [];
    while (seconds.length < 6) seconds.push(await secondsOf(backend, work));
    return rate(summarise(seconds.slice(1)));
  };
  const [bands, rhs] = [diffusion(3, SIDE), noise(UNKNOWNS, 1)];
  const [lower, diagonal, upper] = [bands[0].subarray(1), bands[1], bands[2].subarray(1)].map((band) => [...band]);
  const sides = Array.from({ length: SIDE }, (_, k) => [...rhs.subarray(k * SIDE, (k + 1) * SIDE)]);
  const rival = await sample(backends[0], () => sides.map((side) => tridiagonalSolve(lower, diagonal, upper, side)));
  const own = diffusion(3, UNKNOWNS);
  const whole = (given: Float64Array[]): Promise<string[]> =>
    onEach((backend) => sample(backend, () => solveBanded(backend, { bands: given, rhs, batch: SIDE })));
  const again = await onEach(async (backend) => {
    const factors = await factoriseBanded(backend, { bands, length: SIDE, batch: SIDE });
    return sample(backend, () => factors.solve(rhs)).finally(factors.dispose);
  });
  report.heading("Solves from array to array");
  report.text(
    `${SIDE} tridiagonal systems of ${SIDE} unknowns, with the checks and the transfers to and from the device.`,
  );
  report.table(
    ["Call", ...labels],
    [
      ["`solveBanded`, shared bands", ...(await whole(bands))],
      ["`solveBanded`, a matrix a system", ...(await whole(own))],
      ["`solve`, after `factoriseBanded`", ...again],
      ["npm's `tridiagonal-solve`, which checks no input", rival, ""],
    ],
  );
}

async function diffusionSteps(): Promise<void> {
  const rows: string[][] = [];
  for (const n of [513, 1025, 2049, 4097]) {
    const cells = await onEach(async (backend) => {
      const space = new Workspace(backend);
      const [fields, addTo] = [0, 1].map(() => [0, 1].map(() => roughField(space, [n, n])));
      const seconds = async (work: { run(): void }[]): Promise<number> =>
        (await timeRuns(backend, () => runAll(work))).median;
      const solves = await seconds([
        solver(space, { ...PLAIN, fields }),
        solver(space, { ...PLAIN, along: "y", fields, addTo }),
      ]);
      const copies = await seconds(copyAll(space, fields, addTo));
      space.dispose();
      return `${figure((1e9 * solves) / n ** 2)} ns, ${figure(solves / copies, 2)} copies`;
    });
    rows.push([`${n}²`, ...cells]);
  }
  report.heading("The implicit diffusion of one stage");
  report.text(
    "Two fields, solved along x and along y and added to two more: time a point, and in copies of two fields.",
  );
  report.table(["Points", ...labels], rows);
}

async function transfers(): Promise<void> {
  const rows: string[][] = [];
  for (const basis of Object.keys(BASES) as Basis[]) {
    const cells = await onEach(async (backend) => {
      const timing = await time(backend, (space) => {
        const options = { basis, levels: LEVELS, periodic: true };
        const hierarchy = space.own(createHierarchy(backend, roughField(space, SQUARE), options));
        return {
          run() {
            hierarchy.decompose();
            hierarchy.recompose();
          },
        };
      });
      return rate(timing, 2 * UNKNOWNS);
    });
    rows.push([`\`${basis}\``, ...cells]);
  }
  report.heading("Transfers on the device");
  report.text(`${SIDE}² periodic points and ${LEVELS} levels; the mean of S⁻¹ and S.`);
  report.table(["Basis", ...labels], rows);
}

report.text("# Speed of the banded solvers and transfers");
report.text(
  `Written by \`node scripts/run.mjs bench/library.ts\` on ${cpus().length} cores of ${cpus()[0].model.trim()}, ` +
    `with Node ${process.versions.node}. The CPU backend uses one core. The other is ${describeBackend(backends[1])}. ` +
    "Rates are in millions of unknowns a second: the median of five samples, ± half their range.",
);
for (const part of [onTheDevice, onArrays, diffusionSteps, transfers]) await part();
for (const backend of backends) backend.dispose();
mkdirSync("docs", { recursive: true });
writeFileSync("docs/library-speed.md", report.lines.join("\n"));
