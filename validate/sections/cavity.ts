import { describeBackend } from "../../src/backend/backend.js";
import { resized, separation, velocityOf } from "../../src/benchmark/race.js";
import { resample } from "../../src/grid/interpolate.js";
import { type Backend, type Case, cases, type FieldData, flowStructure, sample, type Vortex } from "../../src/index.js";
import type { Engine } from "../../src/simulation/simulation.js";
import { withBackends } from "../backends.js";
import centrelines from "../data/cavity.json";
import { figure, type Report, type Section } from "../report.js";
import { settle, settleThrough } from "../steady.js";

/** Calgaro 1996, part II, tables 1.10 to 1.13 (finite elements, 65² nodes): x, y, ψ and ω; and the velocity's extrema. */
const THESIS = {
  "1.10": {
    vortices: {
      primary: [0.524, 0.573, -0.122, -2.298],
      "bottom left": [0.084, 0.072, 2.32e-4, 0.297],
      "bottom right": [0.87, 0.113, 1.78e-3, 1.051],
    },
    extrema: [-0.391, -0.531, 0.38],
  },
  "1.11": {
    vortices: {
      primary: [0.524, 0.524, -0.127, -2.271],
      "upper left": [0.059, 0.916, 1.39e-3, 2.309],
      "bottom left": [0.084, 0.13, 1.28e-3, 1.29],
      "bottom right": [0.797, 0.072, 3.6e-3, 3.146],
      "second bottom left": [0.002, 0.002, -1.53e-9, -1.73e-4],
      "second bottom right": [0.97, 0.021, -3.36e-6, -5.1e-2],
    },
    extrema: [-0.449, -0.581, 0.452],
  },
  "1.12": {
    vortices: {
      primary: [0.548, 0.572, -0.089, -1.728],
      "bottom left": [0.079, 0.065, 8.09e-5, 0.14],
      "bottom right": [0.867, 0.119, 1.01e-3, 0.704],
    },
    extrema: [-0.279, -0.382, 0.263],
  },
  "1.13": {
    vortices: {
      primary: [0.524, 0.548, -0.094, -1.711],
      "upper left": [0.092, 0.908, 1.1e-3, 1.346],
      "bottom left": [0.092, 0.119, 1.15e-3, 0.879],
      "bottom right": [0.813, 0.079, 2.18e-3, 1.575],
      "second bottom right": [0.99, 0.009, -2.72e-8, -6.91e-3],
    },
    extrema: [-0.304, -0.404, 0.303],
  },
};

/** The run that is set beside each table. */
const RUNS = {
  "1.10": { name: "cavity", reynolds: 1000, stretch: 0, cells: 256 },
  "1.11": { name: "cavity", reynolds: 5000, stretch: 1.2, cells: 160 },
  "1.12": { name: "cavity-regularised", reynolds: 1000, stretch: 0, cells: 128 },
  "1.13": { name: "cavity-regularised", reynolds: 5000, stretch: 1.2, cells: 128 },
} as const;

function cavity(name: "cavity" | "cavity-regularised", reynolds: number, stretch = 0): Case {
  return { ...cases[name], reynolds, grid: { cells: 64, stretch }, time: { end: 2000, steady: 1e-5 } };
}

async function compareCentrelines(
  report: Report,
  engine: Engine,
  reynolds: "1000" | "5000",
  most: number,
): Promise<void> {
  const [u, v] = await velocityOf(engine);
  const published = centrelines[reynolds];
  const errors = [
    Math.max(...published.u.map(([y, value]) => Math.abs(sample(u, 0.5, y) - value))),
    Math.max(...published.v.map(([x, value]) => Math.abs(sample(v, x, 0.5) - value))),
  ];
  const psi = (await flowStructure(engine))?.vortices[0].psi ?? Number.NaN;
  const off = Math.abs(psi / published.psi - 1);
  const [inU, inV] = errors.map((error, k) => report.check(`${"uv"[k]} at Re ${reynolds}`, error < most, error));
  const inPsi = report.check(
    `ψ at Re ${reynolds}`,
    off < (reynolds === "1000" ? 0.005 : 0.02),
    `${figure(100 * off, 2)}%`,
  );
  report.text(`Against ${published.source}.`);
  report.table(
    ["Largest difference in u", "In v", "Primary ψ", "Published", "Apart"],
    [[inU, inV, figure(psi, 5), String(published.psi), inPsi]],
  );
}

