// Runs the rivals' scripts for `shear-layer`, on one thread.
import { execFileSync } from "node:child_process";
import reference from "../../validate/data/shear-layer.json";

export interface Measured {
  readonly seconds: number;
  /** The rms error of u and v at the reference's points. */
  readonly error: number;
}

export interface Rival {
  readonly label: string;
  readonly script: string;
  /** The grid that reaches 1e-4 soonest, and those of its curve. */
  readonly best: number;
  readonly sizes: readonly number[];
  /** The fewest steps at which it is stable on its best grid. Other grids take a tenth more than in proportion. */
  readonly steps: number;
}

export const RIVALS = {
  numpy: { label: "Fourier in NumPy", script: "fourier.py", best: 160, sizes: [72, 96, 128, 160, 200], steps: 232 },
  dedalus: { label: "Dedalus", script: "dedalus_layer.py", best: 108, sizes: [48, 80, 108], steps: 390 },
} satisfies Record<string, Rival>;

export function runRival(python: string, { script, best, steps }: Rival, size: number): Measured {
  const count = size === best ? steps : Math.ceil((1.1 * steps * size) / best);
  const words = [`bench/rivals/${script}`, size, count].map(String);
  const env = { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" };
  const lines = execFileSync(python, words, { env, encoding: "utf8" }).trim().split("\n");
  const result: { seconds: number; u: number[]; v: number[] } = JSON.parse(lines[lines.length - 1]);
  if (result.u.every((value) => value === 0)) throw new Error(`${script} blew up on ${size}² with ${count} steps.`);
  const errors = (["u", "v"] as const).flatMap((name) => result[name].map((value, k) => value - reference[name][k]));
  return { seconds: result.seconds, error: Math.hypot(...errors) / Math.sqrt(errors.length) };
}
