// How long the interaction terms may be frozen. Every argument but the tolerances is the rms of a time derivative.

/** The ε of the penalty method (Calgaro et al. 1998, 2.2). */
export const DEFAULT_PENALTY = 1e-3;

/** τ of Calgaro 1996, part I, (1.34) and (1.35): τ² × variation = ε. */
export function seriesTime(epsilon: number, variation: number): number {
  return Math.sqrt(epsilon / variation);
}

/** τ_NL of Calgaro et al. 1998: (19) equals η². */
export function nonlinearTime(eta: number, nonlinear: number): number {
  return Math.cbrt(6 * (eta / nonlinear) ** 2);
}

/** The time derivatives that limit τ_L: of L, of (π, p̃), of (div z, p̃), and of z. */
export interface LinearVariations {
  linear: number;
  pressure: number;
  divergence: number;
  small: number;
}

/** τ_L of Calgaro et al. 1998: the longest time for which (20) is under η², and (21) under η. */
export function linearTime(eta: number, penalty: number, rates: LinearVariations): number {
  const squares = rates.linear ** 2 / 2 + penalty * rates.pressure ** 2 + rates.divergence ** 2 / penalty;
  return Math.min(Math.cbrt((3 * eta * eta) / squares), eta / rates.small);
}
