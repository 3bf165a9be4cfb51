import type { Case } from "../case/schema/index.js";
import { InputError } from "../errors.js";
import { burgers } from "../flow/burgers/burgers.js";
import { navierStokes } from "../flow/navier-stokes/navier-stokes.js";
import { spectralOf } from "../flow/spectral/definition.js";
import { elements, semilinear } from "../papers/index.js";
import type { EquationDefinition } from "../stepping/equation.js";

const differences: Partial<Record<Case["equation"], EquationDefinition>> = {
  burgers,
  "navier-stokes": navierStokes,
  ...semilinear,
};

/** The registry of equations. */
export function definitionOf(input: Case): EquationDefinition {
  const { equation, space } = input;
  const registry = space?.elements ? elements : differences;
  const definition = registry[equation];
  const isFlow = definition === burgers || definition === navierStokes;
  if (isFlow && space?.order === "spectral") return spectralOf(input, definition);
  if (definition) return definition;
  const key = space?.elements ? "space.elements" : "equation";
  throw new InputError(`${key}: not available for ${equation}, only for ${Object.keys(registry).join(" and ")}.`);
}
