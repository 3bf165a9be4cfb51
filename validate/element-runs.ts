// What the sections on finite elements and on scales share.

import type { FieldData } from "../src/grid/grid.js";
import { resample } from "../src/grid/interpolate.js";
import { type Case, type CycleRecord, cases } from "../src/index.js";
import { createBackend } from "../src/node/dawn.js";
import { Engine, type StartOptions } from "../src/simulation/simulation.js";

export const backend = await createBackend("cpu", { threads: 1 });

/** It makes the cells in the middle about as wide as the places in the thesis's tables 1.12 and 1.13 show. */
export const STRETCH = 1.4;

export interface Run {
  /** u and v at each time asked for. */
  readonly frames: FieldData[][];
  /** The least ψ at the end. */
  readonly psi: number;
  /** As a share of that of a classical run with the same steps. */
  readonly work: number;
  /** Of the processor. */
  readonly seconds: number;
}

/** Starts from the end of a run. */
export function startingFrom({ frames }: Run): StartOptions["initial"] {
  return (state) =>
    frames[frames.length - 1].map((field, k) => resample(field, state[k].layout.x.points, state[k].layout.y.points));
}

export async function run(input: Case, times: readonly number[], from?: Run): Promise<Run> {
  const engine = await Engine.create(input, backend, { initial: from && startingFrom(from) });
  const frames: FieldData[][] = [];
  const cycles: CycleRecord[] = [];
  const before = process.cpuUsage();
  for (const time of times) {
    await engine.advanceTo(time, { onCycle: (cycle) => cycles.push(cycle) });
    frames.push([await engine.read("u"), await engine.read("v")]);
  }
  const seconds = process.cpuUsage(before).user / 1e6;
  const psi = engine.fields.includes("psi") ? (await engine.read("psi")).values : [];
  const total = (share: (cycle: CycleRecord) => number): number =>
    cycles.reduce((sum, cycle) => sum + cycle.length * share(cycle), 0);
  const work = (engine.diagnostics.work ?? engine.driver.clock.work) / total(() => 1);
  engine.dispose();
  return { frames, psi: Math.min(...psi), work, seconds };
}

/** A cavity's steady state at Re 1000 on 64² elements. Most of the way to it is taken on 32², at an eighth of the cost. */
export async function steadyCavity(name: "cavity" | "cavity-regularised", stretch: number): Promise<Run> {
  const flow = { ...cases[name], reynolds: 1000, space: { elements: true } };
  const coarse = await run({ ...flow, grid: { cells: 32, stretch }, time: { dt: 0.01 } }, [50]);
  return run({ ...flow, grid: { cells: 64, stretch }, time: { dt: stretch > 0 ? 5e-3 : 0.01 } }, [15], coarse);
}
