// What the sections on finite elements and on scales share.
import { CpuBackend } from "../src/backend/cpu.js";
import type { FieldData } from "../src/grid/grid.js";
import { resample } from "../src/grid/interpolate.js";
import type { Case } from "../src/index.js";
import { Engine, type StartOptions } from "../src/simulation/simulation.js";

export const backend = new CpuBackend();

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
  const lengths: number[] = [];
  const before = process.cpuUsage();
  for (const time of times) {
    await engine.advanceTo(time, { onCycle: ({ length }) => lengths.push(length) });
    frames.push([await engine.read("u"), await engine.read("v")]);
  }
  const seconds = process.cpuUsage(before).user / 1e6;
  const psi = engine.fields.includes("psi") ? (await engine.read("psi")).values : [];
  const work = (engine.diagnostics.work ?? engine.driver.clock.work) / lengths.reduce((sum, length) => sum + length);
  engine.dispose();
  return { frames, psi: Math.min(...psi), work, seconds };
}