async function compareThesis(report: Report, engine: Engine, table: keyof typeof THESIS): Promise<void> {
  const found = (await flowStructure(engine))?.vortices ?? [];
  const rows = Object.entries(THESIS[table].vortices).map(([name, published]) => {
    const [x, y, psi] = published;
    const ours: Vortex | undefined = found.find(
      (vortex) => vortex.psi * psi > 0 && Math.hypot(vortex.x - x, vortex.y - y) < 0.08,
    );
    const values = ours
      ? [ours.x, ours.y, ours.psi, ours.omega].map((value) => figure(value))
      : Array(4).fill("not found");
    return [name, ...values.map((value, k) => `${value} (${figure(published[k])})`)];
  });
  const [u, v] = await velocityOf(engine);
  const line = Array.from({ length: 1001 }, (_, k) => k / 1000);
  const [across, along] = [resample(u, [0.5], line), resample(v, line, [0.5])];
  const extrema = [Math.min(...across), Math.min(...along), Math.max(...along)].map(
    (value, k) => `${figure(value)} (${THESIS[table].extrema[k]})`,
  );
  report.text(
    `In brackets, table ${table} of the thesis. On the centrelines, min u = ${extrema[0]}, min v = ${extrema[1]} and max v = ${extrema[2]}.`,
  );
  report.table(["Vortex", "x", "y", "ψ", "ω"], rows);
}

async function sameSteadyState(report: Report, cpu: Backend): Promise<FieldData[]> {
  const input = resized(cavity("cavity", 1000), 128);
  const start = await settleThrough(input, cpu, [64]);
  const runs = [await settle({ ...input, method: "classical" }, cpu, start), await settle(input, cpu, start)];
  const [plain, cycled] = await Promise.all(runs.map(velocityOf));
  const [apart, d] = [separation(plain, cycled), separation(plain, start ?? [])];
  report.heading("The same steady state");
  report.text(
    `At Re 1000 and 128², \`classical\` and \`multilevel\` stop ` +
      `${report.check("the same steady state", apart < d / 100, apart)} rms apart. The flow on 64² is ${figure(d)} from them.`,
  );
  for (const engine of runs) engine.dispose();
  return plain;
}

export default {
  title: "The lid-driven cavity",
  run: (report) =>
    withBackends(async (cpu, gpu) => {
      report.text(
        "Each run uses `multilevel`, starts from the steady flow on a coarser grid, and stops at `time.steady` = 1e-5. " +
          "The thesis is Calgaro 1996, part II: finite elements on 65² nodes, so its figures are the coarser ones.",
      );
      const coarse = await sameSteadyState(report, cpu);
      const compare = async (table: keyof typeof THESIS, backend: Backend): Promise<void> => {
        const { name, reynolds, stretch, cells } = RUNS[table];
        const input = cavity(name, reynolds, stretch);
        const start = await settleThrough(input, cpu, table === "1.10" ? [] : [64], coarse);
        const engine = await settle(resized(input, cells), backend, start);
        const stretched = stretch ? `, with \`grid.stretch\` = ${stretch}` : "";
        report.text(`${cells}² cells${stretched}, on ${describeBackend(backend)}.`);
        if (name === "cavity")
          await compareCentrelines(report, engine, `${reynolds}`, reynolds === 1000 ? 0.0025 : 0.015);
        await compareThesis(report, engine, table);
        engine.dispose();
      };
      report.heading("cavity, Re 1000");
      await compare("1.10", cpu);
      report.heading("cavity-regularised, Re 1000");
      await compare("1.12", cpu);
      await report.fullOnly("cavity, Re 5000", () => compare("1.11", cpu));
      await report.fullOnly("cavity-regularised, Re 5000", () => compare("1.13", cpu));
      await report.fullOnly("cavity, Re 1000, in f32", () => compare("1.10", gpu));
    }),
} satisfies Section;
