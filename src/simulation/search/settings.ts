// What the search may change in a case: the order, the grid and the step.
import type { Case } from "../../case/schema/index.js";
import type { Order } from "../../case/schema/space.js";
import { InputError } from "../../errors.js";
import { obstacleOf } from "../../flow/spectral/definition.js";
import type { Resolved } from "../resolve.js";
import { cellsForDetail } from "./detail.js";

export interface Setting {
  readonly order: Order;
  readonly cells: readonly number[];
  /** What takes the place of the case's own keys in [time]. Without `dt`, the step follows the flow. */
  readonly time: { readonly dt?: number; readonly steady?: number; readonly end?: number };
  /** It starts from the steady flow on the grid before. */
  readonly warm?: boolean;
}

/** The first grid has this many cells along an axis, as a geometric mean, and no fewer than the second along any. */
const [FIRST_CELLS, FEWEST_CELLS] = [20, 8];

/** At order 4 the default step is cautious, since a lone run cannot see its error in time. The search can. */
const SEARCH_CFL = 1.6;
/** A run counts as long from this many steps times cells: some ten seconds on one core. */
const LONG_RUN = 1e8;

/** The tables under a key that has one for each name, as [bodies] has. */
export function tablesOf(input: Case, key: "bodies" | "scalars"): Record<string, unknown>[] {
  return Object.values(input[key] ?? {});
}

/** The geometric mean of the cells along the axes. */
export function sizeOf(cells: readonly number[]): number {
  return cells.reduce((product, count) => product * count, 1) ** (1 / cells.length);
}

function isGridFlow({ equation, space }: Case): boolean {
  return (equation === "burgers" || equation === "navier-stokes") && !space?.elements;
}

export function refuseUnsearchable(input: Case): void {
  const { equation, space, method } = input;
  if (!isGridFlow(input)) {
    const what = space?.elements ? "finite elements" : equation;
    throw new InputError(
      `accuracy: the search is for Burgers and Navier-Stokes on grids, not for ${what}. Set grid.cells.`,
    );
  }
  if (method === "v-cycle") {
    throw new InputError(
      'method: the error of "v-cycle" does not fall with the grid, so no accuracy can be found. Remove the key.',
    );
  }
}

/** The order that reaches a small error soonest. A body or a shock holds any scheme to second order or less. */
export function bestOrder({ case: input }: Resolved): Order {
  const hasShocks = input.equation === "burgers" && input.viscosity === 0;
  if (hasShocks || tablesOf(input, "bodies").length > 0 || input.time.scheme === "euler") return 2;
  return obstacleOf(input) ? 4 : "spectral";
}

/** The line for a long run, with steps of dt, that has left its order at the default and would do far better at another. */
export function orderHint(resolved: Resolved, dt: number): string | undefined {
  const { case: input, cells } = resolved;
  const work = cells.reduce((product, count) => product * count, input.time.end / dt);
  if (!isGridFlow(input) || input.space?.order !== undefined || input.method === "v-cycle" || !(work > LONG_RUN))
    return undefined;
  const order = bestOrder(resolved);
  // Only order 2 keeps a dye within its bounds.
  if (order === 2 || tablesOf(input, "scalars").some(({ diffusivity }) => !diffusivity)) return undefined;
  return `This is a long run at order 2. --set space.order=${order} on fewer cells reaches the same error far sooner, and --accuracy 1e-4 chooses the grid.`;
}

/** The first number from `least` on that the fast transforms take, and that can be halved: twice, from 40 on. */
function roundUp(least: number): number {
  const isSmooth = (n: number): boolean => n === 1 || [2, 3, 5].some((p) => n % p === 0 && isSmooth(n / p));
  let cells = Math.ceil(least - 1e-9);
  while (cells % (cells < 40 ? 2 : 4) !== 0 || !isSmooth(cells)) cells++;
  return cells;
}

export function refined(cells: readonly number[], ratio: number): number[] {
  return cells.map((count) => roundUp(count * ratio));
}

/** A small grid, of the shape of the case's own, on which nothing that the case gives is invisible. */
export function firstCells(resolved: Resolved, accuracy: number): number[] {
  const { case: input, cells } = resolved;
  const { random, from, files } = input.initial ?? {};
  const forWaves = random ? 8 * (random.peak ?? 4) : 0;
  // Of data in files and of polygons, only the case's own grid tells how fine they are.
  const isOpaque = from !== undefined || files !== undefined || tablesOf(input, "bodies").length > 0;
  const scale = Math.max(
    FIRST_CELLS / sizeOf(cells),
    isOpaque ? 1 / 4 : 0,
    ...cellsForDetail(resolved, accuracy).map(
      (need, axis) => Math.max(need, forWaves) / Math.max(...[cells[axis], FEWEST_CELLS]),
    ),
  );
  return cells.map((count) => roundUp(Math.max(FEWEST_CELLS, scale * Math.max(count, scale > 1 ? FEWEST_CELLS : 0))));
}

/**
 * The case of one trial. Unless it names a method, it is `classical` at orders 2 and 4, whose error falls smoothly
 * enough to be extrapolated.
 */
export function caseFor(input: Case, { order, cells, time }: Setting, accuracy: number, precision: 4 | 8): Case {
  const { pressure } = input;
  const { dt, ...ownTime } = input.time ?? {};
  const wanted = Math.max(accuracy / 100, 1e-13);
  const isTighter = input.equation === "navier-stokes" && order !== "spectral" && precision === 8;
  const tolerance = Math.min(wanted, pressure?.tolerance ?? 1e-6);
  return {
    ...input,
    ...(order !== "spectral" && { method: input.method ?? "classical" }),
    ...(isTighter && { pressure: { ...pressure, tolerance } }),
    grid: { ...input.grid, cells: cells.every((count) => count === cells[0]) ? cells[0] : [...cells] },
    space: { ...input.space, order },
    time: { ...(order === 4 && !time.dt && { cfl: SEARCH_CFL }), ...ownTime, ...time },
  } as Case;
}
