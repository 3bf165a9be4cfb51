// Turns the means of one sample into rows of figures, with the freezing times that follow from them.
import { linearTime, nonlinearTime, seriesTime } from "../../papers/elements/freezing.js";
import type { SourceMeans, TiledEstimate } from "./source.js";
import type { TermMeans } from "./terms.js";
import { sizeOf } from "./tiling.js";
import { freezingTimeOf } from "./work.js";

/** The figures of one level, over the domain or one tile. Sizes are rms values. docs/scales.md defines them all. */
export type Figures = { readonly [Name in keyof (TermMeans & SourceMeans)]?: number } & {
  readonly tauNonlinear: number;
  readonly tauLinear: number;
  readonly tauSeries: number;
  readonly tauCycle: number;
  /** The time that limits the case's own multilevel method; absent on a level that it cannot use. */
  readonly freezingTime?: number;
};

/** The multilevel method that a case can use. */
export type Scheme = "multilevel" | "two-level" | "v-cycle";

export interface Limits {
  readonly scheme: Scheme;
  /** The papers' ε and η. */
  readonly tolerance: number;
  readonly penalty: number;
  readonly dt: number;
  readonly estimate: TiledEstimate | undefined;
  /** No freezing time is given as longer than this. */
  readonly longest: number;
}

/** The figures of level d, from 0: on one tile, or without `tile` on the whole domain. */
export function figuresOf(terms: TermMeans, d: number, limits: Limits, tile?: number): Figures {
  const { scheme, tolerance, penalty, dt, estimate, longest } = limits;
  const sizes: Partial<Figures> = Object.fromEntries(
    Object.entries({ ...terms, ...estimate?.levels[d] }).map(([name, means]) => [name, sizeOf(means, tile)]),
  );
  const { nonlinearVariation = 0, timeDerivativeVariation = 0, viscousVariation = 0 } = sizes;
  const bounded = (time: number): number => Math.min(time, longest);
  const linear = linearTime(tolerance, penalty, {
    linear: sizes.linearVariation ?? 0,
    pressure: sizes.smallPressureVariation ?? 0,
    divergence: sizes.divergenceVariation ?? 0,
    small: sizes.smallVariation ?? 0,
  });
  const times = {
    tauNonlinear: bounded(nonlinearTime(tolerance, nonlinearVariation)),
    tauLinear: bounded(linear),
    tauSeries: bounded(seriesTime(tolerance, nonlinearVariation)),
    tauCycle: bounded(seriesTime(tolerance, timeDerivativeVariation + viscousVariation)),
  };
  const freezingTime = {
    multilevel: estimate?.levels[d] && bounded(freezingTimeOf(estimate, dt, d, tile)),
    "two-level": Math.min(times.tauLinear, times.tauNonlinear),
    "v-cycle": times.tauSeries,
  }[scheme];
  return { ...sizes, ...times, ...(freezingTime !== undefined && { freezingTime }) };
}
