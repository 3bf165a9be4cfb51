import type { Field, Operation } from "../backend/kernel.js";
import type { Line } from "../grid/axis.js";
import { lowPass, type NodeRule, transferMap } from "../hierarchy/transfers.js";
import { PlaneMap } from "../kernels/line-map.js";
import { combine, copyAll } from "../kernels/pointwise.js";
import type { Norms, Reading } from "../kernels/reductions.js";
import type { Context, NestedEquation, Variable } from "../stepping/equation.js";

/** The transfers between levels: R, and P. */
export interface Transfers {
  readonly restrict: NodeRule;
  readonly prolong: NodeRule;
  /** The P by which the unrepresented rate is measured, if not `prolong`. */
  readonly represent?: NodeRule;
}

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

/** The size of a set of fields, or of their difference from another set. */
export class Norm {
  private readonly parts: Norms[];

  constructor(
    { space, reductions }: Context,
    title: string,
    variables: readonly Variable[],
    x: readonly Field[],
    y: readonly Field[] = [],
  ) {
    this.parts = x.map((field, k) => {
      const { name, layout } = variables[k];
      const weights = space.table([...fadedWeights(layout.x), ...fadedWeights(layout.y)]);
      return reductions.norms(`${title} ${name}`, field, { y: y[k], weights, absolute: true });
    });
  }

  run(): void {
    for (const part of this.parts) part.run();
  }

  rms(reading: Reading): number {
    return Math.sqrt(this.parts.reduce((sum, part) => sum + part.of(reading).squares, 0));
  }

  size(reading: Reading): Size {
    return [this.rms(reading), this.parts.reduce((sum, part) => sum + part.of(reading).sum, 0)];
  }
}

/** Binds a transfer from the variables of one grid to those of another, on any fields of their shapes. */
type Transfer = (sources: readonly Field[], targets: readonly Field[], add?: number) => Operation[];

function transfer(
  context: Context,
  scratch: readonly Field[],
  rule: NodeRule,
  from: NestedEquation,
  to: NestedEquation,
): Transfer {
  // The first two variables go through one kernel if they lie on the same points.
  const paired = from.state[0].layout === from.state[1]?.layout;
  const groups = from.state.flatMap((_, k) => (paired && k < 2 ? [[0, 1]].slice(k) : [[k]]));
  const maps = groups.map(([k]) => {
    const along = (axis: "x" | "y"): ReturnType<typeof transferMap> =>
      transferMap(rule, from.state[k].layout[axis], to.state[k].layout[axis]);
    return new PlaneMap(context.space, { x: along("x"), y: along("y") });
  });
  return (sources, targets, add) =>
    groups.flatMap((group, m) => {
      const pick = (fields: readonly Field[]): Field[] => group.map((k) => fields[k]);
      return group[0] < sources.length ? maps[m].bind(pick(sources), scratch, pick(targets), add) : [];
    });
}

/** A coarse grid, with every operation between it and the grid above. Call the state y, and its rate F. */
export class Level {
  readonly equation: NestedEquation;
  /** Holds R F of the finest grid during an analysis, and y as it was at the start while this level steps. */
  readonly spare: readonly Field[];
  /** y = R (the state above). */
  readonly restrictState: Operation[];
  /** spare = R (the rate from above). */
  readonly restrictRate: Operation[];
  /** rate = spare − rate, which is τ. */
  readonly subtractRate: Operation[];
  readonly storeFrozen: Operation[];
  /** The rate from above −= P spare, which leaves the part that this grid cannot represent. */
  readonly removeRepresented: Operation[];
  /** spare = y, and back. */
  readonly keep: Operation[];
  readonly recall: Operation[];
  /** spare = y − spare; the same, low-passed; the state above += P spare. */
  readonly takeChange: Operation[];
  readonly filterChange: Operation[];
  readonly addChange: Operation[];
  /** The rms of rate − frozen, and of what `removeRepresented` leaves. */
  readonly drift: Norm;
  readonly unrepresented: Norm;

  constructor(
    context: Context,
    above: NestedEquation,
    rateAbove: readonly Field[],
    scratch: readonly Field[],
    transfers: Transfers,
  ) {
    const { space } = context;
    const equation = above.nesting.coarsen();
    const { rate, frozen } = equation.nesting;
    const state = equation.state.map(({ field }) => field);
    const stateAbove = above.state.map(({ field }) => field);
    const spare = state.map(({ shape }) => space.field(shape));
    const evolving = spare.slice(0, rate.length);
    const restrict = transfer(context, scratch, transfers.restrict, above, equation);
    const prolong = transfer(context, scratch, transfers.prolong, equation, above);
    const represent = transfers.represent ? transfer(context, scratch, transfers.represent, equation, above) : prolong;

    this.equation = equation;
    this.spare = evolving;
    this.restrictState = restrict(stateAbove, state);
    this.restrictRate = restrict(rateAbove, evolving);
    this.subtractRate = rate.map((field, k) => combine(space, field, { x: spare[k], c: -1 }));
    this.storeFrozen = copyAll(space, rate, frozen);
    this.removeRepresented = represent(evolving, rateAbove, -1);
    this.keep = copyAll(space, state, spare);
    this.recall = copyAll(space, spare, state);
    this.takeChange = state.map((x, k) => combine(space, spare[k], { x, c: -1 }));
    this.filterChange = transfer(context, scratch, lowPass, equation, equation)(evolving, evolving);
    this.addChange = prolong(spare, stateAbove, 1);
    this.drift = new Norm(context, "drift", equation.state, rate, frozen);
    this.unrepresented = new Norm(context, "unrepresented", above.state, rateAbove);
  }
}
