// The report of a scale analysis. Its plots are those of Calgaro et al. 1998, figures 3 to 12, for the user's flow.

import type { Sample, ScaleAnalysis } from "../../analysis/scales/analyse.js";
import type { Figures } from "../../analysis/scales/rows.js";
import { history, type Summary, type Typical, verdictOf } from "../../analysis/scales/summary.js";
import type { Term } from "../../analysis/scales/terms.js";
import { mean } from "../../analysis/scales/tiling.js";
import { describeBackend } from "../../backend/backend.js";
import { lineChart, type Series } from "../plot/chart.js";
import { type Content, gallery, type Markup, markup, page, table } from "../plot/html.js";
import { shortNumber } from "../plot/labels.js";
import { tileMap } from "./scales-map.js";

/** The most tiles in one plot, and the moments that get a map of their own. */
const [MOST_TILES, MAPS] = [6, 4];

interface Plotted {
  readonly term: Term | "source";
  readonly title: string;
  /** The same term of the large scales. */
  readonly beside?: Term;
}

const PLOTTED: readonly Plotted[] = [
  { term: "small", title: "Small scales z", beside: "large" },
  { term: "timeDerivative", title: "Time derivative (∂z/∂t, ỹ)", beside: "timeDerivativeLarge" },
  { term: "viscous", title: "Viscous term ν ((z, ỹ))", beside: "viscousLarge" },
  { term: "nonlinear", title: "Non-linear term b_int(y, z, ỹ)", beside: "nonlinearLarge" },
  { term: "divergence", title: "Divergence (div z, p̃)" },
  { term: "pressureGradient", title: "Pressure gradient (π, div ỹ)" },
  { term: "source", title: "The multilevel method's source τ" },
];

/** One figure of one level over time. Variations are drawn over one step, and freezing times in steps. */
function curve(samples: readonly Sample[], name: keyof Figures, d: number, tile?: number): Series {
  const power = name.endsWith("Variation") ? 1 : /^(tau|freezing)/.test(name) ? -1 : 0;
  const y = history(samples, d, tile).map((figures, k) => (figures[name] ?? Number.NaN) * samples[k].dt ** power);
  return { x: samples.map(({ time }) => time), y, ...(samples.length < 8 && { marker: "circle" }) };
}

function chart(title: string, label: string, series: readonly Series[]): Markup {
  return lineChart({ title, x: { label: "t" }, y: { label, log: true }, series, height: 300 });
}

/** For each term, a plot of its size and one of its variation. */
function termCharts(
  samples: readonly Sample[],
  curves: (name: keyof Figures, beside?: keyof Figures) => Series[],
): Content {
  return PLOTTED.filter(({ term }) => samples[0].levels[0].whole[term] !== undefined).map(({ term, title, beside }) => [
    chart(title, "rms", curves(term, beside)),
    chart(`${title}: variation`, "rms over one step", curves(`${term}Variation`, beside && `${beside}Variation`)),
  ]);
}

function timeCharts(curves: (name: keyof Figures) => Series[]): Content {
  return [
    chart("Freezing time of this case's method", "steps", curves("freezingTime")),
    chart("τ_NL, of the non-linear term", "steps", curves("tauNonlinear")),
    chart("τ_L, of the linear terms", "steps", curves("tauLinear")),
  ];
}

const TYPICAL_HEADER = ["Freezing time", "τ_NL", "τ_L", "Correlation", "Its scale"];

function typicalCells(one: Typical): string[] {
  const values = [one.freezingSteps, one.nonlinearSteps, one.linearSteps, one.correlation, one.correlationScale];
  return values.map((value) => (value === null ? "–" : shortNumber(value, 2)));
}

/** The median freezing time one level down. On a grid that the case's method cannot use, it is the papers' τ_L. */
export function freezingMap({ tiles }: Summary): Markup {
  const name = tiles[0].levels[0].freezingSteps === null ? "τ_L" : "freezing time";
  const steps = tiles.map(({ levels: [first] }) => first.freezingSteps ?? first.linearSteps);
  return tileMap(`Median ${name} one level down, in steps`, tiles, steps);
}

