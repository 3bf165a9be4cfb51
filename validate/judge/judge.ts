// Measures how far a multilevel run strays from the classical one, and the work that it saves.
import { resized, separation } from "../../src/benchmark/race.js";
import type { Backend, Case, FieldData, Simulation } from "../../src/index.js";
import type { Engine } from "../../src/simulation/simulation.js";
import type { RandomFlow } from "./generator.js";

/** This source, or a release that has been built, with one of its backends. */
export interface Build {
  readonly backend: Backend;
  createSimulation(input: Case, backend: Backend): Promise<Simulation>;
}

export interface Run {
  /** At each output time: the velocity, and each other quantity, by name. */
  readonly frames: Record<string, FieldData[]>[];
  /** At those times, the components of the force on each body. */
  readonly forces: number[][];
  /** The fine steps that its cycles stand for, and the work that they took. */
  readonly length: number;
  readonly work: number;
  /** The largest distance that the run itself estimated at those times, as a share of D. */
  readonly estimate: number;
}

export async function runFlow(build: Build, input: Case, times: readonly number[]): Promise<Run> {
  const run = (await build.createSimulation(input, build.backend)) as Engine;
  const frames: Run["frames"] = [];
  const forces: Run["forces"] = [];
  let [estimate, length] = [0, 0];
  for (const time of times) {
    await run.advanceTo(time, {
      onCycle(cycle) {
        length += cycle.length;
      },
    });
    estimate = Math.max(estimate, run.driver.distance ?? 0);
    const frame: Run["frames"][number] = { velocity: [await run.read("u"), await run.read("v")] };
    if (run.fields.includes("p")) frame.pressure = [await run.read("p")];
    for (const name of Object.keys(input.scalars ?? {})) frame[name] = [await run.read(name)];
    forces.push(
      Object.keys(input.bodies ?? {}).flatMap((name) => ["fx", "fy"].map((f) => run.diagnostics[`${name}.${f}`])),
    );
    frames.push(frame);
  }
  run.dispose();
  return { frames, forces, length, work: run.driver.clock.work, estimate };
}

/** Classical runs on the flow's grid and on one half as fine. */
export async function yardstickOf(build: Build, { case: input, times }: RandomFlow): Promise<[Run, Run]> {
  const classical = { ...input, method: "classical" };
  const half = resized(classical, [input.grid.cells].flat()[0] / 2);
  return [await runFlow(build, classical, times), await runFlow(build, half, times)];
}

export interface Verdict {
  /** By quantity, the largest distance from the classical run at any output time, as a share of D then. */
  readonly shares: Record<string, number>;
  readonly worst: number;
  readonly estimate: number;
  /** The classical run's work over this one's. */
  readonly gain: number;
}

export function verdictOf(own: Run, [fine, half]: readonly Run[]): Verdict {
  const share = (name: string, k: number): number =>
    separation(own.frames[k][name], fine.frames[k][name]) / separation(half.frames[k][name], fine.frames[k][name]);
  const shares = Object.fromEntries(
    Object.keys(own.frames[0]).map((name) => [name, Math.max(...own.frames.map((_, k) => share(name, k)))]),
  );
  // Two grids may agree on a force at one time by chance, so its D is the largest at any.
  const forceGap = ({ forces }: Run): number =>
    Math.max(...forces.map((force, k) => Math.hypot(...force.map((value, c) => value - fine.forces[k][c]))));
  if (own.forces[0].length > 0) shares.force = forceGap(own) / forceGap(half);
  return { shares, worst: Math.max(...Object.values(shares)), estimate: own.estimate, gain: fine.work / own.work };
}

export const geometricMean = (values: readonly number[]): number =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
