// Running a case to its end, for the sections and the tests of the three study equations.
import type { Backend } from "../../src/backend/backend.js";
import { setKey } from "../../src/case/override.js";
import type { Case } from "../../src/case/schema/index.js";
import { SolutionError } from "../../src/errors.js";
import type { FieldData } from "../../src/grid/grid.js";
import { Engine } from "../../src/simulation/simulation.js";

/** Dotted keys, as `--set` takes them. */
export type Settings = Readonly<Record<string, unknown>>;

export interface Moment {
  readonly time: number;
  readonly u: FieldData;
  readonly diagnostics: Readonly<Record<string, number>>;
}

export interface Run extends Moment {
  /** At t = 0, and after each of the equal stretches. */
  readonly history: readonly Moment[];
  readonly steps: number;
  readonly work: number;
  readonly notices: readonly string[];
}

export function withSettings(base: Case, settings: Settings): unknown {
  return Object.entries(settings).reduce<unknown>((input, [key, value]) => setKey(input, key, value), base);
}

export async function run(backend: Backend, base: Case, settings: Settings = {}, stretches = 1): Promise<Run> {
  const engine = await Engine.create(withSettings(base, settings), backend);
  try {
    const history: Moment[] = [];
    for (let k = 0; k <= stretches; k++) {
      await engine.advanceTo((engine.case.time.end * k) / stretches);
      history.push({ time: engine.time, u: await engine.read("u"), diagnostics: engine.diagnostics });
    }
    const { steps, work } = engine.driver.clock;
    return { ...history[stretches], history, steps, work, notices: engine.notices };
  } finally {
    engine.dispose();
  }
}

/** Undefined if the solution blows up, or an iteration does not converge. */
export async function attempt(...args: Parameters<typeof run>): Promise<Run | undefined> {
  try {
    return await run(...args);
  } catch (error) {
    if (error instanceof SolutionError) return undefined;
    throw error;
  }
}

export function largestDifference(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let largest = 0;
  for (let k = 0; k < a.length; k++) largest = Math.max(largest, Math.abs(a[k] - b[k]));
  return largest;
}

export function gap(a: Moment, b: Moment): number {
  return largestDifference(a.u.values, b.u.values);
}

/** The relative change of a diagnostic over a run. */
export function drift({ history, diagnostics }: Run, name: string): number {
  return Math.abs(diagnostics[name] / history[0].diagnostics[name] - 1);
}
