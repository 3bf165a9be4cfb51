import type { Case } from "../../case/schema/index.js";
import type { EquationDefinition } from "../../stepping/equation.js";
import { elementBurgers } from "./burgers.js";
import { elementNavierStokes } from "./navier-stokes.js";

/** The equations that `space.elements` can discretise. */
export const elements: Partial<Record<Case["equation"], EquationDefinition>> = {
  burgers: elementBurgers,
  "navier-stokes": elementNavierStokes,
};
