import { resized, velocityOf } from "../src/benchmark/race.js";
import { resample } from "../src/grid/interpolate.js";
import type { Backend, Case, FieldData } from "../src/index.js";
import { Engine, type StartOptions } from "../src/simulation/simulation.js";

/** Starts a run from another's velocity, on any grid. */
export function startingFrom(velocity: readonly FieldData[]): StartOptions {
  return {
    initial: (state) => velocity.map((field, k) => resample(field, state[k].layout.x.points, state[k].layout.y.points)),
  };
}

/** Runs a case until it settles, from another run's velocity if one is given. The caller disposes of the result. */
export async function settle(input: Case, backend: Backend, from?: readonly FieldData[]): Promise<Engine> {
  const engine = await Engine.create(input, backend, from && startingFrom(from));
  await engine.advanceTo(engine.case.time.end);
  if (!engine.settled) throw new Error(`${engine.case.title} has not settled by t = ${engine.time}`);
  return engine;
}

/** The steady velocity of a case on the last of several grids, each started from the one before. */
export async function settleThrough(
  input: Case,
  backend: Backend,
  sizes: readonly number[],
  start?: FieldData[],
): Promise<FieldData[] | undefined> {
  let velocity = start;
  for (const cells of sizes) {
    const engine = await settle(resized(input, cells), backend, velocity);
    velocity = await velocityOf(engine);
    engine.dispose();
  }
  return velocity;
}
