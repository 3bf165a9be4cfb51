import type { Values } from "../backend/backend.js";
import type { Field } from "../backend/kernel.js";
import type { Context, NestedEquation } from "../equations/equation.js";
import type { Line } from "../grid/axis.js";
import { prolongation, restriction } from "../grid/transfers.js";
import { Ladder } from "../methods/ladder.js";
import { DEFAULT_TOLERANCE } from "../methods/multilevel.js";
import { Tiling } from "./tiling.js";

function fadedWeights({ axis, weights }: Line): number[] {
  const fade = (i: number): number => Math.min(1, Math.min(i, weights.length - 1 - i) / 4) ** 2;
  return Array.from(weights, (weight, i) => (weight / axis.length) * (axis.periodic ? 1 : fade(i)));
}

/** What the multilevel method would find on one level. All three are mean squares by tile. */
export interface SourceSquares {
  /** Of τ, the source that it freezes, and of its time derivative. */
  readonly source: Float64Array;
  readonly sourceVariation: Float64Array;
  /** Of the part of the rate of change that the level cannot represent. */
  readonly unrepresented: Float64Array;
}

/** The multilevel method's own view of a classical run, with its transfers and its norms, tile by tile. */
export class SourceWatch {
  private readonly ladder: Ladder;
  /** By depth, from the finest grid, and by component. */
  private readonly tilings: Tiling[][];
  private earlier: Values[][] = [];

  constructor(
    private readonly context: Context,
    fine: NestedEquation,
    private readonly depth: number,
    private readonly split: readonly number[],
  ) {
    this.ladder = new Ladder(context, fine, depth, { restrict: restriction(4), prolong: prolongation(6) });
    this.tilings = [fine, ...this.ladder.levels.map(({ equation }) => equation)].map(({ state, nesting }) =>
      nesting.rate.map((_, c) => new Tiling(state[c].layout, split, fadedWeights)),
    );
  }

  /** Notes τ, for the next `analyse` to compare with. */
  async note(time: number): Promise<void> {
    this.ladder.analyse(time, this.depth, false);
    this.earlier = await this.sources();
  }

  /** By level, `gap` after `note`. The budget is the rate of error that the method allows itself. */
  async analyse(time: number, gap: number): Promise<{ budget: number; levels: SourceSquares[] }> {
    const { ladder, context, tilings } = this;
    ladder.analyse(time, this.depth, true);
    const reading = await context.panel.read();
    const tolerance = context.case.multilevel?.tolerance ?? DEFAULT_TOLERANCE;
    const budget = tolerance * Math.min(ladder.truncation.rms(reading), ladder.rate.rms(reading));
    const levels: SourceSquares[] = [];
    for (const [d, values] of (await this.sources()).entries()) {
      const zeros = (): Float64Array => new Float64Array(this.split[0] * this.split[1]);
      const squares = { source: zeros(), sourceVariation: zeros(), unrepresented: zeros() };
      const left = await this.read(ladder.levels[d - 1]?.spare ?? ladder.fine.nesting.rate);
      for (const [c, tiling] of tilings[d + 1].entries()) {
        tiling.addSquares(squares.source, values[c]);
        tiling.addSquares(squares.sourceVariation, values[c], this.earlier[d][c], 1 / gap);
        tilings[d][c].addSquares(squares.unrepresented, left[c]);
      }
      levels.push(squares);
    }
    return { budget, levels };
  }

  private sources(): Promise<Values[][]> {
    return Promise.all(this.ladder.levels.map(({ equation }) => this.read(equation.nesting.frozen)));
  }

  private read(fields: readonly Field[]): Promise<Values[]> {
    return Promise.all(fields.map((field) => this.context.space.backend.read(field)));
  }
}
