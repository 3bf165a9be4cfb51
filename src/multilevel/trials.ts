// A run that stays on the fine grid tries now and then whether a cycle would pay. A trial measures τ before and after one
// fine step. It costs a few steps, so trials grow rare while they fail.
import type { Costs } from "./costs.js";
import { cheapestCycle, LONGEST, type Outlook } from "./rules.js";

/** A trial has failed by far if no cycle would pay with this many times the error. The rest is then this much longer. */
const [BY_FAR, LONGER] = [3, 4];

/** The length that cycles start from: twice the shortest that may pay. There is no trial without room for it. */
export const firstLength = ({ overhead }: Costs): number => 6 * overhead;

/** The fine steps until the next trial, after so many in which no cycle paid. */
export const restAfter = (idle: number): number => Math.min(LONGEST / 2, 5 + idle);

/** The same, knowing what a trial found. */
export function restAfterTrial(idle: number, found: Pick<Outlook, "estimates" | "allowed" | "dt" | "costs">): number {
  const lenient = { ...found, allowed: BY_FAR * found.allowed, strides: [2], most: LONGEST, available: Infinity };
  return restAfter(cheapestCycle(lenient) ? idle : LONGER * idle);
}
