// Keys of reaction-diffusion, Kuramoto-Sivashinsky, KdV, the finite elements and `hierflow bifurcate`.
import * as v from "valibot";
import { orderKey } from "./space.js";
import {
  atLeastZero,
  between,
  expression,
  finite,
  flag,
  integer,
  interval,
  key,
  listOf,
  oneOf,
  positive,
  table,
} from "./values.js";

/** The highest degree of the reaction g. */
const MOST_DEGREE = 9;

const COEFFICIENTS = `a list of 1 to ${MOST_DEGREE + 1} coefficients, lowest power first, as in [0, -1, 0, 1] for u^3 - u`;

const polynomial: v.GenericSchema<readonly (number | string)[]> = v.pipe(
  listOf(expression, COEFFICIENTS),
  v.check(({ length }) => length >= 1 && length <= MOST_DEGREE + 1, COEFFICIENTS),
);

export const paperKeys = {
  parameters: key(
    table({
      g: key(polynomial, "Reaction-diffusion: the coefficients of g, lowest power first"),
      theta: key(
        finite,
        "The factor of g, or of the second derivative and the non-linear term of Kuramoto-Sivashinsky",
      ),
      form: key(oneOf("flame", "velocity"), "Kuramoto-Sivashinsky: the non-linear term is |∇u|² / 2, or u ∂u/∂x"),
      mu: key(positive, "KdV: the factor of the third derivative"),
      power: key(integer(1, 8), "KdV: the p of the non-linear term u^p ∂u/∂x"),
    }),
    "The equation's own numbers",
  ),
  unknowns: key(
    table({
      depth: key(integer(1, 12), "Reaction-diffusion: the levels of wavelet-like unknowns under the grid"),
      order: key(v.picklist([2, 4, 6, 8], "2, 4, 6 or 8") as v.GenericSchema<number>, "The order of interpolation"),
      threshold: key(atLeastZero, "KdV: details smaller than this count as small scales"),
      neighbours: key(integer(0, 8), "KdV: the details on each side of a large one that count as large too"),
    }),
    "The incremental unknowns of the schemes that split u into Y and Z",
  ),
  bifurcation: key(
    table({
      range: key(interval, "The lowest and the highest parameters.theta of the diagram"),
      limit: key(positive, "The L² norm at which a branch is given up as unbounded"),
      branches: key(integer(1, 100_000), "The most branches to trace"),
    }),
    "The bifurcation diagram",
  ),
};

export const paperTimeKeys = {
  iterations: key(integer(1, 1000), "KdV: fixed-point iterations in a step; without it they run to a tolerance"),
};

export const paperSpaceKeys = {
  order: orderKey,
  compact: key(flag, "Kuramoto-Sivashinsky: use compact differences"),
  elements: key(flag, "Use the papers' finite elements"),
  penalty: key(between(1e-10, 1), "The ε of div u + ε p = 0, for Navier-Stokes on finite elements"),
};
