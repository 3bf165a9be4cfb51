import type { Case } from "../../case/schema/index.js";
import type { EquationDefinition } from "../equation.js";

/** The equations that `space.elements` can discretise. */
export const elements: Partial<Record<Case["equation"], EquationDefinition>> = {};
