import { axesOf, type Grid } from "../grid/grid.js";
import type { Assessment } from "../stepping/equation.js";
import { HORIZON, type Lookahead } from "./lookahead.js";
import { type FlowProblem, SHORTEST_WAVE } from "./problem.js";

/** Diffusion is resolved in time as if it carried the flow at this many times viscosity / length. */
export const VISCOUS_SPEED = 20;
/** The fewest steps in which drag slows the flow by a factor e. A fine grid takes more. */
const DRAG_STEPS = 10;

/** At order 4 and Courant number c, a wave's error in time is under that in space while c³ is under this times k h. */
const TIME_ERROR = 0.63;
/** At order 4, the largest ν dt / h². On equal cells diffusion is then explicit: Crank-Nicolson is of second order only. */
const DIFFUSION_NUMBER = 0.15;

/** The shortest side, and the least mean spacing. */
export function sizesOf(grid: Grid): { length: number; spacing: number } {
  const axes = axesOf(grid).map((name) => grid[name]);
  return {
    length: Math.min(...axes.map((axis) => axis.length)),
    spacing: Math.min(...axes.map((axis) => axis.spacing)),
  };
}

/**
 * The step of a flow: stable for its speed, and short enough for its diffusion and for the data ahead. `age` is the time
 * since the flow was last disturbed. Whatever diffuses faster than that has died out, and no longer limits the step.
 */
export function chooseStep(
  { order, settles, viscosity, drag, cfl: wanted, tableau }: FlowProblem,
  lookahead: Lookahead,
  { amplitude, cflRate, forcing, wavenumber = 0 }: Assessment,
  time: number,
  age = 0,
): number {
  const { length, spacing } = sizesOf(lookahead.grid);
  const keepsUp = order === 4 && !settles;
  const wave = Math.max(wavenumber, (2 * Math.PI * spacing) / length);
  const shrink = keepsUp ? Math.min(1, Math.cbrt(TIME_ERROR * wave)) : 1;
  const cfl = wanted * shrink;
  const relaxed = Math.max(1, (VISCOUS_SPEED * viscosity * age) / length ** 2);
  // Only a slow flow with constant data is sure to be left with nothing that changes.
  const diesOut = amplitude * length < VISCOUS_SPEED * viscosity && lookahead.timeline.signals.length === 0;
  const explicit = keepsUp ? shrink / (DIFFUSION_NUMBER * spacing) / (diesOut ? relaxed ** 2 : 1) : 0;
  const viscous = (Math.max(VISCOUS_SPEED / length / relaxed, explicit) * viscosity) / spacing;
  const dragging = drag * Math.max(DRAG_STEPS, length / (4 * spacing));
  const limit = (dt: number): number => {
    const data = lookahead.sizes(time, dt);
    const push = (HORIZON * SHORTEST_WAVE[order] * Math.max(forcing, data.forcing)) / spacing;
    const now = Math.max(cflRate, data.cflRate * SHORTEST_WAVE[order], viscous, dragging);
    // dt (now + push dt) = cfl: the forcing may speed the flow up before the next reading.
    const step = (2 * cfl) / (now + Math.sqrt(now * now + 4 * push * cfl));
    // Euler's method on central differences is stable only while viscosity outweighs its growth, speed² dt / 2.
    return tableau.order > 1 ? step : Math.min(step / 2, viscosity / Math.max(amplitude, data.speed) ** 2);
  };
  const present = limit(0);
  let dt = Number.isFinite(present) ? present : lookahead.longest;
  for (let k = 0; k < 60; k++) {
    const ahead = limit(dt);
    if (ahead >= 0.9 * dt) return shrink * lookahead.resolving(time, Math.min(dt, ahead) / shrink, HORIZON);
    dt = Math.max(ahead, dt / 2);
  }
  return dt;
}
