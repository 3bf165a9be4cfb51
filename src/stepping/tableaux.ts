/**
 * A stage adds dt (now N + before N′ + (now + before) L), with N the advection and the sources, N′ the N of the stage
 * before, and L the diffusion, by Crank-Nicolson, and the pressure gradient.
 */
export interface Stage {
  readonly now: number;
  readonly before: number;
}

export interface Scheme {
  readonly stages: readonly Stage[];
  /** The order of its explicit part. */
  readonly order: number;
}

export const SCHEMES: Readonly<Record<string, Scheme>> = {
  // Wray's low-storage coefficients, as in Spalart, Moser and Rogers, J. Comput. Phys. 96 (1991) 297.
  rk3: {
    order: 3,
    stages: [
      { now: 8 / 15, before: 0 },
      { now: 5 / 12, before: -17 / 60 },
      { now: 3 / 4, before: -5 / 12 },
    ],
  },
  // Calgaro 1996, part I, (1.6).
  euler: { order: 1, stages: [{ now: 1, before: 0 }] },
};
