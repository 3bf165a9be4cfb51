/** A stage of low-storage Runge-Kutta adds dt (gamma N + zeta N′), with N′ the rate N of the stage before. */
export interface Stage {
  readonly gamma: number;
  readonly zeta: number;
}

export interface Tableau {
  readonly stages: readonly Stage[];
  /** The order of its explicit part. */
  readonly order: number;
}

export const TABLEAUX: Readonly<Record<string, Tableau>> = {
  // Wray's low-storage coefficients, as in Spalart, Moser and Rogers, J. Comput. Phys. 96 (1991) 297.
  rk3: {
    order: 3,
    stages: [
      { gamma: 8 / 15, zeta: 0 },
      { gamma: 5 / 12, zeta: -17 / 60 },
      { gamma: 3 / 4, zeta: -5 / 12 },
    ],
  },
  // Calgaro 1996, part I, (1.6).
  euler: { order: 1, stages: [{ gamma: 1, zeta: 0 }] },
};
