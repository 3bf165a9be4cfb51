// The schemes of Crank-Nicolson type, Calgaro, Chehab et al., 3.1: δ = dt (L (u + δ / 2) + N̄(u, δ) + f), u += δ.
import type { Field } from "../../backend/kernel.js";
import { combine } from "../../kernels/pointwise.js";
import { adding, type Step, type Unknowns } from "../semilinear/schemes/system.js";
import type { KdvTerms, Quotient } from "./terms.js";

/** N̄, by scheme. */
export const MEANS = {
  /** (3.23): the mean of the fluxes before and after. */
  cn: [
    { ahead: 0, behind: 0, weight: 1 / 2 },
    { ahead: 1, behind: 1, weight: 1 / 2 },
  ],
  /** (3.24) with (3.28): at the middle of the step, in the form that keeps the norm. */
  dss: [{ ahead: 1 / 2, behind: 1 / 2, weight: 1, straddles: true }],
  /** (3.25), with the derivative of (3.29): the quotient over the step, which keeps the energy. */
  dfp: [{ ahead: 1, behind: 0, weight: 1 }],
} as const satisfies Record<string, readonly Quotient[]>;

/** The first step has no earlier increment to start from, and takes this many more iterations. */
const HEAD_START = 2;

/**
 * Each iteration solves for a correction to δ from the residual, so the solver's own rounding does not move the fixed
 * point. With two parts, each corrects its own unknowns from the same residual. On return `increment` holds δ, half of
 * which starts the next nodal step, and `correction` holds the last correction.
 */
export function fixedPoint(
  terms: KdvTerms,
  quotients: readonly Quotient[],
  parts: readonly Unknowns[],
  { increment, correction }: { increment: Field; correction: Field },
  solver: { readonly iterations: number },
): Step {
  const { space, u } = terms;
  const base = space.field(u.shape);
  const isFixed = ({ ahead, behind }: Quotient): boolean => ahead === 0 && behind === 0;
  const [linear, force] = [terms.linear(u, base), terms.force(base)];
  const fixed = quotients.filter(isFixed).map((quotient) => terms.advection(quotient, u, undefined, base, true));
  const moving = quotients
    .filter((quotient) => !isFixed(quotient))
    .map((quotient) => terms.advection(quotient, u, increment, correction, true));
  const startResidual = combine(space, correction, { x: base, b: -1, y: increment });
  const implicit = terms.linear(increment, correction, true);
  const solve = parts[0].solver(correction);
  const others = parts.slice(1).map((part) => {
    const own = space.field(u.shape);
    return {
      copy: combine(space, own, { x: correction }),
      solve: part.solver(own),
      add: adding(space, own, correction),
    };
  });
  // In Y and Z the paper starts each step from u itself.
  const extrapolates = parts.length === 1;
  const guess = combine(space, increment, { a: 0, x: u, c: extrapolates ? 1 / 2 : 0 });
  const [correct, advance] = [adding(space, correction, increment), adding(space, increment, u)];
  return (time, dt) => {
    linear(dt);
    force(time + dt / 2, dt);
    for (const term of fixed) term(dt);
    guess.run();
    for (let left = solver.iterations + (extrapolates && time === 0 ? HEAD_START : 0); left > 0; left--) {
      startResidual.run();
      implicit(dt / 2);
      for (const term of moving) term(dt);
      for (const other of others) other.copy.run();
      solve(dt / 2);
      for (const other of others) {
        other.solve(dt / 2);
        other.add(1);
      }
      correct(1);
    }
    advance(1);
  };
}
