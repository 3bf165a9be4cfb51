import { writeFileSync } from "node:fs";
import { cases } from "../../src/case/built-in.js";
import { sample } from "../../src/grid/interpolate.js";
import { createBackend } from "../../src/node/dawn.js";
import { lineChart } from "../../src/view/plot/chart.js";
import { type Difference, figure, type Report, type Section } from "../report.js";
import { errorOf, SOLITON_SPEED, soliton } from "../semilinear/exact.js";
import { attempt, drift, type Moment, type Run, run, type Settings } from "../semilinear/run.js";

const cpu = await createBackend("cpu", { threads: 1 });
const SOLITON = cases["kdv-soliton"];
const exact = soliton(2);

/** The paper's third invariant, with its centred difference. */
function centredEnergy({ u: { values, x } }: Moment): number {
  const [n, h] = [values.length, x[1] - x[0]];
  const slope = (i: number): number => (values[(i + 1) % n] - values[(i + n - 1) % n]) / (2 * h);
  return h * Array.from(values, (u, i) => u ** 6 - 15e-4 * slope(i) ** 2).reduce((a, b) => a + b);
}

const energyDrift = (result: Run): number => Math.abs(centredEnergy(result) / centredEnergy(result.history[0]) - 1);

/** The place and height of the crest, by golden sections of the interpolated field. */
function crestOf({ u }: Moment): [place: number, height: number] {
  const top = u.values.indexOf(Math.max(...u.values));
  let [low, high] = [u.x[top - 1], u.x[top + 1]];
  while (high - low > 1e-9) {
    const third = (high - low) / 3;
    if (sample(u, low + third) < sample(u, high - third)) low += third;
    else high -= third;
  }
  return [low, sample(u, low)];
}

const speedOf = (result: Run): number => (crestOf(result)[0] - 2) / result.time;

async function solitons(report: Report): Promise<void> {
  report.heading("The soliton and the invariants");
  report.text(
    `\`kdv-soliton\` in float64, to t = 15, with the iterations run to their tolerance. The exact soliton has a height of 0.8 and a speed of ${figure(SOLITON_SPEED, 5)}. ` +
      "The error is the largest difference from it; the error of shape is the same after moving it to the computed crest. " +
      "The last columns are the relative drifts of the diagnostics, held to 1e-11 for the norm of `dss` and for the energy of `dfp`. " +
      "At this power the exact soliton's energy is 0, so the energy's drift is taken relative to its first term, ∫u⁶.",
  );
  const rows = [];
  const curves = [];
  for (const [scheme, order] of [
    ["cn", 4],
    ["dss", 4],
    ["dfp", 4],
    ["rk43", 4],
    ["dss", 2],
    ["dfp", 2],
  ] as const) {
    const result = await run(cpu, SOLITON, { "time.scheme": scheme, "space.order": order });
    const [start] = result.history;
    const [place, height] = crestOf(result);
    const firstTerm = Array.from(start.u.values, (u) => u ** 6 / 256).reduce((a, b) => a + b);
    const energy = Math.abs(result.diagnostics.energy - start.diagnostics.energy) / firstTerm;
    const kept = { cn: undefined, rk43: undefined, dss: drift(result, "norm"), dfp: energy }[scheme];
    const errors = [errorOf(result, exact), errorOf({ ...result, time: 0 }, soliton(place))];
    const verdict =
      kept === undefined ? "" : report.verdict(`${scheme} keeps its invariant at order ${order}`, kept < 1e-11);
    rows.push([
      `\`${scheme}\``,
      order,
      figure(speedOf(result), 5),
      figure(height, 4),
      ...errors,
      drift(result, "mass"),
      drift(result, "norm"),
      energy,
      verdict,
    ]);
    if (scheme === "dfp") curves.push({ label: `dfp, order ${order}`, x: result.u.x, y: result.u.values });
  }
  report.table(["Scheme", "Order", "Speed", "Height", "Error", "Of shape", "Mass", "Norm", "Energy", "Kept"], rows);
  const x = curves[0].x.slice(448, 704);
  const reference = (t: number) => ({
    label: `exact, t = ${t}`,
    x,
    y: x.map((at) => exact(at, 0, t)),
    line: "dashed" as const,
  });
  const series = [...curves.map(({ label, y }) => ({ label, x, y: y.slice(448, 704) })), reference(15), reference(0)];
  writeFileSync("docs/images/kdv-soliton.svg", lineChart({ x: { label: "x" }, y: { label: "u" }, series }).text);
  report.text("![The soliton at t = 15, beside the exact one](../images/kdv-soliton.svg)");
}

