import { cases } from "../../src/case/built-in.js";
import type { Case } from "../../src/case/schema/index.js";
import { distance } from "../../src/grid/interpolate.js";
import { createBackend } from "../../src/node/dawn.js";
import { figure, type Report, type Section } from "../report.js";
import { errorOf, forcedReaction } from "../semilinear/exact.js";
import { attempt, gap, run, type Settings } from "../semilinear/run.js";

const cpu = await createBackend("cpu", { threads: 1 });
const CLASSICAL = ["explicit", "semi-implicit"];
const WAVELET = ["i", "i-prime", "ii", "ii-prime"];
/** The inner points of the stability runs, and their spacing. */
const [POINTS, H] = [64, 1 / 65];

async function convergence(report: Report): Promise<void> {
  report.heading("Convergence");
  report.text(
    "The solution u = cos 2t sin πx, times sin 2πy in 2D, is made exact by a forcing, with g = u³ − u and ν = 0.1. " +
      "The errors are the largest at t = 0.25, on N inner points along each axis, with dt = 2 / N², so every scheme should show order 2. " +
      "The order in time compares runs with dt = 0.002, 0.001 and 0.0005 on the coarsest grid.",
  );
  const rows = [];
  for (const dimensions of [1, 2] as const) {
    const { case: base, solution } = forcedReaction(dimensions);
    const sizes = dimensions === 1 ? [32, 64, 128] : [16, 32, 64];
    const variants = [
      ...["rosenbrock", ...CLASSICAL].map((scheme) => ({ scheme, depth: undefined })),
      ...WAVELET.flatMap((scheme) => (dimensions === 1 ? [1, 2, 3] : [1]).map((depth) => ({ scheme, depth }))),
    ];
    for (const { scheme, depth } of variants) {
      const at = (n: number, dt: number) =>
        run(cpu, base, { "grid.cells": n + 1, "unknowns.depth": depth, time: { scheme, dt, end: 0.25 } });
      const errors = [];
      for (const n of sizes) errors.push(errorOf(await at(n, 2 / n ** 2), solution));
      const [a, b, c] = [await at(sizes[0], 2e-3), await at(sizes[0], 1e-3), await at(sizes[0], 5e-4)];
      const inSpace = Math.log(errors[1] / errors[2]) / Math.log((sizes[2] + 1) / (sizes[1] + 1));
      const inTime = Math.log2(gap(a, b) / gap(b, c));
      const converges = inSpace > 1.8 && inTime > (scheme === "rosenbrock" ? 1.8 : 0.9);
      const orders = [
        inSpace.toFixed(2),
        inTime.toFixed(2),
        report.verdict(`${scheme} converges in ${dimensions}D`, converges),
      ];
      rows.push([
        `${dimensions}D`,
        `\`${scheme}\``,
        depth ?? "",
        sizes.join(", "),
        errors.map((e) => e.toExponential(1)).join(", "),
        ...orders,
      ]);
    }
  }
  report.table(["", "Scheme", "Depth", "N", "Errors", "Order", "In time", "Converges"], rows);
}

/** The longest step, to 1%, after `steps` of which the norm is no larger than at the start. Infinity past `high`. */
async function limitOf(base: Case, settings: Settings, steps: number, [low, high]: readonly number[]): Promise<number> {
  const isStable = async (dt: number): Promise<boolean> => {
    const result = await attempt(cpu, base, { ...settings, "time.dt": dt, "time.end": steps * dt });
    return result !== undefined && result.diagnostics.rms <= result.history[0].diagnostics.rms;
  };
  if (await isStable(high)) return Number.POSITIVE_INFINITY;
  while (high > 1.01 * low) {
    const middle = Math.sqrt(low * high);
    if (await isStable(middle)) low = middle;
    else high = middle;
  }
  return low;
}

const show = (limit: number): string => (Number.isFinite(limit) ? figure(limit, 2) : "none");

