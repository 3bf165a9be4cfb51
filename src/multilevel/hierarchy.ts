import type { Field, Operation } from "../backend/kernel.js";
import { runAll, type Workspace } from "../backend/workspace.js";
import { type Grid, halvings } from "../grid/grid.js";
import { lowPass, type NodeRule, transferMap } from "../hierarchy/transfers.js";
import { PlaneMap } from "../kernels/line-map.js";
import { combine, copyAll } from "../kernels/pointwise.js";
import type { NestedEquation, Variable } from "../stepping/equation.js";
import { evolvingOf } from "../stepping/fields.js";

/** The fewest cells that a coarse grid has along an axis. */
export const FEWEST_CELLS = 8;
export const MOST_DEPTH = 6;

/** How many times a grid can be halved. */
export const depthOf = (grid: Grid): number => Math.min(MOST_DEPTH, halvings(grid, FEWEST_CELLS));

export const fieldsOf = (variables: readonly Variable[]): Field[] => variables.map(({ field }) => field);

/** Other fields on the points of an equation's evolving variables: by default, its rate. */
export function asVariables(equation: NestedEquation, fields = equation.nesting.rate): Variable[] {
  return evolvingOf(equation).map((variable, k) => ({ ...variable, field: fields[k] }));
}

/** R and P. */
export interface Transfers {
  readonly restrict: NodeRule;
  readonly prolong: NodeRule;
}

/** A coarse grid, with the operations between it and the grid above. Its state is y, and its rate F(y). */
export interface Level {
  readonly equation: NestedEquation;
  /** R F of the finest grid. It shares its fields with y₀, so it lasts until the next `keep`. */
  readonly fineRate: readonly Variable[];
  /** y = R (the state above); fineRate = R (the rate from above). */
  readonly restrictState: Operation[];
  readonly restrictRate: Operation[];
  /** rate = fineRate − rate; frozen = rate. */
  readonly subtractRate: Operation[];
  readonly storeFrozen: Operation[];
  /** y₀ = y; y = y₀. */
  readonly keep: Operation[];
  readonly recall: Operation[];
  /** y₀ = y − y₀; the same, low-passed; the state above += P y₀. */
  readonly takeChange: Operation[];
  readonly filterChange: Operation[];
  readonly addChange: Operation[];
}

/** The nested grids under an equation, and the moves between them. They follow from its list of state variables. */
export class Hierarchy {
  /** levels[d − 1] lies d levels down. */
  readonly levels: Level[] = [];
  /** Working room for a transfer: half a fine field each. */
  readonly scratch: Field[];

  constructor(
    readonly space: Workspace,
    readonly fine: NestedEquation,
    depth: number,
    readonly transfers: Transfers,
  ) {
    const { dimensions, x, y } = fine.grid;
    this.scratch = [0, 1].map(() => space.field([x.cells + 2, dimensions === 2 ? y.cells / 2 + 2 : 1]));
    while (this.levels.length < depth) this.levels.push(this.coarsen(transfers));
  }

  /** The equation `depth` levels down, its inner solver set to follow the finest grid's. */
  equationAt(depth: number): NestedEquation {
    if (depth === 0) return this.fine;
    const { equation } = this.levels[depth - 1];
    // What a coarse solve leaves is cleared by the fine step that ends every cycle.
    if (equation.solver) equation.solver.iterations = Math.min(2, this.fine.solver?.iterations ?? 1);
    return equation;
  }

  /** Where the finest grid's rate lies, restricted `depth` levels. */
  rateAt(depth: number): readonly Variable[] {
    return depth === 0 ? asVariables(this.fine) : this.levels[depth - 1].fineRate;
  }

  /** y = R u and fineRate = R F_fine(u), on `depth` levels. The finest state is left as it is. */
  restrict(time: number, depth: number): void {
    this.fine.nesting.computeRate(time);
    this.fine.nesting.constrain(false);
    for (const { restrictState, restrictRate } of this.levels.slice(0, depth)) {
      runAll([...restrictState, ...restrictRate]);
    }
  }

  /** After `restrict`, that level's rate = τ = R F_fine(u) − F_coarse(y). If `plain`, F_coarse is a classical run's. */
  computeTau(depth: number, time: number, plain = false): void {
    const { equation, subtractRate } = this.levels[depth - 1];
    equation.nesting.computeRate(time, plain);
    runAll(subtractRate);
    equation.nesting.constrain(!plain);
    if (plain) equation.nesting.addWallError?.();
  }

  /** Makes that τ the source of the level's steps. */
  freeze(depth: number): void {
    runAll(this.levels[depth - 1].storeFrozen);
    this.levels[depth - 1].equation.nesting.freeze();
  }

  /** Restricts the state `depth` levels, and freezes τ on each. */
  refreeze(time: number, depth: number): void {
    if (depth > 0) this.restrict(time, depth);
    for (let d = 1; d <= depth; d++) {
      this.computeTau(d, time);
      this.freeze(d);
    }
  }

  /** The state above += P (y − y₀), with y₀ from the level's `keep`. */
  correct(depth: number, filtered = false): void {
    const { takeChange, filterChange, addChange } = this.levels[depth - 1];
    runAll([...takeChange, ...(filtered ? filterChange : []), ...addChange]);
  }

  /** to = rule(from), or to += add × rule(from). Neighbours in the list that lie on the same points share a kernel. */
  transfer(rule: NodeRule, from: readonly Variable[], to: readonly Variable[], add?: number): Operation[] {
    if (from.length === 0) return [];
    const count = from[0].layout === from[1]?.layout ? 2 : 1;
    const [x, y] = (["x", "y"] as const).map((axis) => transferMap(rule, from[0].layout[axis], to[0].layout[axis]));
    const [sources, targets] = [from, to].map((variables) => fieldsOf(variables.slice(0, count)));
    return [
      ...new PlaneMap(this.space, { x, y }).bind(sources, this.scratch, targets, add),
      ...this.transfer(rule, from.slice(count), to.slice(count), add),
    ];
  }

  private coarsen({ restrict, prolong }: Transfers): Level {
    const { space, levels } = this;
    const above = levels.at(-1)?.equation ?? this.fine;
    const equation = above.nesting.coarsen();
    const { rate, frozen } = equation.nesting;
    const kept = equation.state.map((variable) => ({ ...variable, field: space.field(variable.field.shape) }));
    const fineRate = kept.filter(({ auxiliary }) => !auxiliary);
    const [y, y0] = [equation.state, kept].map(fieldsOf);
    return {
      equation,
      fineRate,
      restrictState: this.transfer(restrict, above.state, equation.state),
      restrictRate: this.transfer(restrict, this.rateAt(levels.length), fineRate),
      subtractRate: rate.map((field, k) => combine(space, field, { x: fineRate[k].field, c: -1 })),
      storeFrozen: copyAll(space, rate, frozen),
      keep: copyAll(space, y, y0),
      recall: copyAll(space, y0, y),
      takeChange: y.map((x, k) => combine(space, y0[k], { x, c: -1 })),
      filterChange: this.transfer(lowPass, fineRate, fineRate),
      addChange: this.transfer(prolong, kept, above.state, 1),
    };
  }
}
