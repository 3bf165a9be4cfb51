// Driscoll's RK43, and the split forms of Calgaro, Chehab et al., 3.2. The non-linear term takes the classical
// fourth-order stages, and L a third-order, L-stable companion with the same times and weights.
import type { Field, Operation } from "../../../backend/kernel.js";
import { type Combination, combine, fill } from "../../../kernels/pointwise.js";
import type { Implicit } from "../operators/bind.js";
import type { Scaled } from "../operators/stencil.js";
import { adding, type SemilinearTerms, type Step, type Unknowns } from "./system.js";

/**
 * A stage is u + δ, at time t + at × dt. With G and δ′ the rate and the increment of the stage before,
 * (I − implicit dt L) δ = dt (at G + recall L δ′). Its own rate counts in the step with `weight`.
 */
const STAGES = [
  { at: 1 / 2, recall: -1 / 2, implicit: 1 / 3, weight: 1 / 3 },
  { at: 1 / 2, recall: -3 / 2, implicit: 1, weight: 1 / 3 },
  { at: 1, recall: -1 / 3, implicit: 1 / 3, weight: 1 / 6 },
] as const;
const FIRST_WEIGHT = 1 / 6;

type Rk43Stage = (typeof STAGES)[number];

/** Unknowns that lie in neither part are frozen. */
export interface Treatment {
  readonly large: Unknowns;
  /** Explicit, as Driscoll has it, or implicit with the newest large scales, which is the improved form. */
  readonly small?: { readonly part: Unknowns; readonly implicit: boolean };
}

/** One part's increment δ in a stage, and L δ. */
class Increment {
  readonly delta: Field;
  readonly image: Field;
  private readonly source: Combination;
  private readonly clear: Operation;
  private readonly linear: Scaled | undefined;
  private readonly recovery: Record<"keep" | "subtract", Combination> | undefined;
  private readonly solvers = new Map<number, Implicit>();

  constructor(
    system: SemilinearTerms,
    part: Unknowns,
    rate: Field,
    private readonly implicit: boolean,
  ) {
    const { space, u } = system;
    this.delta = space.field(u.shape);
    this.image = space.field(u.shape);
    this.source = combine(space, this.delta, { x: rate, y: this.image });
    this.clear = fill(space, this.image, 0);
    if (part.isWhole) {
      const x = this.delta;
      this.recovery = { keep: combine(space, this.image, { x }), subtract: combine(space, this.image, { x, c: 1 }) };
    } else this.linear = system.linear(this.delta, this.image);
    for (const weight of new Set(STAGES.map((stage) => stage.implicit))) {
      this.solvers.set(weight, implicit ? part.solver(this.delta) : part.projector(this.delta));
    }
  }

  reset(): void {
    this.clear.run();
  }

  solve({ at, recall, implicit }: Rk43Stage, dt: number): void {
    this.source.scalars.a = at * dt;
    this.source.scalars.b = this.implicit ? recall * dt : 0;
    this.source.run();
    this.recovery?.keep.run();
    this.solvers.get(implicit)?.(implicit * dt);
  }

  /** Records image = L δ. On the nodes the stage's own equation gives it, without magnifying the errors of the solve. */
  transform({ implicit }: Rk43Stage, dt: number): void {
    this.linear?.(1);
    if (!this.recovery) return;
    const { subtract } = this.recovery;
    subtract.scalars.a = 1 / (implicit * dt);
    subtract.scalars.c = -subtract.scalars.a;
    subtract.run();
  }
}

export function rk43(system: SemilinearTerms, { large, small }: Treatment): Step {
  const { space, u } = system;
  const [base, rate, sum, stage] = [0, 1, 2, 3].map(() => space.field(u.shape));
  const y = new Increment(system, large, rate, true);
  const z = small && new Increment(system, small.part, rate, small.implicit);
  // L u is formed once and L δ is added to it: L (u + δ) would magnify the rounding of the sum.
  const linear = system.linear(u, base);
  const nonlinear = system.nonlinear(stage, rate);
  const startStage = combine(space, stage, { x: u });
  const moveStage = combine(space, stage, { x: u, y: y.delta });
  const addLinear = combine(space, rate, { x: base, y: y.image, c: 1 });
  const startSum = combine(space, sum, { a: FIRST_WEIGHT, x: rate });
  const [addToSum, advance] = [adding(space, rate, sum), adding(space, sum, u)];
  const couple = small?.implicit ? adding(space, y.image, rate) : undefined;
  const [moveSmall, addSmall] = z ? [adding(space, z.delta, stage), adding(space, z.image, rate)] : [];
  const freeze = small ? undefined : large.projector(sum);
  return (time, dt) => {
    y.reset();
    z?.reset();
    linear(1);
    startStage.run();
    nonlinear(time, 1);
    addLinear.run();
    startSum.run();
    for (const next of STAGES) {
      y.solve(next, dt);
      // The improved form gives the small scales the rate with the new L δ of the large ones in place of the old.
      couple?.(-1);
      y.transform(next, dt);
      couple?.(1);
      z?.solve(next, dt);
      z?.transform(next, dt);
      moveStage.run();
      moveSmall?.(1);
      nonlinear(time + next.at * dt, 1);
      addLinear.run();
      addSmall?.(1);
      addToSum(next.weight);
    }
    freeze?.();
    advance(dt);
  };
}
