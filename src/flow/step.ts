// The time step of Burgers and Navier-Stokes. Each carried variable w obeys
//
//   ∂w/∂t = N + ν Δw − ∇p,   N = source − (u · ∇) w − drag w,
//
// where the source is the forcing, plus the frozen τ on a coarse grid, and only an incompressible velocity feels p.
// N goes by low-storage Runge-Kutta, and diffusion by Crank-Nicolson (Spalart, Moser and Rogers, J. Comput. Phys. 96
// (1991) 297). A stage solves for increments only, which keeps f32 accurate and a steady state exact. In a step that is
// short enough, diffusion joins N, and there is nothing to solve. Scalars take the same stages, in scalars/schemes.ts.
import type { Tableau } from "../stepping/tableaux.js";
import type { Bodies } from "./bodies/bodies.js";
import type { Scalars } from "./scalars/scalars.js";
import type { Transport } from "./transport.js";

/** The terms of a flow on one grid. */
export interface Terms {
  readonly tableau: Tableau;
  readonly transports: readonly Transport[];
  readonly scalars?: Scalars;
  readonly bodies?: Bodies;
  readonly projection?: { apply(span: number, isLast: boolean): void };
}

/** Records one step. On return the sides hold their values at time + dt, and the velocity is divergence-free. */
export function step({ tableau, transports, scalars, bodies, projection }: Terms, time: number, dt: number): void {
  let t = time;
  for (const w of transports) w.begin(dt);
  for (const [stage, { gamma, zeta }] of tableau.stages.entries()) {
    const span = (gamma + zeta) * dt;

    // Buoyancy joins the source, and each scalar moves on by ∂c/∂t = source − ∇ · (u c) + κ Δc.
    scalars?.stage(stage, t, dt);
    // δ = γ dt N + ζ dt N′ + span (ν Δw − ∇p), with N′ the N of the stage before.
    for (const w of transports) w.tendency(stage, t, gamma * dt, zeta * dt);
    // On the sides, δ is the change of the given values.
    for (const w of transports) w.moveSides(stage, t, span);
    // In a body the velocity is the body's, and beside one the viscous term ends at its surface.
    bodies?.hold(t, span, transports[0].isExplicit);
    // w += (1 − ½ span ν ∂y²)⁻¹ (1 − ½ span ν ∂x²)⁻¹ δ.
    for (const w of transports) w.diffuse(stage, span);
    // Δφ = ∇ · u, u −= ∇φ, p += φ / span.
    projection?.apply(span, stage === tableau.stages.length - 1);
    bodies?.leak?.tighten(t + span, span);

    t += span;
  }
  for (const w of transports) w.finish(time + dt);
  scalars?.finish(time + dt, dt);
}
