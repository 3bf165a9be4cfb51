import type { Values } from "../../backend/backend.js";
import type { Field } from "../../backend/kernel.js";
import { runAll } from "../../backend/workspace.js";
import { costsOf } from "../../multilevel/costs.js";
import { Cycle, toleranceOf } from "../../multilevel/cycle.js";
import { fieldsOf } from "../../multilevel/hierarchy.js";
import { innerWeights } from "../../multilevel/response.js";
import { type Outlook, SAFETY, stableStrides } from "../../multilevel/rules.js";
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

/** All that its rules take, and where its defects lie. */
export interface TiledEstimate extends Omit<Outlook, "dt" | "most" | "available"> {
  readonly levels: readonly SourceMeans[];
}

/** The multilevel method's own view of a classical run, with its transfers and its norms, tile by tile. */
export class SourceWatch {
  private readonly cycle: Cycle;
  /** By depth, from the finest grid, and by component. */
  private readonly tilings: Tiling[][];
  private earlier: Values[][] = [];

  constructor(
    private readonly context: Context,
    fine: NestedEquation,
    private readonly depth: number,
    split: readonly number[],
  ) {
    this.cycle = new Cycle(context, fine, depth);
    this.tilings = [fine, ...this.cycle.hierarchy.levels.map(({ equation }) => equation)].map(({ state, nesting }) =>
      nesting.rate.map((_, c) => new Tiling(state[c].layout, split, innerWeights)),
    );
  }

  /** Measures the error of a step of length 2 dt, one level down. */
  async doubleStep(time: number, dt: number): Promise<void> {
    const { hierarchy } = this.cycle;
    hierarchy.refreeze(time, 1);
    runAll(hierarchy.levels[0].keep);
    await this.cycle.doubleStep(1, time, 2 * dt);
  }

  /** Notes τ, for the next `estimate` to compare with. */
  async note(time: number): Promise<void> {
    this.cycle.hierarchy.refreeze(time, this.depth);
    this.earlier = await this.sources();
  }

  /** Call it after `doubleStep`, and `gap` after `note`. */
  async estimate(time: number, gap: number, dt: number): Promise<TiledEstimate> {
    const { context, depth } = this;
    const { hierarchy, estimator } = this.cycle;
    const measurement = { time, duration: gap, analysed: depth, compared: depth, doubled: { depth: 1, step: 2 * dt } };
    estimator.measure(measurement);
    const reading = await context.reductions.read();
    const levels: SourceMeans[] = [];
    for (const [d, values] of (await this.sources()).entries()) {
      levels.push({
        source: this.means(d + 1, values),
        sourceVariation: this.means(d + 1, values, this.earlier[d], 1 / gap),
        unrepresented: this.means(d, await this.read(fieldsOf(hierarchy.rateAt(d)))),
      });
    }
    return {
      estimates: estimator.of(reading, measurement),
      allowed: SAFETY * toleranceOf(context),
      strides: stableStrides(hierarchy, hierarchy.fine.assess(reading).cflRate, dt),
      costs: costsOf(hierarchy, context.space.backend),
      levels,
    };
  }

  private means(depth: number, [u, v]: readonly Values[], earlier?: readonly Values[], scale = 1): Means {
    const [onU, onV] = this.tilings[depth];
    return onV.means([v], earlier?.slice(1), scale, onU.means([u], earlier, scale));
  }

  private sources(): Promise<Values[][]> {
    return Promise.all(this.cycle.hierarchy.levels.map(({ equation }) => this.read(equation.nesting.frozen)));
  }

  private read(fields: readonly Field[]): Promise<Values[]> {
    return Promise.all(fields.map((field) => this.context.space.backend.read(field)));
  }
}