function mapsInTime(samples: readonly Sample[], { tiles }: Summary): Markup[] {
  const picks = new Set(
    Array.from({ length: MAPS }, (_, k) => samples[Math.ceil((samples.length * (k + 1)) / MAPS) - 1]),
  );
  const maps = [...picks].map(({ time, dt, levels }) => ({
    time,
    steps: levels[0].tiles.map((one) => (one.freezingTime ?? one.tauLinear) / dt),
  }));
  const all = maps.flatMap(({ steps }) => steps);
  const range = [Math.min(...all), Math.max(...all)];
  return maps.map(({ time, steps }) =>
    tileMap(`Freezing time at t = ${shortNumber(time, 3)}, in steps`, tiles, steps, range),
  );
}

/** Every tile of a small split; of a large one, a few that span the range of τ_NL. */
function plottedTiles({ tiles }: Summary): number[] {
  const ranked = tiles.toSorted((a, b) => a.levels[0].nonlinearSteps - b.levels[0].nonlinearSteps);
  const count = Math.min(MOST_TILES, tiles.length);
  const picks = Array.from(
    { length: count },
    (_, k) => ranked[Math.round((k * (tiles.length - 1)) / (count - 1 || 1))],
  );
  return picks.map(({ tile }) => tile - 1).sort((a, b) => a - b);
}

export function reportPage(
  name: string,
  analysis: ScaleAnalysis,
  summary: Summary,
  notices: readonly string[],
): string {
  const { samples, engine, options } = analysis;
  const { x, y } = engine.context.grid;
  const times = samples.map(({ time }) => time);
  const byLevel = (figure: keyof Figures, beside?: keyof Figures): Series[] => [
    ...samples[0].levels.map((_, d) => ({ ...curve(samples, figure, d), label: `${d + 1} down` })),
    ...(beside
      ? [{ ...curve(samples, beside, 0), label: "large scales", line: "dashed", colour: "grey" } as const]
      : []),
  ];
  const shown = plottedTiles(summary);
  const byTile = (figure: keyof Figures): Series[] =>
    shown.map((tile) => ({ ...curve(samples, figure, 0, tile), label: `tile ${tile + 1}` }));
  const work = chart("Work, as a share of the classical run's", "share", [
    { x: times, y: samples.map((one) => one.work.whole), label: "one schedule" },
    { x: times, y: samples.map((one) => mean(one.work.tiles)), label: "one for each tile" },
  ]);
  const scatter = lineChart({
    title: "Correlation of the variations, one level down",
    x: { label: "time derivative term", log: true },
    y: { label: "non-linear term", log: true },
    height: 300,
    series: byTile("nonlinearVariation").map((series, k) => ({
      ...series,
      x: curve(samples, "timeDerivativeVariation", 0, shown[k]).y,
      line: "none",
      marker: "circle",
    })),
  });
  const ends = (pair: readonly number[]): string => pair.map((end) => shortNumber(end, 3)).join(" to ");
  return page(`Scales of ${name}`, [
    [...verdictOf(summary), ...notices].map((sentence) => markup`<p>${sentence}</p>\n`),
    markup`<p>From ${samples.length} samples of a classical run to t = ${shortNumber(times[times.length - 1])}, on
${x.cells} × ${y.cells} cells (${describeBackend(engine.backend)}). The ${options.tiles.join(" × ")} tiles are numbered from
the lower left, with x varying fastest. Work is an estimate that counts steps, not seconds. No freezing time
is shown as longer than the run.</p>\n<h2>Where</h2>\n`,
    gallery([freezingMap(summary), work, mapsInTime(samples, summary)]),
    markup`<h2>The whole domain, by level</h2>\n<p>Times are medians, in steps. The correlation is between the
variations of the time derivative term and of the non-linear one.</p>\n`,
    table(
      ["Levels down", ...TYPICAL_HEADER],
      summary.levels.map((one) => [one.level, ...typicalCells(one)]),
    ),
    gallery([termCharts(samples, byLevel), timeCharts(byLevel)]),
    markup`<h2>By tile, one level down</h2>\n`,
    gallery([termCharts(samples, byTile), timeCharts(byTile), scatter]),
    table(
      ["Tile", "x", "y", "Work", ...TYPICAL_HEADER],
      summary.tiles.map((one) => [
        one.tile,
        ends(one.x),
        ends(one.y),
        shortNumber(one.work, 2),
        ...typicalCells(one.levels[0]),
      ]),
    ),
  ]);
}
