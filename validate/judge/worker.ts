// Judges the flows that its parent sends, one at a time, on one thread.
import { pathToFileURL } from "node:url";
import { createBackend, createSimulation } from "../../src/index.js";
import { defaultTolerance } from "../../src/multilevel/cycle.js";
import { randomFlow, type Variant } from "./generator.js";
import { type Build, runFlow, type Verdict, verdictOf, yardstickOf } from "./judge.js";

export interface Task {
  readonly seed: number;
  readonly sizes: readonly number[];
  readonly variant?: Variant;
  /** A second tolerance, to run besides the default. */
  readonly stricter?: number;
  /** The `dist/node.js` of another build, to run the flow too. */
  readonly rival?: string;
}

export interface Outcome {
  readonly seed: number;
  readonly title: string;
  readonly own: Verdict;
  /** If it is over the tolerance: the distance of a classical run whose steps are 7% shorter. */
  readonly scatter?: number;
  readonly stricter?: Verdict;
  readonly rivalGain?: number;
}

const build: Build = { backend: await createBackend("cpu", { threads: 1 }), createSimulation };

async function judge({ seed, sizes, variant, stricter, rival }: Task): Promise<Outcome> {
  const flow = randomFlow(seed, sizes, variant);
  const { case: input, times } = flow;
  const yardstick = await yardstickOf(build, flow);
  const verdict = async (more: object): Promise<Verdict> =>
    verdictOf(await runFlow(build, { ...input, ...more }, times), yardstick);
  const gainOf = async (path: string): Promise<number> => {
    const other = await import(pathToFileURL(path).href);
    const run = await runFlow({ ...other, backend: await other.createBackend("cpu") }, input, times);
    return run.length / run.work;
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
  };
}

process.on("message", async (task: Task) => process.send?.(await judge(task)));
process.send?.("ready");
