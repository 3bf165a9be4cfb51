// Schemes that need only the rate of change and a solve with a matrix near I − weight L. Like all the others, they
// solve for the increment of u, which keeps f32 accurate and a steady state exact.
import type { Field } from "../../../backend/kernel.js";
import type { Workspace } from "../../../backend/workspace.js";
import { combine } from "../../../kernels/pointwise.js";
import type { Implicit } from "../operators/bind.js";
import { adding, rateOf, type SemilinearTerms, type Split, type Step, type Term } from "./system.js";

export interface Linearised {
  readonly space: Workspace;
  readonly u: Field;
  readonly delta: Field;
  /** Both work on `delta`. */
  readonly rate: Term;
  readonly solve: Implicit;
  /** Sets `delta` on the walls, so that `solve(weight)` leaves there the change of their values over a time. */
  moveWalls?(from: number, to: number, weight: number): void;
}

/** (I − dt L) δ = dt F(u), which is Euler's scheme, implicit in L. */
export function semiImplicit({ space, u, delta, rate, solve, moveWalls }: Linearised): Step {
  const advance = adding(space, delta, u);
  return (time, dt) => {
    rate(time, dt);
    moveWalls?.(time, time + dt, dt);
    solve(dt);
    advance(1);
  };
}

/**
 * With this weight the stiffest waves halve at each step, and the scheme is stable with M factorised by direction,
 * though M then lacks the mixed derivative of Δ².
 */
export const ROSENBROCK_WEIGHT = 1 / 3;

/**
 * Two stages, of second order whatever M ≈ I − γ dt L is:
 * M δ = dt F(u), M ε = dt F(u) + dt F(u + δ) − 2δ, u += δ + ε / 2.
 * The forcing is taken γ dt from each end of the step, where the stiff waves follow it without a lag.
 */
export function rosenbrock({ space, u, delta, rate, solve, moveWalls }: Linearised): Step {
  const kept = space.field(u.shape);
  const keep = combine(space, kept, { x: delta });
  const [advance, amend, recall] = [adding(space, delta, u), adding(space, delta, kept), adding(space, kept, delta)];
  return (time, dt) => {
    const weight = ROSENBROCK_WEIGHT * dt;
    rate(time + weight, dt);
    keep.run();
    moveWalls?.(time, time + dt, weight);
    solve(weight);
    advance(1);
    amend(-2);
    rate(time + dt - weight, dt);
    recall(1);
    moveWalls?.(time, time, weight);
    solve(weight);
    advance(1 / 2);
  };
}

/** Calgaro, Chehab et al., 4.2.1: semi-implicit Euler for Y with the old Z, and then for Z with the new Y. */
export function semiImplicitSplit(system: SemilinearTerms, { large, small }: Split): Step {
  const { space, u } = system;
  const [y, z] = [space.field(u.shape), space.field(u.shape)];
  const rate = rateOf(system, y);
  const share = combine(space, z, { x: y });
  const [solveY, solveZ] = [large.solver(y), small.solver(z)];
  const couple = system.linear(y, z, true);
  const advance = combine(space, u, { x: y, y: z, c: 1 });
  return (time, dt) => {
    rate(time, dt);
    share.run();
    solveY(dt);
    couple(dt);
    solveZ(dt);
    advance.run();
  };
}
