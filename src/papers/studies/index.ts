import type { Case } from "../../case/schema/index.js";
import type { EquationDefinition } from "../../stepping/equation.js";
import { withInertialForm } from "../inertial/index.js";
import { kdv } from "../kdv/kdv.js";
import { kuramoto } from "../kuramoto-sivashinsky/kuramoto.js";
import { reaction } from "../reaction-diffusion/reaction.js";

export const studies = {
  "reaction-diffusion": withInertialForm(reaction),
  "kuramoto-sivashinsky": withInertialForm(kuramoto),
  kdv,
} satisfies Partial<Record<Case["equation"], EquationDefinition>>;
