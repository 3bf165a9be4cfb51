// Fits the next steps to the case's data: they land on each jump, and follow each pulse, however brief.
import type { Range } from "../case/expression/range.js";
import { BATCH } from "./method.js";
import type { Timeline } from "./timeline/timeline.js";

/** Steps that miss a whole number by less than this share are not followed by a sliver. */
const SLACK = 1e-9;
/** The fewest steps between two jumps, and the most in the cycle that follows one. */
const [BETWEEN_JUMPS, AFTER_JUMP] = [4, 2];
/** Data that jump this often in one step, or need this many halvings of it for good, are noise and are not followed. */
const [MOST_JUMPS, MOST_HALVINGS] = [64, 10];
/** A step is never shortened to less than this share of the time. */
const SHORTEST = 2 ** -44;
/** No cycle is longer than this many steps while the data vary. */
const LONGEST_CYCLE = 4096;
/** A step that the case fixes gets a notice if the data turn by more than this angle in it. */
const COARSE_ANGLE = 1;

/** The equal steps from which the next cycle takes the first few. */
export interface Leg {
  /** The time of the first step. On a jump it lies a rounding error past the clock, where the data have their new values. */
  readonly start: number;
  readonly dt: number;
  readonly available: number;
  /** What the clock shows after all of them. */
  readonly end: number;
  readonly startsOnJump: boolean;
}

export interface Course {
  readonly time: number;
  readonly target: number;
  /** The step that the state allows. */
  readonly dt: number;
  /** The step that the new data allow after a jump. Absent if the case fixes the step. */
  readonly stepAfterJump?: () => number;
  notify(message: string): void;
}

function evenLeg([start, stop]: Range, nominal: number, end: number, startsOnJump = false): Leg {
  const available = Math.max(1, Math.ceil(((stop - start) / nominal) * (1 - SLACK)));
  return { start, dt: (stop - start) / available, available, end, startsOnJump };
}

function shortened(leg: Leg, steps: number): Leg {
  return steps < leg.available ? { ...leg, available: steps, end: leg.start + steps * leg.dt } : leg;
}

const tooFast = (key: string): string =>
  `${key} changes faster than the steps can follow, so its effect is only sampled. Set a shorter time.dt, or smooth it.`;

export function planLeg(timeline: Timeline | undefined, course: Course): Leg {
  const { time, target, stepAfterJump, notify } = course;
  const plain = evenLeg([time, target], course.dt, target);
  if (!timeline?.signals.length) return plain;

  const [here, next] = [timeline.jumpAt(time), timeline.nextJump(time, target)];
  let crowd = next;
  for (let k = 1; crowd && k < MOST_JUMPS; k++) crowd = timeline.nextJump(crowd.time, time + course.dt);
  if (crowd) {
    notify(tooFast(crowd.key));
    return { ...shortened(plain, BATCH), startsOnJump: here !== undefined };
  }

  const start = Math.max(time, here?.after ?? time);
  const stop = Math.min(target, next?.before ?? target);
  // A target that lies within the margin of the jump still takes a step, of that margin's length.
  const times: Range = [start, stop > start ? stop : start + (start - time)];
  const end = next && 2 * next.after - next.before < target ? next.time : target;
  let dt = course.dt;
  if (stepAfterJump) {
    if (here) dt = Math.min(dt, stepAfterJump());
    if (next && end < target) dt = Math.min(dt, (next.time - timeline.lastJump(time)) / BETWEEN_JUMPS);
    dt = followingStep(timeline, times, dt, notify);
  }
  let leg = shortened(evenLeg(times, dt, end, here !== undefined), here ? AFTER_JUMP : Infinity);
  const ahead = (steps: number): Range => [start, start + Math.min(steps, leg.available) * leg.dt];
  if (!stepAfterJump) {
    const turn = timeline.sharpTurn(ahead(LONGEST_CYCLE), leg.dt, COARSE_ANGLE);
    if (turn) notify(tooFast(turn.key));
  }
  // A long cycle must end before it meets what these steps are too long for.
  leg = shortened(leg, LONGEST_CYCLE);
  while (leg.available > BATCH) {
    const turn = timeline.sharpTurn(ahead(Infinity), leg.dt);
    if (!turn) break;
    leg = shortened(leg, Math.max(BATCH, Math.floor((turn.time - start) / leg.dt / 2)));
  }
  return leg;
}

/** Halves a step until a batch of them follows the data. Before a pulse, the steps so close in on it and never pass it. */
function followingStep(timeline: Timeline, [start, stop]: Range, longest: number, notify: Course["notify"]): number {
  const turnIn = (from: number, to: number, dt: number): { key: string } | undefined =>
    from < stop ? timeline.sharpTurn([from, Math.min(stop, to)], dt) : undefined;
  for (let dt = longest, halvings = 0; ; dt /= 2, halvings++) {
    const turn = turnIn(start, start + BATCH * dt, dt);
    if (!turn || dt < SHORTEST * (start + longest)) return dt;
    const lasts = (k: number): unknown => turnIn(start + k * longest, start + (k + 1) * longest, dt);
    if (halvings === MOST_HALVINGS && [1, 2].every(lasts)) {
      notify(tooFast(turn.key));
      return longest;
    }
  }
}
