// What the time schemes see of an equation ∂u/∂t = L u + N(u) + f.
import type { Field } from "../../../backend/kernel.js";
import type { Workspace } from "../../../backend/workspace.js";
import { combine } from "../../../kernels/pointwise.js";
import type { Implicit } from "../operators/bind.js";
import type { Scaled } from "../operators/stencil.js";

/** Records one time step. */
export type Step = (time: number, dt: number) => void;

/** Records a term at a time, multiplied by `scale`. */
export type Term = (time: number, scale: number) => void;

export interface SemilinearTerms {
  readonly space: Workspace;
  readonly u: Field;
  /** result = scale L x, or result += scale L x. */
  linear(x: Field, result: Field, add?: boolean): Scaled;
  /** result = scale (N(x) + f). */
  nonlinear(x: Field, result: Field): Term;
}

/**
 * Some of the unknowns: all of them, or those of Y or of Z. Fields hold values on the nodes throughout, so a part acts
 * through S⁻¹ and S.
 */
export interface Unknowns {
  readonly isWhole?: boolean;
  /** Zeroes the field's other unknowns. */
  projector(field: Field): () => void;
  /** The same, and solves for its own with I − weight L′, where L′ is its diagonal block of S⁻¹ L S. */
  solver(field: Field): Implicit;
}

/** The large scales and the small. */
export interface Split {
  readonly large: Unknowns;
  readonly small: Unknowns;
}

/** All the unknowns, on the nodes. */
export function whole(solver: Unknowns["solver"]): Unknowns {
  return { isWhole: true, projector: () => () => {}, solver };
}

/** result += scale x. */
export function adding(space: Workspace, x: Field, result: Field): Scaled {
  const operation = combine(space, result, { x, c: 1 });
  return (scale) => {
    operation.scalars.a = scale;
    operation.run();
  };
}

/** result = scale (L u + N(u) + f). */
export function rateOf(system: SemilinearTerms, result: Field): Term {
  const [nonlinear, linear] = [system.nonlinear(system.u, result), system.linear(system.u, result, true)];
  return (time, scale) => {
    nonlinear(time, scale);
    linear(scale);
  };
}
