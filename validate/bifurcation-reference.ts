// What the tests, the validation and the benchmark of `hierflow bifurcate` compare with.
import type { Diagram, SpecialPoint } from "../src/analysis/bifurcation/index.js";
import { cases } from "../src/case/built-in.js";
import type { Case } from "../src/case/schema/index.js";

export type Name = "chafee-infante" | "ks-odd";
export type Method = "classical" | "inertial-form";

export function caseOn(name: Name, cells: number, method: Method = "classical"): Case {
  return { ...cases[name], method, grid: { ...cases[name].grid, cells } };
}

/** The θ at which u = 0 loses sine k: an eigenvalue of −Δₕ on [0, π], times 4 for Kuramoto-Sivashinsky. */
export function primaryValue(name: Name, cells: number, k: number): number {
  return (name === "ks-odd" ? 4 : 1) * ((2 * cells * Math.sin((Math.PI * k) / (2 * cells))) / Math.PI) ** 2;
}

/** The changes of stability of `ks-odd` on the branches of modes 2 and 3, in the order of the values below. */
export const LANDMARKS: readonly (readonly [string, SpecialPoint["type"]])[] = [
  ["mode 2 starts", "branch"],
  ["mode 2, +", "branch"],
  ["mode 2, +", "hopf"],
  ["mode 2, +", "branch"],
  ["mode 2, −", "branch"],
  ["mode 2, −", "branch"],
  ["mode 3 starts", "branch"],
  ["mode 3", "branch"],
  ["mode 3", "branch"],
  ["mode 3", "hopf"],
];

/** Computed by a separate program, from Newton's method and counts of eigenvalues. `converged` used 32 sines. */
export const REFERENCE = {
  converged: [16, 22.5561, 30.3452, 63.737, 16.1399, 52.8911, 36, 36.2339, 50.9098, 66.7513],
  fine: [15.8382, 22.2324, 29.2643, 61.1958, 15.9752, 51.1351, 35.185, 35.408, 49.2563, 61.4965],
  inertial: [15.8382, 22.3038, 29.4993, 61.306, 15.9766, 51.2527, 35.185, 35.4207, 49.7069, 63.4625],
  coarse: [15.3606, 21.252, 26.1785, 54.0267, 15.4886, 46.054, 32.8281, 33.0152, 45.166, 51.0342],
} as const;

/** A further branch point of the coarse grid, on mode 2. */
export const COARSE_EXTRA = 64.8681;

/** The θ of the diagram's special point of this type that is nearest to `theta`. */
export function nearest({ points }: Diagram, type: SpecialPoint["type"], theta: number): number {
  const values = points.filter((point) => point.type === type).map(({ parameter }) => parameter);
  return values.sort((a, b) => Math.abs(a - theta) - Math.abs(b - theta))[0] ?? Number.NaN;
}

/** The diagram's values for the landmarks, matched to those expected. */
export function landmarksOf(diagram: Diagram, expected: readonly number[]): number[] {
  return LANDMARKS.map(([, type], k) => nearest(diagram, type, expected[k]));
}
