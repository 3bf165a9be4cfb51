import type { Context } from "../../stepping/equation.js";
import { COMPONENTS, type FlowProblem, readFlow } from "../problem.js";
import { readScalars } from "../scalars/scalar.js";
import type { Given } from "../sides/conditions.js";
import { type ExponentialScheme, SCHEMES } from "./schemes.js";

/** The default of `time.cfl`. The limit is √3, and the flow may speed up before the step follows. */
export const CFL = 1.45;

/** One carried variable: u, v, or a scalar. On a line, v is carried too, and stays 0. */
export interface Layer {
  readonly name: string;
  readonly diffusivity: number;
  readonly drag: number;
  readonly buoyancy: readonly number[];
  readonly initial: Given;
  readonly source: Given;
}

export interface SpectralProblem {
  readonly flow: FlowProblem;
  readonly scheme: ExponentialScheme;
  readonly isIncompressible: boolean;
  readonly layers: readonly Layer[];
}

export function readSpectral(context: Context): SpectralProblem {
  const { time, equation } = context.case;
  const scheme = SCHEMES[time.scheme];
  const flow = { ...readFlow(context), cfl: time.cfl ?? CFL, tableau: { order: scheme.order, stages: [] } };
  const velocity = COMPONENTS.map((name) => ({
    name,
    diffusivity: flow.viscosity,
    drag: flow.drag,
    buoyancy: [0, 0],
    initial: flow.initial[name],
    source: flow.forcing[name],
  }));
  const scalars = readScalars(context).map((scalar) => ({ ...scalar, drag: 0 }));
  return { flow, scheme, isIncompressible: equation === "navier-stokes", layers: [...velocity, ...scalars] };
}
