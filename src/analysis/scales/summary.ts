// What the samples say as a whole: the work that freezing would leave, and the typical figures of each tile.
import type { Sample, ScaleAnalysis } from "./analyse.js";
import type { Figures, Scheme } from "./rows.js";
import { mean } from "./tiling.js";
import { runWork } from "./work.js";

/** A method pays if it leaves less than this share of the work. */
const PAYING_WORK = 0.75;

/** The medians over time of one level's freezing times, on the domain or on one tile. */
export interface Typical {
  readonly level: number;
  /** In time steps. */
  readonly freezingSteps: number | null;
  readonly nonlinearSteps: number;
  readonly linearSteps: number;
  /** Between the logarithms of the variations of the time derivative term and of the non-linear one. */
  readonly correlation: number | null;
  /** The geometric mean of the second over the first. */
  readonly correlationScale: number | null;
}

export interface TileSummary {
  /** From 1, with x varying fastest. */
  readonly tile: number;
  readonly x: readonly number[];
  readonly y: readonly number[];
  readonly work: number;
  readonly levels: readonly Typical[];
}

export interface Summary {
  readonly scheme: Scheme;
  readonly pays: boolean;
  /** As shares of the classical run's: with one schedule for the domain, and with one for each tile. */
  readonly work: number;
  readonly tiledWork: number;
  /** The share of the domain and of the steps in which a tile would stay on the finest grid. */
  readonly fineShare: number;
  readonly levels: readonly Typical[];
  readonly tiles: readonly TileSummary[];
}

export function median(values: readonly number[]): number {
  const sorted = Float64Array.from(values).sort();
  return (sorted[sorted.length >> 1] + sorted[(sorted.length - 1) >> 1]) / 2;
}

/** Pearson's coefficient between log a and log b, and the geometric mean of b / a (Calgaro et al. 1998, 4.3.2). */
export function correlate(pairs: readonly (readonly number[])[]): Pick<Typical, "correlation" | "correlationScale"> {
  const logs = pairs.filter(([a, b]) => a > 0 && b > 0).map((pair) => pair.map(Math.log));
  const means = [0, 1].map((k) => mean(logs.map((pair) => pair[k])));
  const moment = (i: number, j: number): number =>
    mean(logs.map((pair) => (pair[i] - means[i]) * (pair[j] - means[j])));
  const correlation = moment(0, 1) / Math.sqrt(moment(0, 0) * moment(1, 1));
  if (logs.length < 3 || !Number.isFinite(correlation)) return { correlation: null, correlationScale: null };
  return { correlation, correlationScale: Math.exp(means[1] - means[0]) };
}

/** The figures of one level, from 0, over time: on a tile, or without one on the whole domain. */
export function history(samples: readonly Sample[], d: number, tile?: number): Figures[] {
  return samples.map(({ levels }) => (tile === undefined ? levels[d].whole : levels[d].tiles[tile]));
}

function typical(samples: readonly Sample[], tile?: number): Typical[] {
  return samples[0].levels.map((_, d) => {
    const figures = history(samples, d, tile);
    const steps = (name: keyof Figures): number => median(figures.map((one, k) => (one[name] ?? 0) / samples[k].dt));
    return {
      level: d + 1,
      freezingSteps: figures[0].freezingTime === undefined ? null : steps("freezingTime"),
      nonlinearSteps: steps("tauNonlinear"),
      linearSteps: steps("tauLinear"),
      ...correlate(figures.map((one) => [one.timeDerivativeVariation ?? 0, one.nonlinearVariation ?? 0])),
    };
  });
}

/** It needs one sample at least. */
export function summarise({ samples, scheme, options, engine }: ScaleAnalysis): Summary {
  // A sample stands for the steps since the one before.
  const steps = samples.map(({ time, dt }, k) => (time - (samples[k - 1]?.time ?? 0)) / dt);
  const overRun = (value: (sample: Sample) => number): number =>
    mean(samples.map((sample, k) => steps[k] * value(sample))) / mean(steps);
  const [columns, rows] = options.tiles;
  const ends = (axis: "x" | "y", k: number, count: number): number[] => {
    const { extent, length } = engine.context.grid[axis];
    return [k, k + 1].map((end) => extent[0] + (length * end) / count);
  };
  const cruising = overRun((sample) => sample.work.whole);
  const work = scheme === "multilevel" ? runWork(samples) : cruising;
  return {
    scheme,
    pays: work < PAYING_WORK,
    work,
    tiledWork: (overRun((sample) => mean(sample.work.tiles)) * work) / cruising,
    fineShare: overRun((sample) => mean(sample.work.tiles.map((share) => Number(share === 1)))),
    levels: typical(samples),
    tiles: Array.from({ length: columns * rows }, (_, k) => ({
      tile: k + 1,
      x: ends("x", k % columns, columns),
      y: ends("y", Math.floor(k / columns), rows),
      work: overRun((sample) => sample.work.tiles[k]),
      levels: typical(samples, k),
    })),
  };
}

/** The answer, in a few sentences. */
export function verdictOf({ scheme, pays, work, tiledWork, tiles }: Summary): string[] {
  const short = (value: number): number => Number(value.toPrecision(2));
  const steps = ({ levels }: TileSummary): number => levels[0].freezingSteps ?? 0;
  const ranked = tiles.toSorted((a, b) => steps(a) - steps(b));
  const place = (tile: TileSummary): string => {
    const range = (ends: readonly number[]): string => ends.map((end) => Number(end.toPrecision(3))).join(" to ");
    return `${short(steps(tile))} steps in tile ${tile.tile} (x ${range(tile.x)}, y ${range(tile.y)})`;
  };
  const answer = pays
    ? `The ${scheme} method should pay on this flow: about ${short(1 / work)} times less work than the classical run.`
    : `The ${scheme} method should not pay on this flow: it would do ${short(100 * work)}% of the classical run's work.`;
  if (tiles.length === 1 || tiles[0].levels[0].freezingSteps === null) return [answer];
  return [
    answer,
    `One level down, the median freezing time runs from ${place(ranked[0])} to ${place(ranked[ranked.length - 1])}.`,
    `If each tile kept its own schedule, at no cost at its edges, the work would be ${short(1 / tiledWork)} times less.`,
  ];
}
