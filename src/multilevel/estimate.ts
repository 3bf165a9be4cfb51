import { epsilonOf } from "../backend/backend.js";
import type { Field, Operation } from "../backend/kernel.js";
import { runAll } from "../backend/workspace.js";
import type { Line } from "../grid/axis.js";
import type { NodeRule } from "../hierarchy/transfers.js";
import { combine, copyAll } from "../kernels/pointwise.js";
import type { Reading } from "../kernels/reductions.js";
import { march } from "../stepping/classical.js";
import type { Context, Variable } from "../stepping/equation.js";
import { evolvingOf } from "../stepping/fields.js";
import { asVariables, fieldsOf, type Hierarchy } from "./hierarchy.js";

/** Points this many cells from a wall count in full in the norms. */
const WALL_CELLS = 4;

/**
 * Weights for a mean along a line, faded out towards walls. A source next to a wall has little effect on the solution,
 * since the wall holds it, yet that is where the stencils' errors are largest.
 */
export function fadedWeights({ axis, weights }: Line): number[] {
  const fade = (i: number): number => Math.min(1, Math.min(i, weights.length - 1 - i) / WALL_CELLS) ** 2;
  return Array.from(weights, (weight, i) => (weight / axis.length) * (axis.periodic ? 1 : fade(i)));
}

/** The rms and the mean magnitude of something. The first sees its peaks, and the second its bulk. */
export type Size = readonly [number, number];

/** The norms read after a cycle, all of them rates of change. The lists go by level, from one level down. */
export interface Estimate {
  readonly drift: readonly Size[];
  readonly full?: { readonly rate: Size; readonly truncation: Size; readonly unrepresented: readonly Size[] };
  /** The error of one coarse step, over its length. */
  readonly stepError?: Size;
  /** The cell Péclet number of each level. */
  readonly peclet: readonly number[];
}

interface Norm {
  run(): void;
  of(reading: Reading): Size;
}

/** The size of a set of variables, or of their difference from other fields. */
function norm({ space, reductions }: Context, title: string, x: readonly Variable[], y: readonly Field[] = []): Norm {
  const parts = x.map(({ name, field, layout }, k) => {
    const weights = space.table([...fadedWeights(layout.x), ...fadedWeights(layout.y)]);
    return reductions.norms(`${title} ${name}`, field, { y: y[k], weights, absolute: true });
  });
  const total = (reading: Reading, name: "squares" | "sum"): number =>
    parts.reduce((sum, part) => sum + part.of(reading)[name], 0);
  return { run: () => runAll(parts), of: (reading) => [Math.sqrt(total(reading, "squares")), total(reading, "sum")] };
}

/** The sizes that a cycle's error is estimated from. The lists go by level, from one level down. */
export class Estimator {
  /** Of the finest grid's rate, and of the τ between classical runs on the top two grids. */
  readonly rate: Norm;
  readonly truncation: Norm;
  /** Of the change of τ since it was frozen; and of F − P R F, the rate that a level cannot represent. */
  readonly drift: Norm[];
  readonly unrepresented: Norm[];
  private readonly removeRepresented: Operation[][];

  constructor(
    context: Context,
    private readonly hierarchy: Hierarchy,
    prolong: NodeRule,
  ) {
    const { levels } = hierarchy;
    this.rate = norm(context, "rate", hierarchy.rateAt(1));
    this.truncation = norm(context, "truncation", asVariables(levels[0].equation));
    this.drift = levels.map(({ equation }) => norm(context, "drift", asVariables(equation), equation.nesting.frozen));
    this.unrepresented = levels.map((_, d) => norm(context, "unrepresented", hierarchy.rateAt(d)));
    this.removeRepresented = levels.map(({ fineRate }, d) =>
      hierarchy.transfer(prolong, fineRate, hierarchy.rateAt(d), -1),
    );
  }

  /** Freezes τ anew on `depth` levels, and measures its drift. If `full`, it measures the other sizes too. */
  refreeze(time: number, depth: number, full = false): void {
    const { hierarchy } = this;
    if (depth === 0) return;
    hierarchy.restrict(time, depth);
    if (full) hierarchy.computeTau(1, time, true);
    if (full) runAll([this.rate, this.truncation]);
    for (let d = 0; d < depth; d++) {
      hierarchy.computeTau(d + 1, time);
      this.drift[d].run();
      hierarchy.freeze(d + 1);
      if (full) runAll([...this.removeRepresented[d], this.unrepresented[d]]);
    }
  }

  /** The cell Péclet number of each level, given the finest grid's CFL rate. */
  peclet(cflRate: number): number[] {
    return this.hierarchy.levels.map(
      ({ equation }, d) => (2 ** (1 - d) * cflRate) / (equation.nesting.waveDamping ?? Infinity) || 0,
    );
  }
}

/** Step doubling on one level: the error of a long step is its distance from two of half the length. */
export class StepDoubling {
  private readonly store: Operation[];
  private readonly subtract: Operation[];
  private readonly difference: Norm;

  constructor(
    context: Context,
    private readonly hierarchy: Hierarchy,
    private readonly depth: number,
  ) {
    const { equation } = hierarchy.levels[depth - 1];
    const y = fieldsOf(evolvingOf(equation));
    const whole = y.map(({ shape }) => context.space.field(shape));
    this.store = copyAll(context.space, y, whole);
    this.subtract = equation.nesting.rate.map((to, k) => combine(context.space, to, { x: y[k], b: -1, y: whole[k] }));
    this.difference = norm(context, "step error", asVariables(equation));
  }

  /** Takes the first step after the level's `keep`, both ways, and goes on from the halves. */
  async step(time: number, dt: number): Promise<void> {
    const coarse = this.hierarchy.equationAt(this.depth);
    coarse.step(time, dt);
    runAll([...this.store, ...this.hierarchy.levels[this.depth - 1].recall]);
    await march(this.hierarchy.space.backend, coarse, time, dt / 2, 2);
    runAll(this.subtract);
    // What the inner solver has left of the constraint is cleared later, and is no error of the step.
    coarse.nesting.constrain(false);
    this.difference.run();
  }

  /** That error above rounding, over the step's length. */
  of(reading: Reading, dt: number): Size {
    const rounding = epsilonOf(this.hierarchy.space.backend) * this.hierarchy.fine.assess(reading).amplitude;
    const [rms, mean] = this.difference.of(reading).map((size) => Math.max(0, size - rounding) / dt);
    return [rms, mean];
  }
}
