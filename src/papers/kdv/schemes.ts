// The values of `time.scheme` for KdV, and the keys that each reads.
import type { ResolvedCase } from "../../case/resolved.js";
import type { Rule } from "../semilinear/split/threshold.js";
import { MEANS } from "./fixed-point.js";
import type { Quotient } from "./terms.js";

export interface KdvScheme {
  /** The non-linear term of a scheme of Crank-Nicolson type. The others are RK43. */
  readonly means?: readonly Quotient[];
  /** What becomes of the small scales, if the scheme splits u. */
  readonly details?: "implicit" | "explicit" | "dropped" | "frozen";
  /** A step of its own choosing keeps dt times the fastest linear rate under this. */
  readonly stiffness?: number;
}

export const SCHEMES: Readonly<Record<string, KdvScheme>> = {
  cn: { means: MEANS.cn },
  dss: { means: MEANS.dss },
  dfp: { means: MEANS.dfp },
  rk43: {},
  "cn-yz": { means: MEANS.cn, details: "implicit", stiffness: 1 },
  driscoll: { details: "explicit", stiffness: 2 },
  "driscoll-improved": { details: "implicit", stiffness: 2 },
  "rk43-threshold": { details: "dropped" },
  "rk43-frozen": { details: "frozen" },
};

/** The paper's choices. Its thresholded runs last only with unknowns of a higher order than the differences. */
export const DEFAULTS = { order: 6, threshold: 1e-7, neighbours: 1 };

/** The rule by which the case splits u by size. Driscoll's schemes split by level unless they are given a threshold. */
export function ruleOf({ time, unknowns }: ResolvedCase): Rule | undefined {
  const { means, details } = SCHEMES[time.scheme];
  const always = details === "dropped" || details === "frozen";
  return always || (details && !means && unknowns?.threshold !== undefined) ? { ...DEFAULTS, ...unknowns } : undefined;
}

export function keysOf(input: ResolvedCase): string[] {
  const { means, details } = SCHEMES[input.time.scheme];
  return [
    ...(means ? ["time.iterations"] : []),
    ...(details ? ["unknowns.order"] : []),
    ...(ruleOf(input) ? ["unknowns.threshold", "unknowns.neighbours"] : []),
  ];
}
