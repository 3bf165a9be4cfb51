// Von Neumann's test of a step in which diffusion is explicit.
import type { Line } from "../grid/axis.js";
import type { Tableau } from "../stepping/tableaux.js";

/** The damping at order 4: its share of a sixth difference, and the Péclet number of a cell from which it acts. */
export const DAMPING = { share: 1 / 60, peclet: 20 };

interface Scheme {
  readonly order?: 2 | 4;
  readonly viscosity: number;
  readonly drag: number;
  readonly tableau: Tableau;
  readonly courant: number;
}

/** The phases from 0 to π at which waves are tested, along each axis. */
const PHASES = Array.from({ length: 13 }, (_, k) => (Math.PI * k) / 12);
/** The shortest waves must still be damped, as they are in the equation. */
const MARGIN = 0.95;

/** Whether a step leaves a wave no larger, if its rate of change times dt is −damping + i turning. */
function isStable({ stages }: Tableau, damping: number, turning: number): boolean {
  let [real, imaginary, lastReal, lastImaginary] = [1, 0, 0, 0];
  for (const { gamma, zeta } of stages) {
    const rateReal = -damping * real - turning * imaginary;
    const rateImaginary = turning * real - damping * imaginary;
    real += gamma * rateReal + zeta * lastReal;
    imaginary += gamma * rateImaginary + zeta * lastImaginary;
    lastReal = rateReal;
    lastImaginary = rateImaginary;
  }
  return real * real + imaginary * imaginary <= 1 + 1e-9;
}

/**
 * The longest step at which explicit diffusion is stable, for a flow along either axis at the scheme's Courant number.
 * `operators` has the largest eigenvalue of −∂² for each variable and axis. Euler's method keeps the thesis's scheme.
 */
export function longestExplicitStep(
  { order, viscosity, drag, tableau, courant }: Scheme,
  operators: readonly (readonly { readonly radius: number; readonly line: Line }[])[],
): number {
  if (viscosity === 0) return Infinity;
  if (tableau.order === 1) return 0;
  const [x, y] = [0, 1].map((axis) => viscosity * Math.max(...operators.map((each) => each[axis]?.radius ?? 0)));
  const widest = Math.max(...operators[0].map(({ line: { axis } }) => axis.widths[axis.cells >> 1]));
  const holds = (dt: number): boolean => {
    const upwind = order === 4 ? Math.max(0, courant - (DAMPING.peclet * viscosity * dt) / widest ** 2) : 0;
    const isHeld = (diffusion: number, phase: number): boolean =>
      isStable(tableau, diffusion + upwind * DAMPING.share * (2 * Math.sin(phase / 2)) ** 6, courant * Math.sin(phase));
    return PHASES.every((a) =>
      PHASES.every((b) => {
        const diffusion = dt * (drag + x * Math.sin(a / 2) ** 2 + y * Math.sin(b / 2) ** 2);
        return isHeld(diffusion, a) && isHeld(diffusion, b);
      }),
    );
  };
  let dt = 2.5 / (x + y + drag);
  for (let tries = 0; tries < 100 && !holds(dt); tries++) dt *= 0.98;
  return MARGIN * dt;
}
