// The two equations of Bronstering and Chen, as ∂u/∂t + (A₀ + θ A₁) u + θ N(u) = f with u = 0 at both ends.

import { parseExpression, type Scope } from "../../case/expression/parse.js";
import { type Expression, isZero } from "../../case/expression/tree.js";
import { constantsOf, dimensionsOf, gridOf } from "../../case/resolved.js";
import type { Case } from "../../case/schema/index.js";
import { InputError } from "../../errors.js";
import { type Layout, layoutOf } from "../../grid/grid.js";
import { kuramotoParameters, reactionParameters } from "../semilinear/parameters.js";
import { polynomialAt } from "../semilinear/statistics.js";

/** N(u) and N′(u) v on the inner nodes. N has no linear part. */
export interface Nonlinearity {
  value(u: Float64Array, out: Float64Array): void;
  derivative(u: Float64Array, v: Float64Array, out: Float64Array): void;
}

export interface Problem {
  readonly cells: number;
  readonly layout: Layout;
  /** The case's own θ. */
  readonly theta: number;
  /** The eigenvalues of A₀ and of A₁, for the sines 1 to cells − 1. */
  readonly fixed: Float64Array;
  readonly varying: Float64Array;
  readonly nonlinear: Nonlinearity;
  readonly forcing: Expression;
}

/** Σ g[j] uʲ without its linear term. */
function polynomial(g: readonly number[]): Nonlinearity {
  const terms = g.map((coefficient, power) => (power === 1 ? 0 : coefficient));
  const slope = terms.map((coefficient, power) => power * coefficient).slice(1);
  return {
    value(u, out) {
      for (let i = 1; i < u.length - 1; i++) out[i] = polynomialAt(terms, u[i]);
    },
    derivative(u, v, out) {
      for (let i = 1; i < u.length - 1; i++) out[i] = polynomialAt(slope, u[i]) * v[i];
    },
  };
}

/** u ∂u/∂x in the form of (4.8), which keeps the energy. */
function advection(h: number): Nonlinearity {
  const factor = 1 / (6 * h);
  const term = (a: Float64Array, b: Float64Array, i: number): number =>
    factor * (a[i - 1] + a[i] + a[i + 1]) * (b[i + 1] - b[i - 1]);
  return {
    value(u, out) {
      for (let i = 1; i < u.length - 1; i++) out[i] = term(u, u, i);
    },
    derivative(u, v, out) {
      for (let i = 1; i < u.length - 1; i++) out[i] = term(u, v, i) + term(v, u, i);
    },
  };
}

/** Refuses what the sine series cannot express. `purpose` names what needs it, as in "the inertial form". */
function checkScope(input: Case, purpose: string, scope: Scope): void {
  const refuse = (key: string, need: string): never => {
    throw new InputError(`${key}: ${purpose} needs ${need}. The cases chafee-infante and ks-odd are examples.`);
  };
  const { equation, grid, space, boundary, parameters } = input;
  if (equation !== "reaction-diffusion" && equation !== "kuramoto-sivashinsky") {
    refuse("equation", `reaction-diffusion or kuramoto-sivashinsky, not ${equation}`);
  }
  if (dimensionsOf(input, [1, 2]) === 2) refuse("grid", "one dimension: one number of cells, and no y");
  if (grid.periodic?.length) refuse("grid.periodic", "u = 0 at both ends, so no periodic direction");
  if (grid.stretch) refuse("grid.stretch", "equal cells");
  if ((space?.order ?? 2) !== 2) refuse("space.order", "differences of order 2");
  if (space?.compact) refuse("space.compact", "plain differences");
  if (equation === "kuramoto-sivashinsky" && parameters?.form !== "velocity") refuse("parameters.form", '"velocity"');
  if (equation === "reaction-diffusion" && input.viscosity === 0) refuse("viscosity", "a number above 0");
  for (const [side, { type = "velocity", u = 0 } = {}] of Object.entries(boundary ?? {})) {
    const key = `boundary.${side}`;
    if (type !== "velocity" || !isZero(parseExpression(`${key}.u`, u, scope))) refuse(key, "u = 0 at both ends");
  }
}

/** By default its expressions cannot name θ, which a diagram varies. */
export function problemOf(input: Case, purpose: string, constants = constantsOf(input)): Problem {
  const scope: Scope = { coordinates: ["x", "t"], constants };
  checkScope(input, purpose, scope);
  const grid = gridOf(input, 1, constants);
  const { cells, spacing: h } = grid.x;
  const forcing = parseExpression("forcing.u", input.forcing?.u ?? 0, scope);
  const shared = { cells, layout: layoutOf(grid, "nodes", "nodes"), forcing };
  // The eigenvalues of −Δₕ.
  const minus = new Float64Array(cells - 1).map((_, i) => ((2 / h) * Math.sin((Math.PI * (i + 1)) / (2 * cells))) ** 2);
  if (input.equation === "reaction-diffusion") {
    const { viscosity, theta, g } = reactionParameters(input);
    const [fixed, varying] = [minus.map((value) => viscosity * value), minus.map(() => g[1] ?? 0)];
    return { ...shared, theta, fixed, varying, nonlinear: polynomial(g) };
  }
  const { viscosity, theta } = kuramotoParameters(input);
  const [fixed, varying] = [minus.map((value) => viscosity * value ** 2), minus.map((value) => -value)];
  return { ...shared, theta, fixed, varying, nonlinear: advection(h) };
}
