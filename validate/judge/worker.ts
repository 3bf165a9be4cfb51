// Judges the flows that its parent sends, one at a time, on one thread.
import { pathToFileURL } from "node:url";
import { median } from "../../src/analysis/scales/summary.js";
import { race } from "../../src/benchmark/race.js";
import { createBackend, createSimulation } from "../../src/index.js";
import { defaultTolerance } from "../../src/multilevel/cycle.js";
import { type RandomFlow, randomFlow, type Variant } from "./generator.js";
import { type Build, runFlow, type Verdict, verdictOf, yardstickOf } from "./judge.js";

export interface Task {
  readonly seed: number;
  readonly sizes: readonly number[];
  readonly variant?: Variant;
  /** A second tolerance, to run besides the default. */
  readonly stricter?: number;
  /** The `dist/node.js` of another build, to run the flow too. */
  readonly rival?: string;
  readonly timed?: boolean;
}

export interface Outcome {
  readonly seed: number;
  readonly title: string;
  readonly own: Verdict;
  /** If it is over the tolerance: the distance of a classical run whose steps are 7% shorter. */
  readonly scatter?: number;
  readonly stricter?: Verdict;
  /** Absent if the other build blew up. */
  readonly rivalGain?: number;
  /** Its wall time over the classical run's. */
  readonly time?: number;
}

const build: Build = { backend: await createBackend("cpu", { threads: 1 }), createSimulation };

/** Most of these runs last under a second, so the two methods take short turns. */
const TURN_MS = 5;
/** Where the methods are within noise of each other, the median of this many races counts. */
const RACES = 5;

async function timeOf({ case: input, times }: RandomFlow): Promise<number> {
  const ratios: number[] = [];
  do {
    const { own, classical } = await race(input, build.backend, { times, turnMs: TURN_MS });
    ratios.push(own.seconds / classical.seconds);
  } while (ratios[0] > 0.95 && ratios.length < RACES);
  return median(ratios);
}

async function judge({ seed, sizes, variant, stricter, rival, timed }: Task): Promise<Outcome> {
  const flow = randomFlow(seed, sizes, variant);
  const { case: input, times } = flow;
  const yardstick = await yardstickOf(build, flow);
  const verdict = async (more: object): Promise<Verdict> =>
    verdictOf(await runFlow(build, { ...input, ...more }, times), yardstick);
  const gainOf = async (path: string): Promise<number | undefined> => {
    const other = await import(pathToFileURL(path).href);
    try {
      const run = await runFlow({ ...other, backend: await other.createBackend("cpu") }, input, times);
      return run.length / run.work;
    } catch (error) {
      if (error instanceof other.SolutionError) return undefined;
      throw error;
    }
  };
  const own = await verdict({});
  const isOver = own.worst > defaultTolerance(variant === "order 4" ? 4 : 2);
  return {
    seed,
    title: `${input.equation}, Re ${input.reynolds}, ${[input.grid.cells].flat().join(" × ")}: ${input.title}`,
    own,
    scatter: isOver ? (await verdict({ method: "classical", time: { ...input.time, cfl: 0.93 } })).worst : undefined,
    stricter: stricter ? await verdict({ multilevel: { tolerance: stricter } }) : undefined,
    rivalGain: rival ? await gainOf(rival) : undefined,
    time: timed ? await timeOf(flow) : undefined,
  };
}

process.on("message", async (task: Task) => process.send?.(await judge(task)));
process.send?.("ready");
