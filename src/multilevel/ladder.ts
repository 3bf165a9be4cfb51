import { runAll } from "../backend/workspace.js";
import { type Grid, halvings } from "../grid/grid.js";
import type { Context, NestedEquation } from "../stepping/equation.js";
import { Level, Norm, type Transfers } from "./level.js";

/** The fewest cells that a coarse grid has along an axis. */
export const FEWEST_CELLS = 8;
export const MOST_DEPTH = 6;

/** How many times a grid can be halved. */
export function depthOf(grid: Grid): number {
  return Math.min(MOST_DEPTH, halvings(grid, FEWEST_CELLS));
}

/** The nested grids under an equation, and the moves that the multilevel methods make between them. */
export class Ladder {
  /** levels[d − 1] lies d levels down. */
  readonly levels: Level[] = [];
  /** After a survey: the rms of the finest grid's rate, and of the τ between classical runs on the top two grids. */
  readonly rate: Norm;
  readonly truncation: Norm;

  constructor(
    context: Context,
    readonly fine: NestedEquation,
    depth: number,
    transfers: Transfers,
  ) {
    const { dimensions, x, y } = fine.grid;
    const scratch = [0, 1].map(() => context.space.field([x.cells + 2, dimensions === 2 ? y.cells / 2 + 2 : 1]));
    for (let d = 0; d < depth; d++) {
      const above = this.levels.at(-1);
      this.levels.push(
        new Level(context, above?.equation ?? fine, above?.spare ?? fine.nesting.rate, scratch, transfers),
      );
    }
    const [first] = this.levels;
    this.rate = new Norm(context, "rate", first.equation.state, first.spare);
    this.truncation = new Norm(context, "truncation", first.equation.state, first.equation.nesting.rate);
  }

  /** The equation `depth` levels down, its inner solver set to follow the finest grid's. */
  equationAt(depth: number): NestedEquation {
    if (depth === 0) return this.fine;
    const { equation } = this.levels[depth - 1];
    // What a coarse solve leaves is cleared by the fine step that ends every cycle.
    if (equation.solver) equation.solver.iterations = Math.min(2, this.fine.solver?.iterations ?? 1);
    return equation;
  }

  /**
   * Restricts the state `depth` levels, and freezes τ = R F_fine(u) − F_coarse(y) on each, measuring how far it has
   * drifted from the τ before. A survey measures the sizes of the rate, of its unrepresented parts, and of τ too.
   * The result depends on the finest state alone, which is left as it is.
   */
  analyse(time: number, depth: number, survey: boolean): void {
    this.fine.nesting.computeRate(time);
    this.fine.nesting.constrain(false);
    for (let d = 0; d < depth; d++) {
      runAll(this.levels[d].restrictState);
      runAll(this.levels[d].restrictRate);
    }
    if (survey) {
      this.rate.run();
      this.computeTau(this.levels[0], time, true);
      this.truncation.run();
    }
    for (let d = 0; d < depth; d++) {
      const level = this.levels[d];
      this.computeTau(level, time, false);
      level.drift.run();
      runAll(level.storeFrozen);
      level.equation.nesting.freeze();
      if (!survey) continue;
      runAll(level.removeRepresented);
      level.unrepresented.run();
    }
  }

  /** The cell Péclet number of each level, given the finest grid's Courant number for a unit step. */
  peclet(cflRate: number): number[] {
    return this.levels.map(
      ({ equation }, d) => (2 ** (1 - d) * cflRate) / (equation.nesting.waveDamping ?? Infinity) || 0,
    );
  }

  /** Adds to the grid above the change that the level `depth` down has made since its `keep`. */
  correct(depth: number, filtered: boolean): void {
    const level = this.levels[depth - 1];
    runAll(level.takeChange);
    if (filtered) runAll(level.filterChange);
    runAll(level.addChange);
  }

  private computeTau({ equation, subtractRate }: Level, time: number, plain: boolean): void {
    equation.nesting.computeRate(time, plain);
    runAll(subtractRate);
    equation.nesting.constrain(!plain);
  }
}
