import { mkdirSync, writeFileSync } from "node:fs";
import { scaleLinear, scaleLog } from "d3-scale";
import { line } from "d3-shape";
import { type Backend, describeBackend } from "../../src/backend/backend.js";
import { solveBanded } from "../../src/banded/index.js";
import { BASES } from "../../src/hierarchy/bases.js";
import { type Basis, decompose, levelNorms, pickLevel, recompose, threshold } from "../../src/hierarchy/index.js";
import { noise } from "../../src/math/random.js";
import { createBackend } from "../../src/node/dawn.js";
import { distance, dominantBands, residual } from "../../test/banded/systems.js";
import type { Report, Section } from "../report.js";

const CELLS = 1024;
const LEVELS = 4;
const EPSILON = 1e-3;

/** The function of figure 1 in Calgaro, Chehab, Laminie and Zahrouni. */
function chirp(points: number, cells: number): Float64Array {
  return new Float64Array(points).map(
    (_, i) => Math.sin(90 * (i / cells) * (1 - i / cells)) * Math.sin(Math.exp((3 * i) / cells)),
  );
}

async function residuals(report: Report, cpu: Backend, gpu: Backend): Promise<void> {
  const solvers = [
    [cpu, undefined],
    [gpu, "cyclic-reduction"],
    [gpu, "thomas"],
  ] as const;
  const rows = [];
  for (const n of [1, 2, 3, 129, 1985, 300007, ...(report.full ? [3000017] : [])]) {
    const worst = [0, 0, 0];
    for (const [count, periodic] of [3, 5].flatMap((count) => [false, true].map((wraps) => [count, wraps] as const))) {
      const [bands, rhs] = [dominantBands(count, n, n), noise(n, 1)];
      for (const [k, [backend, algorithm]] of solvers.entries()) {
        const x = await solveBanded(backend, { bands, rhs, periodic, algorithm });
        worst[k] = Math.max(worst[k], residual({ bands, n, lines: 1, periodic }, x, rhs));
      }
    }
    rows.push([n, ...worst, report.verdict(`residuals at ${n}`, worst[0] < 1e-13 && Math.max(...worst) < 1e-5)]);
  }
  report.heading("Residuals");
  report.text("The largest |A x − b| over 3 and 5 bands, periodic or not, with random dominant matrices of order one.");
  report.table(["Unknowns", "float64", "f32, cyclic reduction", "f32, Thomas", "Under 1e-13 and 1e-5"], rows);
}

async function compression(report: Report, cpu: Backend, gpu: Backend): Promise<void> {
  const rows = [];
  for (const basis of Object.keys(BASES) as Basis[]) {
    const points = CELLS + Number(basis !== "wavelet");
    const [values, grid] = [chirp(points, CELLS), { shape: points, basis, levels: LEVELS }];
    const there = await decompose(cpu, values, grid);
    const norms = await levelNorms(cpu, there, grid);
    const sparse = await threshold(cpu, there, { ...grid, epsilon: EPSILON });
    rows.push([
      `\`${basis}\``,
      norms[LEVELS].rms,
      Math.log2(norms[LEVELS - 1].rms / norms[LEVELS].rms).toFixed(1),
      sparse.filter((value) => value !== 0).length,
      distance(values, await recompose(cpu, sparse, grid)),
      distance(values, await recompose(cpu, there, grid)),
      distance(values, await recompose(gpu, await decompose(gpu, values, grid), grid)),
    ]);
  }
  report.heading("Compression");
  report.text(
    `sin(90x(1 − x)) sin(e³ˣ) on ${CELLS} cells of [0, 1], with ${LEVELS} levels. The order is the base-2 logarithm ` +
      `of the ratio between the two finest levels' rms. The threshold is ${EPSILON}; errors are the largest.`,
  );
  const header = ["Basis", "Finest details, rms", "Order", "Coefficients kept", "Error after thresholding"];
  report.table([...header, "S S⁻¹ − I, float64", "S S⁻¹ − I, f32"], rows);
}

const COLOURS = ["#d55e00", "#e69f00", "#009e73", "#0072b2"];

function label(x: number, y: number, text: string, anchor = "middle", fill = "#222"): string {
  return `<text x="${x.toFixed(0)}" y="${y.toFixed(0)}" text-anchor="${anchor}" fill="${fill}">${text}</text>`;
}

function curve(points: [number, number][], colour: string): string {
  return `<path d="${line().digits(1)(points)}" fill="none" stroke="${colour}"/>`;
}

/** The function, over a panel of details for each of three bases. */
async function picture(cpu: Backend): Promise<string> {
  const values = chirp(CELLS + 1, CELLS);
  const [across, up] = [scaleLinear([0, CELLS], [55, 885]), scaleLinear([-1, 1], [125, 35])];
  const parts = [label(470, 20, "sin(90x(1 − x)) sin(exp(3x))")];
  parts.push(
    curve(
      Array.from(values, (value, i) => [across(i), up(value)]),
      "#222",
    ),
  );
  parts.push(...[-1, 0, 1].map((tick) => label(48, up(tick) + 4, String(tick), "end")));
  const size = scaleLog([1e-16, 1], [400, 175]).clamp(true);
  const decades = [0, 4, 8, 12, 16].map((digits) => ({ y: size(10 ** -digits), text: digits ? `1e-${digits}` : "1" }));
  parts.push(...decades.map(({ y, text }) => label(48, y + 4, text, "end")));
  for (const [panel, basis] of (["incremental", "interpolating-4", "compact-8"] as const).entries()) {
    const x = scaleLinear([0, CELLS], [55 + 285 * panel, 315 + 285 * panel]);
    const grid = { shape: CELLS + 1, basis, levels: LEVELS };
    const hierarchical = await decompose(cpu, values, grid);
    parts.push(label(x(CELLS / 2), 163, `size of the details: ${basis}`));
    parts.push(...[0, 0.5, 1].map((tick) => label(x(tick * CELLS), 418, String(tick))));
    parts.push(
      ...decades.map(({ y }) =>
        curve(
          [0, CELLS].map((i) => [x(i), y]),
          "#ddd",
        ),
      ),
    );
    for (const [k, colour] of COLOURS.entries()) {
      const { values: details, indices } = pickLevel(hierarchical, { ...grid, level: k + 1 });
      parts.push(
        curve(
          Array.from(details, (z, m) => [x(indices[m]), size(Math.abs(z))]),
          colour,
        ),
      );
    }
  }
  parts.push(
    ...COLOURS.map((colour, k) => label(245 + 150 * k, 445, `level ${k + 1}: ${128 << k} cells`, "middle", colour)),
  );
  const frame =
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 900 460" font-family="sans-serif" font-size="13">';
  return [frame, '<rect width="900" height="460" fill="#fff"/>', ...parts, "</svg>", ""].join("\n");
}

const library: Section = {
  title: "Banded solvers and transfers",
  async run(report) {
    const [cpu, gpu] = [await createBackend("cpu"), await createBackend("gpu")];
    report.text(`The f32 figures are from ${describeBackend(gpu)}.`);
    await residuals(report, cpu, gpu);
    await compression(report, cpu, gpu);
    mkdirSync("docs/images", { recursive: true });
    writeFileSync("docs/images/compression.svg", await picture(cpu));
    cpu.dispose();
    gpu.dispose();
  },
};

export default library;
