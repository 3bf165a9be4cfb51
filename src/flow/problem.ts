import { viscosityOf } from "../case/resolved.js";
import type { Case } from "../case/schema/index.js";
import { orderOf } from "../case/schema/space.js";
import { InputError } from "../errors.js";
import type { Context } from "../stepping/equation.js";
import { TABLEAUX, type Tableau } from "../stepping/tableaux.js";
import type { Body } from "./bodies/body.js";
import { withBodies } from "./bodies/sides.js";
import { readScalars, type Scalar } from "./scalars/scalar.js";
import { type Component, type Given, readGiven, readSides, type Sides } from "./sides/conditions.js";

export const COMPONENTS = ["u", "v"] as const;

/** The keys that both flows read. */
export const FLOW_KEYS = [
  "reynolds",
  "viscosity",
  "drag",
  "space.order",
  "grid.dimensions",
  "initial.u",
  "initial.v",
  "boundary",
  "forcing",
  "time.cfl",
  "multilevel",
];

/** The methods of a flow, the default first. At order 4 `classical` reaches an error sooner (docs/accuracy.md). */
export function flowMethods({ space }: Case): string[] {
  return space?.order === 4 ? ["classical", "multilevel", "v-cycle"] : ["multilevel", "classical", "v-cycle"];
}

/** How fast the scheme of each order turns its fastest wave, over speed / h. The CFL rate takes it in. */
export const SHORTEST_WAVE = { 2: 1, 4: 1.4 } as const;

/** The physics of a flow, parsed. It is the same on every grid. */
export interface FlowProblem {
  /** Of the differences in space. */
  readonly order: 2 | 4;
  readonly viscosity: number;
  readonly tableau: Tableau;
  readonly drag: number;
  /** Whether the run seeks a steady state, and so need not follow the way there closely. */
  readonly settles: boolean;
  readonly cfl: number;
  /** The largest Courant number to expect: a step that follows the flow lags it a little. */
  readonly courant: number;
  readonly initial: Readonly<Record<Component, Given>>;
  readonly forcing: Readonly<Record<Component, Given>>;
  readonly sides: Sides;
  readonly bodies: readonly Body[];
  readonly scalars: readonly Scalar[];
}

export function readFlow(context: Context): FlowProblem {
  const { time, initial, forcing } = context.case;
  const viscosity = viscosityOf(context.case);
  if (viscosity === undefined) throw new InputError("reynolds: this key is required, or viscosity in its place.");
  if (time.scheme === "euler" && viscosity === 0 && time.dt === undefined) {
    throw new InputError('time.scheme: without viscosity, no step of "euler" is stable. Add some, or change it.');
  }
  const order = orderOf(context.case) === 4 ? 4 : 2;
  const scalars = readScalars(context);
  if (scalars.length > 0 && context.case.equation === "burgers" && orderOf(context.case) !== "spectral") {
    throw new InputError('scalars: burgers carries them only at space.order = "spectral". Or use "navier-stokes".');
  }
  const bare = scalars.find(({ diffusivity }) => diffusivity === 0);
  if (time.scheme === "euler" && order === 4 && bare) {
    throw new InputError(
      `time.scheme: at order 4, "euler" needs scalars.${bare.name}.diffusivity. Add some, or change it.`,
    );
  }
  const { x, y } = context.grid;
  if (order === 4 && [x, y].some(({ cells, periodic }) => !periodic && cells < 4)) {
    throw new InputError("grid.cells: space.order = 4 needs 4 cells or more between two sides.");
  }
  return {
    order,
    viscosity,
    tableau: TABLEAUX[time.scheme],
    settles: Boolean(time.steady),
    drag: context.case.drag ?? 0,
    cfl: time.cfl ?? 1,
    courant: Math.min(Math.sqrt(3), time.dt === undefined ? 1.2 * (time.cfl ?? 1) : Infinity),
    initial: {
      u: readGiven(context, "initial.u", initial?.u, false),
      v: readGiven(context, "initial.v", initial?.v, false),
    },
    forcing: {
      u: readGiven(context, "forcing.u", forcing?.u, true),
      v: readGiven(context, "forcing.v", forcing?.v, true),
    },
    ...withBodies(context, readSides(context)),
    scalars,
  };
}
