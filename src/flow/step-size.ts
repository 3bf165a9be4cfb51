import type { Assessment } from "../stepping/equation.js";
import { HORIZON, type Lookahead } from "./lookahead.js";
import type { FlowProblem } from "./problem.js";

/** Diffusion is resolved in time as if it carried the flow at this many times viscosity / length. */
const VISCOUS_SPEED = 20;

/** The step of a flow: stable for its speed, and short enough for its diffusion and for the data ahead. */
export function chooseStep(
  { viscosity, cfl, tableau }: FlowProblem,
  lookahead: Lookahead,
  { amplitude, cflRate, forcing }: Assessment,
  time: number,
): number {
  const { x, y } = lookahead.grid;
  const spacing = Math.min(x.spacing, y.spacing);
  const viscous = (VISCOUS_SPEED * viscosity) / (Math.min(x.length, y.length) * spacing);
  const limit = (dt: number): number => {
    const data = lookahead.sizes(time, dt);
    const push = (HORIZON * Math.max(forcing, data.forcing)) / spacing;
    const now = Math.max(cflRate, data.cflRate, viscous);
    // dt (now + push dt) = cfl: the forcing may speed the flow up before the next reading.
    const step = (2 * cfl) / (now + Math.sqrt(now * now + 4 * push * cfl));
    // Euler's method on central differences is stable only while viscosity outweighs its growth, speed² dt / 2.
    return tableau.order > 1 ? step : Math.min(step / 2, viscosity / Math.max(amplitude, data.speed) ** 2);
  };
  const present = limit(0);
  let dt = Number.isFinite(present) ? present : lookahead.longest;
  for (let k = 0; k < 60; k++) {
    const ahead = limit(dt);
    if (ahead >= 0.9 * dt) return lookahead.resolving(time, Math.min(dt, ahead), HORIZON);
    dt = Math.max(ahead, dt / 2);
  }
  return dt;
}
