import { epsilonOf } from "../../backend/backend.js";
import type { Field } from "../../backend/kernel.js";
import type { Workspace } from "../../backend/workspace.js";
import { type Combination, combine } from "../../kernels/pointwise.js";

/** The share of its solution that a solve may miss, unless rounding leaves more. */
const TOLERANCE = 1e-9;

/** A symmetric system B x = residual, with a preconditioner P. */
export interface Iteration {
  /** Records preconditioned = P⁻¹ residual. */
  precondition(): void;
  /** Records residual −= B direction. */
  subtract(): void;
}

/**
 * Chebyshev's iteration. Bounds on the spectrum of P⁻¹ B fix beforehand the number of turns that reach the tolerance,
 * so it needs no inner product and no readback.
 */
export class Chebyshev {
  readonly preconditioned: Field;
  readonly direction: Field;
  readonly solution: Field;
  private readonly tolerance: number;
  private readonly firstDirection: Combination;
  private readonly nextDirection: Combination;
  private readonly firstSolution: Combination;
  private readonly nextSolution: Combination;

  constructor(space: Workspace, residual: Field) {
    [this.preconditioned, this.direction, this.solution] = [0, 1, 2].map(() => space.field(residual.shape));
    const { preconditioned, direction, solution } = this;
    this.tolerance = Math.max(TOLERANCE, 100 * epsilonOf(space.backend));
    this.firstDirection = combine(space, direction, { x: preconditioned });
    this.nextDirection = combine(space, direction, { x: preconditioned, c: 1 });
    this.firstSolution = combine(space, solution, { x: direction });
    this.nextSolution = combine(space, solution, { x: direction, c: 1 });
  }

  /** Records the solve, for a spectrum between `low` and `high`. It uses up the residual. */
  run({ precondition, subtract }: Iteration, low: number, high: number): void {
    const [centre, spread, root] = [(high + low) / 2, (high - low) / (high + low), Math.sqrt(high / low)];
    const turns = Math.ceil(Math.log(this.tolerance / 2) / Math.log((root - 1) / (root + 1)));
    precondition();
    this.firstDirection.scalars.a = 1 / centre;
    this.firstDirection.run();
    this.firstSolution.run();
    for (let turn = 1, weight = 1; turn < turns; turn++) {
      const next = 1 / (2 - spread * spread * weight);
      subtract();
      precondition();
      this.nextDirection.scalars.a = (2 * next) / centre;
      this.nextDirection.scalars.c = spread * spread * weight * next;
      this.nextDirection.run();
      this.nextSolution.run();
      weight = next;
    }
  }
}
