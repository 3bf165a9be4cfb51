import type { Case } from "../../case/schema/index.js";
import type { EquationDefinition } from "../equation.js";
import { withInertialForm } from "../inertial/index.js";
import { kdv } from "./kdv/kdv.js";
import { kuramoto } from "./kuramoto/kuramoto.js";
import { reaction } from "./reaction/reaction.js";

export const studies = {
  "reaction-diffusion": withInertialForm(reaction),
  "kuramoto-sivashinsky": withInertialForm(kuramoto),
  kdv,
} satisfies Partial<Record<Case["equation"], EquationDefinition>>;
