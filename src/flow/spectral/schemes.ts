// Exponential Runge-Kutta for ∂w/∂t = N − λ w (Cox and Matthews, J. Comput. Phys. 176 (2002) 430). It is exact for
// viscosity and drag, and it keeps a steady state. With Rₛ = N at stage s, less λ w at the start of the step,
//
//   the next stage is at w + αₛ Rₛ + βₛ R₁,   and the step ends at w + Σ γₛ Rₛ.

/** The factors of dt φ₁(z / 2), dt φ₁(z), dt φ₂(z) and dt φ₃(z), where z = −λ dt. */
type Weight = readonly [number, number, number, number];

export interface ExponentialScheme {
  /** `at` is the share of the step at which a stage takes the forcing. */
  readonly stages: readonly { at: number; alpha?: Weight; beta?: Weight; gamma: Weight }[];
  readonly order: number;
  /** The largest frequency times dt at which it is stable. */
  readonly limit: number;
  /** A wave that turns by θ in a step is wrong by this times θ^order for each radian. */
  readonly errorConstant: number;
}

/** The first is the default. */
export const SCHEMES: Readonly<Record<string, ExponentialScheme>> = {
  rk4: {
    order: 4,
    limit: Math.sqrt(8),
    errorConstant: 1 / 120,
    stages: [
      { at: 0, alpha: [0.5, 0, 0, 0], gamma: [0, 1, -3, 4] },
      { at: 0.5, alpha: [0.5, 0, 0, 0], gamma: [0, 0, 2, -4] },
      { at: 0.5, alpha: [1, 0, 0, 0], beta: [-1, 1, 0, 0], gamma: [0, 0, 2, -4] },
      { at: 1, gamma: [0, 0, -1, 4] },
    ],
  },
  rk3: {
    order: 3,
    limit: Math.sqrt(3),
    errorConstant: 1 / 24,
    stages: [
      { at: 0, alpha: [0.5, 0, 0, 0], gamma: [0, 1, -3, 4] },
      { at: 0.5, alpha: [0, 2, 0, 0], beta: [0, -1, 0, 0], gamma: [0, 0, 4, -8] },
      { at: 1, gamma: [0, 0, -1, 4] },
    ],
  },
};

/** α, β and γ of each stage, in a row. */
export function weightsOf({ stages }: ExponentialScheme): number[] {
  return stages.flatMap(({ alpha, beta, gamma }) => [alpha, beta, gamma].flatMap((weight) => weight ?? [0, 0, 0, 0]));
}
