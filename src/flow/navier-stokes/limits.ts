// What a Navier-Stokes case needs, and what is refused before anything is allocated.
import { along, type ResolvedCase } from "../../case/resolved.js";
import { InputError } from "../../errors.js";
import { lineFactorsPerCell } from "../../poisson/choose.js";
import type { Context } from "../../stepping/equation.js";
import type { FlowProblem } from "../problem.js";
import { checkFlux, isClosed } from "../sides/flux.js";

/** The least tolerance that rounding allows. */
const LEAST_TOLERANCE = { 4: 1e-6, 8: 1e-14 };

export function valuesPerCell({ method, grid, space, scalars = {} }: ResolvedCase): number {
  const axes = ([0, 1] as const).map((k) => ({ cells: along(grid.cells, k), stretch: along(grid.stretch ?? 0, k) }));
  const [flow, scalar] = method === "classical" ? [23, 6] : [34, 9];
  return flow + scalar * Object.keys(scalars).length + lineFactorsPerCell(axes) + (space?.order === 4 ? 4 : 0);
}

export function checkProblem(context: Context, problem: FlowProblem): void {
  const least = LEAST_TOLERANCE[context.space.backend.precision];
  if ((context.case.pressure?.tolerance ?? least) < least) {
    throw new InputError(`pressure.tolerance: f32 cannot reach less than ${least}. Raise it, or use the CPU backend.`);
  }
  if (isClosed(problem.sides)) {
    for (const share of [0, 0.137, 0.5, 1]) checkFlux(context.grid, problem.sides, share * context.case.time.end);
  }
}
