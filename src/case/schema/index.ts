import * as v from "valibot";
import { bodyKeys } from "./bodies.js";
import { initialFileKeys, outputKeys } from "./output.js";
import { paperKeys, paperSpaceKeys, paperTimeKeys } from "./papers.js";
import { scalarKeys } from "./scalars.js";
import {
  atLeastZero,
  between,
  expression,
  integer,
  interval,
  key,
  listOf,
  oneOf,
  perAxis,
  positive,
  table,
  text,
} from "./values.js";

/** The version of the case format. A case that states none is read as version 1. */
export const CASE_VERSION = 1;

const components = {
  u: key(expression, "The first component"),
  v: key(expression, "The second component"),
};

const side = table({
  type: key(
    oneOf("velocity", "slip", "outflow", "pressure", "no-flux"),
    "Given values (the default), a frictionless wall, an open side, one at a given pressure, or for reaction-diffusion one with no flux",
  ),
  ...components,
  p: key(expression, "The static pressure on a side of that type, whether flow enters or leaves"),
});

/** The one schema, for files, `--set`, the API and the demo. What depends on the equation is checked later. */
export const caseSchema = table({
  version: key(
    v.literal(CASE_VERSION, `${CASE_VERSION}, the only case format that this release reads`),
    "The version of the case format",
  ),
  title: key(text, "A line that describes the case"),
  equation: oneOf("burgers", "navier-stokes", "reaction-diffusion", "kuramoto-sivashinsky", "kdv"),
  reynolds: key(positive, "One over the viscosity"),
  viscosity: key(atLeastZero, "The kinematic viscosity"),
  drag: key(atLeastZero, "Adds −drag × velocity to the rate of change"),
  method: key(text, "Which grid steps when: classical, multilevel, v-cycle, or a method of the equation's own"),
  grid: table({
    cells: perAxis(integer(2, 2 ** 24), "a whole number of cells, 2 or more"),
    dimensions: key(integer(1, 2), "1 puts Burgers on a line"),
    x: key(interval, "The ends of the domain along x"),
    y: key(interval, "The ends of the domain along y"),
    periodic: key(listOf(oneOf("x", "y"), 'a list, as in ["x", "y"]'), "The directions that wrap around"),
    stretch: key(perAxis(between(0, 3), "a number from 0 to 3"), "How strongly the cells shrink towards the sides"),
  }),
  constants: key(v.record(v.string(), expression, "a table of names"), "Names for use in expressions"),
  initial: key(
    table({
      ...components,
      omega: key(expression, "The vorticity, in place of u and v"),
      psi: key(expression, "The stream function, in place of u and v"),
      random: key(
        table({
          seed: key(integer(0, 2 ** 31 - 1), "Chooses the phases"),
          peak: key(between(1, 64), "The number of waves across the domain at which the spectrum peaks"),
          speed: key(positive, "The rms speed"),
        }),
        "Adds a random divergence-free field",
      ),
      ...initialFileKeys,
    }),
    "The state at t = 0",
  ),
  boundary: key(
    table({
      all: key(side, "Every side that is not periodic"),
      left: key(side, "The side at the lowest x"),
      right: key(side, "The side at the highest x"),
      bottom: key(side, "The side at the lowest y"),
      top: key(side, "The side at the highest y"),
    }),
    "Conditions on the sides; may use t",
  ),
  forcing: key(table(components), "A source on the right-hand side; may use t"),
  ...bodyKeys,
  ...scalarKeys,
  time: key(
    table({
      end: key(atLeastZero, "The time at which a run stops"),
      dt: key(positive, "A fixed time step; without it the step follows the flow"),
      cfl: key(v.pipe(positive, between(0, 1.7)), "The Courant number of a step that follows the flow"),
      steady: key(atLeastZero, "Stop early once the rms rate of change is below this; 0 never stops"),
      scheme: key(text, "The time scheme"),
      ...paperTimeKeys,
    }),
    "Time stepping",
  ),
  space: key(table(paperSpaceKeys), "The discretisation in space"),
  pressure: key(
    table({ tolerance: key(between(1e-14, 1e-2), "The largest divergence, times the cell size, over the top speed") }),
    "The pressure solver",
  ),
  multilevel: key(
    table({
      tolerance: key(v.pipe(positive, between(0, 10)), "The distance from the classical run aimed at, as a share of D"),
      epsilon: key(positive, "The tolerance of the v-cycle method"),
      depth: key(integer(1, 6), "The most levels to go down"),
    }),
    "The multilevel methods",
  ),
  output: key(table(outputKeys), "What a run writes"),
  ...paperKeys,
});

/** A problem to solve, as a case file describes it. See docs/cases.md. */
export type Case = v.InferOutput<typeof caseSchema>;
