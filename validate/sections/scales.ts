import { ScaleAnalysis, type ScalesOptions } from "../../src/analysis/scales/analyse.js";
import type { Figures } from "../../src/analysis/scales/rows.js";
import { history, median, summarise } from "../../src/analysis/scales/summary.js";
import { type Case, cases } from "../../src/index.js";
import { backend, run, STRETCH, startingFrom, steadyCavity } from "../element-runs.js";
import { type Difference, figure, type Report, type Section } from "../report.js";

async function analyse(input: Case, options: Partial<ScalesOptions>): Promise<ScaleAnalysis> {
  const analysis = await ScaleAnalysis.create(input, backend, options);
  await analysis.run();
  analysis.engine.dispose();
  return analysis;
}

async function paper(report: Report): Promise<void> {
  const dt = 2e-3;
  const flow = { ...cases["cavity-regularised"], space: { elements: true } };
  const start = await steadyCavity("cavity-regularised", STRETCH);
  const input = { ...flow, grid: { cells: 64, stretch: STRETCH }, time: { dt, end: 5 } };
  const analysis = await analyse(input, { tiles: [2, 2], levels: 2, initial: startingFrom(start) });
  const { samples } = analysis;
  const over = (name: keyof Figures, tile?: number, level = 0): number[] =>
    history(samples, level, tile).map((one) => one[name] ?? Number.NaN);
  const near = (what: string, ours: number, printed: number): (string | number)[] => [
    what,
    ours,
    printed,
    report.verdict(what, Math.abs(Math.log10(ours / printed)) < 1),
  ];
  const typical = (
    what: string,
    name: keyof Figures,
    scale: number,
    printed: number,
    known?: Difference,
  ): (string | number)[] => {
    const [first, second] = [0, 1].map((level) => scale * median(over(name, undefined, level)));
    const mean = Math.sqrt(first * second);
    const isNear = Math.abs(Math.log10(mean / printed)) < 1;
    return [what, first, second, known ? report.differs(what, mean, known) : report.check(what, isNear, mean), printed];
  };

  report.heading("Calgaro et al. 1998, 4.3");
  report.text(
    "The paper's flow: `cavity-regularised` on finite elements, 65² nodes refined at the walls, Re 5000 from the steady " +
      "state at Re 1000, with dt = η = 0.002 and ε = 0.001. Ours are medians over 50 samples up to t = 5. The " +
      "paper plots two splittings, k = 3 and k = 2, and reads one typical value from both. So that value is compared " +
      "with the geometric mean of our two. They must agree within a factor of ten.",
  );
  report.table(
    ["", "One level down", "Two", "Their mean", "Paper"],
    [
      typical("Variation of b_int over a step", "nonlinearVariation", dt, 3e-4),
      typical("Variation of (div z, p̃) over a step", "divergenceVariation", dt, 5e-4),
      typical("∂z/∂t", "smallVariation", 1, 5e-2),
      typical("τ_NL", "tauNonlinear", 1, 4e-2),
      typical("τ_L", "tauLinear", 1, 2e-3, {
        known: 0.0221,
        cause:
          "The paper's times are shorter than its (19) and (20) make of its own variations, which is 0.10 and 0.0058; " +
          "and our variation of (div z, p̃), which sets τ_L, is an eighth of its own.",
      }),
    ],
  );
  report.text(
    "By quarter, one level down, in steps. At t = 2 the paper finds τ_NL to be 15 steps in the most active quarter, and 150, 150 and 250 " +
      "in the others. Over the run it finds τ_L between 1 and 30 steps, and a clear correlation in each quarter.",
  );
  const atTwo = samples.findIndex(({ time }) => time > 2 - dt);
  const quarters = summarise(analysis).tiles.map(({ levels: [{ correlation }] }, k) => {
    const linear = over("tauLinear", k).map((time) => time / dt);
    const name = ["lower left", "lower right", "upper left", "upper right"][k];
    return { name, nonlinear: over("tauNonlinear", k)[atTwo] / dt, linear, correlation };
  });
  report.table(
    ["Quarter", "τ_NL at t = 2", "Paper, by rank", "Within 10×", "τ_L, least", "τ_L, most", "Correlation"],
    quarters
      .toSorted((a, b) => a.nonlinear - b.nonlinear)
      .map(({ name, nonlinear, linear, correlation }, rank) => [
        ...near(name, nonlinear, [15, 150, 150, 250][rank]),
        Math.min(...linear),
        Math.max(...linear),
        correlation ?? "",
      ]),
  );
}

async function estimates(report: Report): Promise<void> {
  report.heading("The estimate of the work");
  report.text(
    "How many times less work than the classical run: as `hierflow scales` estimates it from 50 samples, and as " +
      "`multilevel` then takes it. They must be within a factor of 1.5. " +
      "The last column is the estimate for 8 × 8 tiles with schedules of their own.",
  );
  const rows = [];
  for (const [name, cells, end] of [
    ["burgers-forced", 256, 1],
    ["cavity-regularised", 128, 4],
    ["shear-layer", 128, 1.25],
    ["cavity", 128, 4],
    ["turbulence", 128, 0.5],
  ] as const) {
    const input = { ...cases[name], grid: { ...cases[name].grid, cells }, time: { end } };
    const { work, tiledWork } = summarise(await analyse(input, { tiles: [8, 8], samples: 50 }));
    const { work: taken } = await run(input, [end]);
    const verdict = report.verdict(`the estimate for ${name}`, Math.abs(Math.log(work / taken)) < Math.log(1.5));
    rows.push([
      `\`${name}\``,
      cells,
      end,
      figure(1 / work, 2),
      figure(1 / taken, 2),
      verdict,
      figure(1 / tiledWork, 2),
    ]);
  }
  report.table(["Case", "Cells", "t", "Estimated", "Taken", "Within 1.5×", "With tiles"], rows);
}

export default {
  title: "The scale analysis",
  async run(report) {
    await paper(report);
    await estimates(report);
  },
} satisfies Section;