/** A table's entry: the order in space, the iterations, log₂(1 / h), and the paper's E₀ and E₁. */
type Entry = readonly [order: number, iterations: number | undefined, level: number, norm: number, energy: number];

const TABLES: readonly { scheme: string; dt: number; entries: readonly Entry[] }[] = [
  {
    scheme: "cn",
    dt: 0.002,
    entries: [
      [4, 3, 8, 7e-7, 0.1158],
      [4, 4, 8, 8e-9, 3e-4],
      [4, 10, 8, 4e-10, 9e-4],
      [2, 3, 8, 4e-6, 0.0316],
      [2, 4, 8, 3e-6, 0.0324],
      [2, 10, 8, 3e-6, 0.0324],
    ],
  },
  {
    scheme: "dss",
    dt: 0.002,
    entries: [
      [2, 3, 8, 3e-7, 0.91],
      [2, 4, 8, 2e-9, 0.91],
      [2, 10, 8, 1e-13, 0.91],
      [2, 4, 9, 5e-9, 0.29],
      [2, 4, 10, 7e-9, 0.0796],
    ],
  },
  {
    scheme: "rk43",
    dt: 0.001,
    entries: [
      [4, undefined, 7, 1e-7, 0.0151],
      [4, undefined, 8, 1e-8, 0.0013],
      [4, undefined, 9, 1e-8, 0.0364],
    ],
  },
];

const UNEXPLAINED =
  "The paper's E₁ of 0.1158 and 0.0364 are over twenty times their neighbours in its own tables, while the E₀ of the same " +
  "runs agree with ours. They may be misprints.";
const NEARLY_ZERO =
  "The paper's 3e-4 with 4 iterations is a third of its own figure with 10, while ours has converged by then. At order 4, " +
  "E₁ divides by an energy that is nearly 0, so slight differences show.";

/** By the paper's figure. */
const DIFFERENCES = new Map<number, Difference>([
  [0.1158, { known: 1.3e-5, cause: UNEXPLAINED }],
  [0.0364, { known: 1e-5, cause: UNEXPLAINED }],
  [3e-4, { known: 7.9e-4, cause: NEARLY_ZERO }],
]);

async function tables(report: Report): Promise<void> {
  report.heading("Tables 1 to 3: the drift of the invariants");
  report.text(
    "At t = 15. E₀ is the relative drift of the norm, and E₁ that of the paper's energy, whose gradient is a centred difference. " +
      "Each is held to within a factor of 2 of the paper's, but for those with a dagger. An E₀ under 1e-13 is rounding.",
  );
  const beside = (what: string, ours: number, theirs: number): string[] => {
    const difference = DIFFERENCES.get(theirs);
    const agrees = Math.abs(Math.log2(Math.max(ours, 1e-13) / theirs)) <= 1;
    return [
      difference
        ? report.differs(what, ours, difference, figure(ours, 2))
        : report.check(what, agrees, figure(ours, 2)),
      theirs < 1e-3 ? theirs.toExponential() : String(theirs),
    ];
  };
  const rows = [];
  for (const [k, { scheme, dt, entries }] of TABLES.entries()) {
    for (const [order, iterations, level, norm, energy] of entries) {
      const settings = {
        time: { scheme, dt, iterations, end: 15 },
        "space.order": order,
        "grid.cells": 4 * 2 ** level,
      };
      const result = await run(cpu, SOLITON, settings);
      const what: string = `table ${k + 1}, row ${rows.length + 1}`;
      const figures = [
        ...beside(`E₀ of ${what}`, drift(result, "norm"), norm),
        ...beside(`E₁ of ${what}`, energyDrift(result), energy),
      ];
      rows.push([k + 1, `\`${scheme}\``, order, iterations ?? "", `1/${2 ** level}`, ...figures]);
    }
  }
  report.table(["Table", "Scheme", "Order", "Iterations", "h", "E₀", "Paper", "E₁", "Paper"], rows);
  report.text(
    "The large E₁ of `dss` is real: the term (3.28) lets the soliton lose height and speed, as the first table shows.",
  );
}

