// The equations' own numbers, with their defaults.

import { parseConstant } from "../../case/expression/parse.js";
import { constantsOf, viscosityOf } from "../../case/resolved.js";
import type { Case } from "../../case/schema/index.js";
import { InputError } from "../../errors.js";
import type { Context } from "../../stepping/equation.js";

/** ∂u/∂t − viscosity Δu + theta g(u) = f, with g(u) = Σ g[j] uʲ. */
export interface ReactionParameters {
  readonly viscosity: number;
  readonly theta: number;
  readonly g: readonly number[];
}

/** ∂u/∂t + viscosity Δ²u + theta (Δu + N) = f, with N = |∇u|² / 2 for a flame, and u ∂u/∂x for a velocity. */
export interface KuramotoParameters {
  readonly viscosity: number;
  readonly theta: number;
  readonly form: "flame" | "velocity";
}

/** ∂u/∂t + mu ∂³u/∂x³ + u^power ∂u/∂x = f. */
export interface KdvParameters {
  readonly mu: number;
  readonly power: number;
}

const ALLEN_CAHN = [0, -1, 0, 1];

/** The names that a run's expressions may use: the case's constants, and the numbers that it gives as parameters. */
export function namesOf({ case: input, constants }: Context): Map<string, number> {
  const numbers = Object.entries(input.parameters ?? {}).filter(([, value]) => typeof value === "number");
  return new Map([...(numbers as [string, number][]), ...constants]);
}

export function reactionParameters(input: Case): ReactionParameters {
  const { g = ALLEN_CAHN, theta = 1 } = input.parameters ?? {};
  const constants = constantsOf(input);
  return { viscosity: viscosityOf(input) ?? 1, theta, g: g.map((b) => parseConstant("parameters.g", b, constants)) };
}

export function kuramotoParameters(input: Case): KuramotoParameters {
  const { theta = 1, form = "flame" } = input.parameters ?? {};
  const viscosity = viscosityOf(input) ?? 1;
  if (viscosity === 0) {
    throw new InputError("viscosity: without its fourth derivative this equation is ill-posed. Give a number above 0.");
  }
  return { viscosity, theta, form };
}

export function kdvParameters(input: Case): KdvParameters {
  const { mu = 1, power = 1 } = input.parameters ?? {};
  return { mu, power };
}
