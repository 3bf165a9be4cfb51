import { axesOf } from "../grid/grid.js";
import type { Assessment } from "../stepping/equation.js";
import { HORIZON, type Lookahead } from "./lookahead.js";
import type { FlowProblem } from "./problem.js";

/** Diffusion is resolved in time as if it carried the flow at this many times viscosity / length. */
const VISCOUS_SPEED = 20;
/** The fewest steps in which drag slows the flow by a factor e. A fine grid takes more. */
const DRAG_STEPS = 10;

/** The step of a flow: stable for its speed, and short enough for its diffusion and for the data ahead. */
export function chooseStep(
  { viscosity, drag, cfl, tableau }: FlowProblem,
  lookahead: Lookahead,
  { amplitude, cflRate, forcing }: Assessment,
  time: number,
): number {
  const axes = axesOf(lookahead.grid).map((name) => lookahead.grid[name]);
  const spacing = Math.min(...axes.map((axis) => axis.spacing));
  const length = Math.min(...axes.map((axis) => axis.length));
  const viscous = (VISCOUS_SPEED * viscosity) / (length * spacing);
  const dragging = drag * Math.max(DRAG_STEPS, length / (4 * spacing));
  const limit = (dt: number): number => {
    const data = lookahead.sizes(time, dt);
    const push = (HORIZON * Math.max(forcing, data.forcing)) / spacing;
    const now = Math.max(cflRate, data.cflRate, viscous, dragging);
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
