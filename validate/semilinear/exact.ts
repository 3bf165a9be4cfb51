// Problems whose solutions are known: manufactured ones, and the soliton.
import type { Case } from "../../src/case/schema/index.js";
import { largestDifference, type Moment } from "./run.js";

export type Solution = (x: number, y: number, t: number) => number;

export interface Problem {
  readonly case: Case;
  readonly solution: Solution;
}

export function errorOf({ u, time }: Moment, solution: Solution): number {
  const exact = Array.from(u.values, (_, k) => solution(u.x[k % u.x.length], u.y[Math.floor(k / u.x.length)], time));
  return largestDifference(u.values, exact);
}

/** Allen-Cahn on the unit interval or square, forced so that u = cos 2t sin(πx + phase) sin(2πy + phase). */
export function forcedReaction(dimensions: 1 | 2, phase = 0): Problem {
  const shape = dimensions === 1 ? "sin(pi*x + phase)" : "sin(pi*x + phase) * sin(2*pi*y + phase)";
  const u = `(cos(2*t) * ${shape})`;
  const decay = dimensions === 1 ? "viscosity * pi^2" : "viscosity * 5*pi^2";
  return {
    case: {
      equation: "reaction-diffusion",
      viscosity: 0.1,
      constants: { phase },
      grid: dimensions === 1 ? { cells: 32 } : { cells: 32, y: [0, 1] },
      initial: { u: shape },
      boundary: phase === 0 ? undefined : { all: { u } },
      forcing: { u: `-2 * sin(2*t) * ${shape} + (${decay} - 1) * ${u} + ${u}^3` },
      time: { end: 0.5 },
    },
    solution: (x, y, t) =>
      Math.cos(2 * t) * Math.sin(Math.PI * x + phase) * (dimensions === 1 ? 1 : Math.sin(2 * Math.PI * y + phase)),
  };
}

/** A periodic flame of side 2π × waves, forced so that u = cos t sin 2x, times sin y in 2D. */
export function forcedFlame(dimensions: 1 | 2, waves = 1): Problem {
  const shape = dimensions === 1 ? "sin(2*x)" : "sin(2*x) * sin(y)";
  const gradient = dimensions === 1 ? "4 * cos(2*x)^2" : "(4 * cos(2*x)^2 * sin(y)^2 + sin(2*x)^2 * cos(y)^2)";
  const side = [0, 2 * Math.PI * waves];
  return {
    case: {
      equation: "kuramoto-sivashinsky",
      grid: { cells: 32, x: side, ...(dimensions === 1 ? { periodic: ["x"] } : { y: side, periodic: ["x", "y"] }) },
      initial: { u: shape },
      forcing: { u: `(${dimensions === 1 ? 12 : 20} * cos(t) - sin(t)) * ${shape} + cos(t)^2 / 2 * ${gradient}` },
      time: { end: 0.5 },
    },
    solution: (x, y, t) => Math.cos(t) * Math.sin(2 * x) * (dimensions === 1 ? 1 : Math.sin(y)),
  };
}

/** The speed of the soliton of `kdv-soliton`: 2 Aᵖ / ((p + 1)(p + 2)). */
export const SOLITON_SPEED = (2 * 0.8 ** 4) / 30;

/** That soliton, starting from x0. */
export function soliton(x0: number): Solution {
  return (x, _, t) => 0.8 / Math.sqrt(Math.cosh(2 * Math.sqrt(SOLITON_SPEED / 1e-4) * (x - x0 - SOLITON_SPEED * t)));
}
