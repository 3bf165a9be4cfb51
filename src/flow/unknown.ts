import type { Workspace } from "../backend/workspace.js";
import type { Layout } from "../grid/grid.js";
import type { Variable } from "../stepping/equation.js";
import { Forcing } from "./forcing.js";
import { asHeld } from "./means.js";
import { COMPONENTS, type FlowProblem } from "./problem.js";
import type { Bounded } from "./sides/boundary.js";
import { Boundary } from "./sides/boundary.js";

/** One carried variable on one grid, with the fields that stepping it takes. */
export interface Unknown extends Bounded {
  readonly variable: Variable;
  readonly forcing: Forcing;
}

export function createVelocity(
  space: Workspace,
  problem: FlowProblem,
  layouts: readonly Layout[],
  isCoarse: boolean,
): Unknown[] {
  return COMPONENTS.map((name, k) => {
    const layout = layouts[k];
    const variable = { name, layout, field: space.field(layout.shape) };
    return {
      variable,
      values: variable.field,
      delta: space.field(layout.shape),
      boundary: new Boundary(name, layout, problem.sides, problem.order),
      forcing: new Forcing(space, asHeld(problem.forcing[name].expression, layout, problem.order), variable, isCoarse),
    };
  });
}
