// Times runs in turns, so that a change in the machine's speed touches all alike.
import { separation, TimedRun, velocityOf } from "../../src/benchmark/race.js";
import { summarise, type Timing } from "../../src/benchmark/timing.js";
import type * as hierflow from "../../src/node/index.js";
import type { Engine } from "../../src/simulation/simulation.js";
import { figure, type Report } from "../../validate/report.js";

/** This build's API, or that of commit 599a799. */
export type Build = Pick<typeof hierflow, "cases" | "createBackend" | "createSimulation">;

export type CaseName = keyof Build["cases"];

export interface Part {
  readonly title: string;
  run(report: Report, release: () => Promise<Build>): Promise<void>;
}

export interface Entry {
  readonly build: Build;
  readonly backend: hierflow.Backend;
  readonly input: hierflow.Case;
  /** The time that it advances by in a turn. */
  readonly span: number;
}

export interface Lap {
  /** Nanoseconds a cell and step, in each turn. */
  readonly turns: number[];
  readonly velocity: hierflow.FieldData[];
}

/** A built-in case on cells² cells, stepped classically. */
export function classical({ cases }: Build, name: CaseName, cells: number, changes?: object): hierflow.Case {
  return { ...cases[name], method: "classical", grid: { ...cases[name].grid, cells }, ...changes };
}

/** The first `warm` turns are not counted. */
export async function inTurns(entries: readonly Entry[], turns: number, warm = 1): Promise<Lap[]> {
  const runs: TimedRun[] = [];
  for (const { build, input, backend } of entries) {
    runs.push(new TimedRun((await build.createSimulation(input, backend)) as Engine));
  }
  const times = entries.map((): number[] => []);
  for (let turn = 1; turn <= warm + turns; turn++) {
    for (const [k, run] of runs.entries()) {
      const [{ seconds }, { steps }, { span, input }] = [run, run.engine, entries[k]];
      await run.advance(() => false, turn * span);
      const cellSteps = (run.engine.steps - steps) * (input.grid.cells as number) ** 2;
      if (turn > warm) times[k].push((1e9 * (run.seconds - seconds)) / cellSteps);
    }
  }
  const laps = await Promise.all(
    runs.map(async ({ engine }, k) => ({ turns: times[k], velocity: await velocityOf(engine) })),
  );
  for (const { engine } of runs) engine.dispose();
  return laps;
}

export const nanoseconds = ({ turns }: Lap): string => figure(summarise(turns).median);

/** The time of `a` over that of `b`, turn by turn. */
export const ratioOf = (a: Lap, b: Lap): Timing => summarise(a.turns.map((time, k) => time / b.turns[k]));

export const apart = (a: Lap, b: Lap): number => separation(a.velocity, b.velocity);

/** A figure as the page gives it. How it compares with its aim goes to the console alone. */
export function against(value: number | Timing, aim: { least: number } | { most: number }): string {
  const { median, spread, samples } = typeof value === "number" ? summarise([value]) : value;
  const measured = `${figure(median, samples > 1 ? 3 : 4)}${samples > 1 ? ` ±${Math.round(100 * spread)}%` : ""}`;
  const [isMet, text] =
    "least" in aim ? [median >= aim.least, `≥ ${aim.least}`] : [median <= aim.most, `≤ ${aim.most}`];
  console.error(`${measured}: the aim of ${text} is ${isMet ? "met" : "MISSED"}`);
  return measured;
}
