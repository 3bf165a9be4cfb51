import type { Case } from "../../case/schema/index.js";
import type { EquationDefinition } from "../equation.js";

export const studies: Partial<Record<Case["equation"], EquationDefinition>> = {};