/** One row for each depth. At depth 0 the schemes are the classical ones, and the primed ones do not exist. */
async function limitTable(
  report: Report,
  what: string,
  measure: (scheme: string, depth: number) => Promise<number>,
  bounds: (depth: number) => readonly [explicit: number, implicit: number],
): Promise<void> {
  const rows = [];
  for (const depth of [0, 1, 2, 3, 4]) {
    const row: string[] = [String(depth)];
    let holds = true;
    for (const [k, bound] of bounds(depth).entries()) {
      const limits = [];
      for (const scheme of depth > 0 ? WAVELET.slice(2 * k, 2 * k + 2) : [CLASSICAL[k]])
        limits.push(await measure(scheme, depth));
      holds &&= limits[0] >= bound;
      row.push(show(bound), show(limits[0]), depth > 0 ? show(limits[1]) : "");
    }
    rows.push([...row, report.verdict(`the paper's bounds for ${what} at depth ${depth}`, holds)]);
  }
  report.table(["Depth", "Bound for I", "I", "I′", "Bound for II", "II", "II′", "Bounds hold"], rows);
}

async function stability(report: Report): Promise<void> {
  const base: Case = { equation: "reaction-diffusion", grid: { cells: POINTS + 1 } };
  const choose = (scheme: string, depth: number): Settings => ({
    "time.scheme": scheme,
    "unknowns.depth": depth || undefined,
  });
  report.heading("Stability limits");
  report.text(
    `The longest step that leaves the norm no larger than at the start, found by bisection on ${POINTS} inner points. ` +
      "Depth 0 is the classical explicit or semi-implicit scheme. The paper's bounds are sufficient conditions, and it gives none for I′ and II′.",
  );
  report.text(
    "**Diffusion alone**, from rough data, over 300 steps. The figures are ν dt / h², tried up to 1000; the bound is (4.6).",
  );
  await limitTable(
    report,
    "diffusion",
    async (scheme, depth) => {
      const settings = { ...choose(scheme, depth), "parameters.g": [0], "initial.u": "sin(3001 * x^2)" };
      return (await limitOf(base, settings, 300, [0.05 * H * H, 1000 * H * H])) / (H * H);
    },
    (depth) => [depth > 0 ? 2 ** depth / (4 * (2 + 2 ** depth)) : 1 / 8, Number.POSITIVE_INFINITY],
  );
  report.text(
    "The bound for I rises with the depth, but **its real limit does not**: it treats diffusion exactly as the classical scheme does. " +
      "I′ does gain, by a factor that nears 4 with each level, and pays for it with a solve for Z at every step.",
  );
  report.text(
    "**A strong reaction**, g = u³ with ν = 10⁻⁴, over 20 steps. The data are the worst for their norm: all of it, |u|² = 1, lies in one block of Y. " +
      "The figures are dt / h; the bounds are (4.7) and (4.14), with M₀ = M₁ = |u|².",
  );
  await limitTable(
    report,
    "the reaction",
    async (scheme, depth) => {
      const [from, width] = [32.5 * H, 2 ** depth * H];
      const u = `x > ${from} ? (x < ${from + width} ? ${width ** -0.5} : 0) : 0`;
      const settings = { ...choose(scheme, depth), viscosity: 1e-4, "parameters.g": [0, 0, 0, 1], "initial.u": u };
      return (await limitOf(base, settings, 20, [0.1 * H, 1000 * H])) / H;
    },
    (depth) => [2 ** depth / 4, 2 ** depth / 2],
  );
  report.text(
    "Here the limit doubles with each level, as the paper says it should: a mean over 2ᵈ points cannot be as large as one point of the same norm. " +
      "On smooth data, where Y is as large as u, there is no such gain.",
  );
}

async function multilevel(report: Report): Promise<void> {
  report.heading("The multilevel method");
  report.text(
    "`allen-cahn` to t = 20. D is the rms distance between classical runs on this grid and on one half as fine; " +
      "the share is the multilevel run's distance from the classical one, over D. A step d levels down counts 4⁻ᵈ of a fine one.",
  );
  const base = cases["allen-cahn"];
  const [classical, coarse] = [await run(cpu, base), await run(cpu, base, { "grid.cells": [128, 128] })];
  const frozen = await run(cpu, base, { method: "multilevel" });
  const D = distance(classical.u, coarse.u).rms;
  const share = distance(classical.u, frozen.u).rms / D;
  const verdict = report.verdict("multilevel stays within its tolerance", share < 0.25);
  report.table(
    ["Grid", "D", "Share of D", "Under 0.25", "Less work in steps"],
    [["256²", D, figure(share, 2), verdict, `${figure(classical.work / frozen.work, 2)}×`]],
  );
}

export default {
  title: "Reaction-diffusion, against Chen and Temam",
  async run(report) {
    for (const part of [convergence, stability, multilevel]) await part(report);
  },
} satisfies Section;
