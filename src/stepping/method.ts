import type { Reading } from "../kernels/reductions.js";
import type { Assessment } from "./equation.js";

/** The steps between two readings on the finest grid, unless a readback is slow. */
export const BATCH = 10;

/** One cycle: what happens between two readings. It is plain data, so that a checkpoint can hold it. */
export interface Plan {
  /** The time that it covers, in steps of the finest grid. */
  readonly length: number;
  /** The levels that it goes down. */
  readonly depth: number;
  /** The steps that it takes on each level, from the finest down. */
  readonly steps: readonly number[];
  /** Its work in steps of the finest grid, where that is not the sum of `steps`, with 4⁻ᵈ for one d levels down. */
  readonly work?: number;
  /** Set if the next plan depends on its reading, which the driver then waits for. */
  readonly awaited?: boolean;
}

/** Where a run stands when a cycle is planned. */
export interface Situation<P extends Plan = Plan> {
  readonly time: number;
  readonly dt: number;
  /** The steps left until the time that the run must land on. */
  readonly available: number;
  /** The steps between two readings when all of them are on the finest grid. */
  readonly batch: number;
  /** The latest one that has been read. */
  readonly assessment: Assessment;
  /** The cycle before, if it is `awaited`. The method has yet to learn from it. */
  readonly previous?: Outcome<P>;
}

/** A cycle that has run, and its reading. */
export interface Outcome<P extends Plan = Plan> {
  readonly plan: P;
  readonly dt: number;
  readonly start: number;
  readonly reading: Reading;
}

/**
 * Which grid steps when. The driver reads a cycle's reductions only after it has recorded the next, so the calls for cycle
 * n are: plan(n), run(n), accepts(n − 1), learn(n − 1), commit(n). Only `learn`, `commit` and `reject` change
 * `memory`, so a cycle that is dropped leaves no trace.
 */
export interface Method<P extends Plan = Plan, M = unknown> {
  /** Names the form of its memory and its plans. A checkpoint that holds another form starts the method afresh. */
  readonly format: string;
  /** All that it remembers, as plain data. */
  memory: M;
  /** Its estimate of the distance from the classical run, as a share of D, if it makes one. */
  readonly distance?: number;
  plan(situation: Situation<P>): P;
  /** Records the cycle. */
  run(plan: P, time: number, dt: number): Promise<void>;
  /** False if the cycle went wrong, and must be taken back. */
  accepts(plan: P, dt: number, reading: Reading, start: number): boolean;
  learn(plan: P, dt: number, reading: Reading, start: number): void;
  commit(plan: P): void;
  /** The state has been put back to before a cycle; without one, it has been changed from outside. */
  reject(cycle?: Outcome<P>): void;
  /** Recomputes what it holds on the device from the state and `memory`, after both have been loaded. */
  rebuild(time: number): void;
}

/** An equation that brings its own method, whichever the case names. */
export interface HasMethod {
  createMethod(): Method;
}

export function workOf({ work, steps }: Plan): number {
  return work ?? steps.reduce((sum, count, d) => sum + count / 4 ** d, 0);
}

export function finePlan(length: number): Plan {
  return { length, depth: 0, steps: [length] };
}
