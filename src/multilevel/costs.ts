// What a cycle costs in time. A kernel costs its cells, and its call, which outweighs them on a small grid.
import { type Backend, cellsPerDispatch } from "../backend/backend.js";
import type { Plan } from "../stepping/method.js";
import type { Hierarchy } from "./hierarchy.js";

/** A cycle's transfers and norms, in stages of a fine step: by the cells that they touch, and by their number. */
const OVERHEAD = { cells: 4.5, dispatches: 40 };
/** A matched step over a plain one. */
const MATCHED = 1.3;

/** In steps of the finest grid. */
export interface Costs {
  readonly overhead: number;
  /** Of a step on each level, from the finest down. */
  readonly steps: readonly number[];
}

export function costsOf({ fine, levels }: Hierarchy, backend: Backend): Costs {
  const [cells, call] = [fine.grid.x.cells * fine.grid.y.cells, cellsPerDispatch(backend)];
  const inSteps = (touched: number, calls: number): number => (touched * cells + calls * call) / (cells + call);
  return {
    overhead: inSteps(OVERHEAD.cells, OVERHEAD.dispatches) / (fine.nesting.stages ?? 3),
    steps: [1, ...levels.map((_, d) => inSteps(MATCHED / 2 ** (fine.grid.dimensions * (d + 1)), 1))],
  };
}

/** The cost of a cycle with so many more steps on its coarsest grid, over that of the fine steps that it stands for. */
export function costOf(costs: Costs, { length, depth, steps }: Plan, more = 0): number {
  return (
    steps.reduce((sum, count, d) => sum + count * costs.steps[d], costs.overhead + more * costs.steps[depth]) / length
  );
}
