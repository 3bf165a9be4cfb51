// Turns the mean squares of one sample into rows of figures, with the freezing times that follow from them.
import { linearTime, nonlinearTime, seriesTime } from "../equations/elements/freezing.js";
import type { SourceSquares } from "./source.js";
import type { Squares } from "./terms.js";
import { mean } from "./tiling.js";
import { DRIFT_SHARE } from "./work.js";

/** The figures of one level, over the domain or one tile. Sizes are rms values. docs/scales.md defines them all. */
export type Figures = { readonly [Name in keyof (Squares & SourceSquares)]?: number } & {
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
  /** The multilevel method's rate of error. */
  readonly budget: number;
  /** No freezing time is given as longer than this. */
  readonly longest: number;
}

/** The figures of one tile, or without `tile` of the whole domain. */
export function figuresOf(squares: Squares & Partial<SourceSquares>, limits: Limits, tile?: number): Figures {
  const { scheme, tolerance, penalty, budget, longest } = limits;
  const sizes: Partial<Record<keyof typeof squares, number>> = Object.fromEntries(
    Object.entries(squares).map(([name, values]) => [
      name,
      Math.sqrt(tile === undefined ? mean(values) : values[tile]),
    ]),
  );
  const { nonlinearVariation = 0, timeDerivativeVariation = 0, viscousVariation = 0, sourceVariation } = sizes;
  const bounded = (time: number): number => (Number.isNaN(time) ? longest : Math.min(time, longest));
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
    multilevel: sourceVariation === undefined ? undefined : bounded((DRIFT_SHARE * budget) / sourceVariation),
    "two-level": Math.min(times.tauLinear, times.tauNonlinear),
    "v-cycle": times.tauSeries,
  }[scheme];
  return { ...sizes, ...times, ...(freezingTime !== undefined && { freezingTime }) };
}