async function stability(report: Report): Promise<void> {
  report.heading("Table 4: the stability of the split schemes");
  report.text(
    "The soliton to t = 0.3, with unknowns of order 6. A cell gives the largest error, and the share of the details that are under the threshold at the end. " +
      "Nodal `rk43` is stable at all these steps, and at the case's 0.002.",
  );
  const outcome = async (scheme: string, dt: number, more: Settings): Promise<string> => {
    const result = await attempt(cpu, SOLITON, { time: { scheme, dt, end: 0.3 }, ...more });
    if (!result) return "blows up";
    const { small } = result.diagnostics;
    const share = small === undefined ? "" : `, ${Math.round(100 * small)}% small`;
    return `error ${figure(errorOf(result, exact), 2)}${share}`;
  };
  const rows = [];
  for (const scheme of ["driscoll", "driscoll-improved"]) {
    for (const [k, dt] of [1e-3, 4e-4, 3e-4].entries()) {
      const [plain, split] = [await outcome(scheme, dt, {}), await outcome(scheme, dt, { "unknowns.threshold": 1e-7 })];
      const verdict = report.verdict(`${scheme} at dt = ${dt}`, (plain === "blows up") === k < 2);
      const paper = ["Z oscillates", "no detail is small", "stable"][k];
      rows.push([`\`${scheme}\``, String(dt), plain, k < 2 ? "blows up" : "stable", verdict, split, paper]);
    }
  }
  report.table(["Scheme", "dt", "By level", "Paper", "The same", "By a threshold of 1e-7", "Paper"], rows);
  report.text(
    "With a threshold, a detail that grows past it joins the large scales and is then solved for with them, so the instability fills the line with details instead of ending the run. " +
      "At dt = 0.0004 **the filling is not complete** by this time, as it is in the paper, which does not say when it looked.",
  );
  const iterated = [];
  for (const [dt, end, paper] of [
    [3e-4, 0.3, "diverges"],
    [2e-4, 0.3, "converges"],
    [2e-4, 1.5, ""],
  ] as const) {
    iterated.push([String(dt), end, await outcome("cn-yz", dt, { "time.iterations": 4, "time.end": end }), paper]);
  }
  report.text(
    "Crank-Nicolson in Y and Z, with 4 iterations, needs a step ten times shorter than the nodal scheme's. " +
      "**Even that step does not last**: what the four iterations leave grows slowly from step to step. The paper does not say how long it ran.",
  );
  report.table(["dt", "t", "`cn-yz`", "Paper"], iterated);
}

async function thresholds(report: Report): Promise<void> {
  report.heading("Thresholding and frozen details");
  report.text(
    "The soliton to t = 15 with dt = 0.002, on a line of length 4; the paper's figures 2 to 6 go to t = 50 on one of length 8. " +
      '"Small" is the least share of the details that are dropped or frozen, at any whole time.',
  );
  const rows = [];
  for (const [scheme, order, threshold, neighbours] of [
    ["rk43-threshold", 6, 1e-7, 1],
    ["rk43-threshold", 6, 1e-7, 0],
    ["rk43-threshold", 4, 1e-7, 1],
    ["rk43-threshold", 6, 1e-5, 1],
    ["rk43-frozen", 6, 1e-7, 1],
  ] as const) {
    const result = await run(cpu, SOLITON, { "time.scheme": scheme, unknowns: { order, threshold, neighbours } }, 15);
    const fewest = Math.min(...result.history.map(({ diagnostics }) => diagnostics.small));
    const verdict: string = rows.length > 0 ? "" : report.verdict("over 90% of the details are dropped", fewest > 0.9);
    const figures = [figure(speedOf(result), 5), errorOf(result, exact), drift(result, "norm"), energyDrift(result)];
    rows.push([
      `\`${scheme}\``,
      order,
      figure(threshold, 1),
      neighbours,
      `${(100 * fewest).toFixed(1)}%`,
      ...figures,
      verdict,
    ]);
  }
  report.table(
    ["Scheme", "Unknowns", "Threshold", "Neighbours", "Small", "Speed", "Error", "E₀", "E₁", "Over 90%"],
    rows,
  );
  report.text(
    "As in the paper, the soliton lags without the neighbour rule, with unknowns of no higher order than the differences, or with a threshold over 1e-6; and frozen details keep the invariants worse than dropped ones.",
  );
}

export default {
  title: "Generalised KdV, against Calgaro, Chehab et al.",
  async run(report) {
    for (const part of [solitons, tables, stability, thresholds]) await part(report);
  },
} satisfies Section;
