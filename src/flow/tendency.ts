// What every tendency kernel does with its terms. shaders/flow/stage.wgsl and stage.as.ts are its twins.
import type { Field, Operation, Scalars } from "../backend/kernel.js";

export { default as stageShader } from "../../shaders/flow/stage.wgsl?raw";

export const TENDENCY_SCALARS = {
  /** The Runge-Kutta weights times dt, and their sum. */
  gamma: "f32",
  zeta: "f32",
  span: "f32",
  viscosity: "f32",
  drag: "f32",
  /** 1 if diffusion is explicit, and so inside N; else 0. */
  inside: "f32",
  /** The share of its second-order advection error that the kernel takes out, if MATCHED. */
  matching: "f32",
  MATCHED: "flag",
  /** Whether N′ is read, and whether N is stored for the next stage. */
  RECALL: "flag",
  KEEP: "flag",
} as const;

/** The share of its second-order error that a grid takes out, to be left with that of a grid `depth` levels above it. */
export const matchingAt = (depth: number): number => 1 - 4 ** -depth;

export type TendencyScalars = Scalars<typeof TENDENCY_SCALARS>;
export type Tendency = Operation<typeof TENDENCY_SCALARS>;

/** With its viscosity and drag filled in, a stage whose result is the rate of change. */
export const RATE: Readonly<TendencyScalars> = {
  gamma: 1,
  zeta: 0,
  span: 1,
  viscosity: 0,
  drag: 0,
  inside: 0,
  matching: 0,
  MATCHED: false,
  RECALL: false,
  KEEP: false,
};

/** For each variable: the field that a tendency reads, the one that it writes, and its source if it has one. */
export interface TendencyFields {
  readonly from: readonly Field[];
  readonly to: readonly Field[];
  readonly sources: readonly (Field | undefined)[];
}

/**
 * One stage at one point, where `force` is the source less the advection, and previous[k] holds N′.
 *
 * | Diffusion | N | Result |
 * |---|---|---|
 * | implicit | force − drag w | the increment γ N + ζ N′ + span (ν Δw − ∇p) |
 * | explicit | force − drag w + ν Δw | the new value w + γ N + ζ N′ − span ∇p |
 */
export function stageOf(
  { gamma, zeta, span, viscosity, drag, inside, RECALL, KEEP }: TendencyScalars,
  previous: Float64Array,
  k: number,
  w: number,
  force: number,
  laplacian: number,
  gradient: number,
): number {
  const terms = force - drag * w + inside * viscosity * laplacian;
  const change = gamma * terms + span * ((1 - inside) * viscosity * laplacian - gradient);
  const recalled = RECALL ? zeta * previous[k] : 0;
  if (KEEP) previous[k] = terms;
  return inside * w + (change + recalled);
}
