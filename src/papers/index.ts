import type { Case } from "../case/schema/index.js";
import type { EquationDefinition } from "../stepping/equation.js";
import { elementBurgers } from "./elements/burgers.js";
import { elementNavierStokes } from "./elements/navier-stokes.js";
import { withInertialForm } from "./inertial/index.js";
import { kdv } from "./kdv/kdv.js";
import { kuramoto } from "./kuramoto-sivashinsky/kuramoto.js";
import { reaction } from "./reaction-diffusion/reaction.js";

type Registry = Partial<Record<Case["equation"], EquationDefinition>>;

/** The equations ∂u/∂t = L u + N(u) + f for one value u. */
export const semilinear: Registry = {
  "reaction-diffusion": withInertialForm(reaction),
  "kuramoto-sivashinsky": withInertialForm(kuramoto),
  kdv,
};

/** The equations that `space.elements` can discretise. */
export const elements: Registry = { burgers: elementBurgers, "navier-stokes": elementNavierStokes };
