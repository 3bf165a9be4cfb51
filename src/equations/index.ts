import type { Case } from "../case/schema/index.js";
import { InputError } from "../errors.js";
import { burgers } from "./burgers/burgers.js";
import { elements } from "./elements/index.js";
import type { EquationDefinition } from "./equation.js";
import { navierStokes } from "./navier-stokes/navier-stokes.js";
import { studies } from "./studies/index.js";

const differences: Partial<Record<Case["equation"], EquationDefinition>> = {
  burgers,
  "navier-stokes": navierStokes,
  ...studies,
};

/** The registry of equations. */
export function definitionOf({ equation, space }: Case): EquationDefinition {
  const registry = space?.elements ? elements : differences;
  const definition = registry[equation];
  if (definition) return definition;
  const key = space?.elements ? "space.elements" : "equation";
  throw new InputError(`${key}: not available for ${equation}, only for ${Object.keys(registry).join(" and ")}.`);
}
