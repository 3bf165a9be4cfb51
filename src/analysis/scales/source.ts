import type { Values } from "../../backend/backend.js";
import type { Field } from "../../backend/kernel.js";
import { TRANSFERS, toleranceOf } from "../../multilevel/cycle.js";
import { Estimator, fadedWeights, type Size } from "../../multilevel/estimate.js";
import { fieldsOf, Hierarchy } from "../../multilevel/hierarchy.js";
import { toleranceRate } from "../../multilevel/rules.js";
import type { Context, NestedEquation } from "../../stepping/equation.js";
import { type Means, Tiling } from "./tiling.js";

/** What the multilevel method would find on one level. */
export interface SourceMeans {
  /** Of τ, the source that it freezes, and of its time derivative. */
  readonly source: Means;
  readonly sourceVariation: Means;
  /** Of the part of the rate of change that the level cannot represent. */
  readonly unrepresented: Means;
}

/** All that its rules take. */
export interface TiledEstimate {
  /** The rate of error that it allows itself. */
  readonly allowed: Size;
  /** The Courant number of a unit step, and each level's cell Péclet number. */
  readonly cflRate: number;
  readonly peclet: readonly number[];
  readonly levels: readonly SourceMeans[];
}

/** The multilevel method's own view of a classical run, with its transfers and its norms, tile by tile. */
export class SourceWatch {
  private readonly hierarchy: Hierarchy;
  private readonly estimator: Estimator;
  /** By depth, from the finest grid, and by component. */
  private readonly tilings: Tiling[][];
  private earlier: Values[][] = [];

  constructor(
    private readonly context: Context,
    fine: NestedEquation,
    private readonly depth: number,
    split: readonly number[],
  ) {
    this.hierarchy = new Hierarchy(context.space, fine, depth, TRANSFERS);
    this.estimator = new Estimator(context, this.hierarchy, TRANSFERS.prolong);
    this.tilings = [fine, ...this.hierarchy.levels.map(({ equation }) => equation)].map(({ state, nesting }) =>
      nesting.rate.map((_, c) => new Tiling(state[c].layout, split, fadedWeights)),
    );
  }

  /** Notes τ, for the next `estimate` to compare with. */
  async note(time: number): Promise<void> {
    this.estimator.refreeze(time, this.depth);
    this.earlier = await this.sources();
  }

  /** Call it `gap` after `note`. */
  async estimate(time: number, gap: number): Promise<TiledEstimate> {
    const { hierarchy, estimator, context } = this;
    estimator.refreeze(time, this.depth, true);
    const reading = await context.reductions.read();
    const sizes = { rate: estimator.rate.of(reading), truncation: estimator.truncation.of(reading) };
    const allowed = toleranceRate(toleranceOf(context, hierarchy.fine), sizes);
    const { cflRate } = hierarchy.fine.assess(reading);
    const levels: SourceMeans[] = [];
    for (const [d, values] of (await this.sources()).entries()) {
      levels.push({
        source: this.means(d + 1, values),
        sourceVariation: this.means(d + 1, values, this.earlier[d], 1 / gap),
        unrepresented: this.means(d, await this.read(fieldsOf(hierarchy.rateAt(d)))),
      });
    }
    return { allowed, cflRate, peclet: estimator.peclet(cflRate), levels };
  }

  private means(depth: number, [u, v]: readonly Values[], earlier?: readonly Values[], scale = 1): Means {
    const [onU, onV] = this.tilings[depth];
    return onV.means([v], earlier?.slice(1), scale, onU.means([u], earlier, scale));
  }

  private sources(): Promise<Values[][]> {
    return Promise.all(this.hierarchy.levels.map(({ equation }) => this.read(equation.nesting.frozen)));
  }

  private read(fields: readonly Field[]): Promise<Values[]> {
    return Promise.all(fields.map((field) => this.context.space.backend.read(field)));
  }
}
