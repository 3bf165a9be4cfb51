// One task of a sweep's job array.
import { join } from "node:path";
import { InputError } from "../../errors.js";
import { OutputFolder } from "../folder/folder.js";
import { Interruptions } from "../run/interruptions.js";
import { say } from "../terminal.js";
import { folderOf, type Plan } from "./plan.js";
import { runPool } from "./pool.js";
import { readJob } from "./slurm.js";
import { type RunState, readPlan, stateOf, statesOf } from "./store.js";
import { writeTable } from "./table.js";

/** Tasks that end together take turns to write the table. */
const PATIENCE_MS = 120_000;

/** Writes a sweep's table and report from what its runs' folders hold now. */
export async function collect(path: string, plan: Plan): Promise<RunState[]> {
  const folder = await OutputFolder.open(path, PATIENCE_MS);
  try {
    const states = statesOf(path, plan);
    writeTable(folder, plan, states);
    return states;
  } finally {
    folder.close();
  }
}

/** Does the task's share of the runs. The last task to end writes the table. */
export async function runTask(path: string): Promise<void> {
  const { SLURM_ARRAY_TASK_ID, SLURM_CPUS_PER_TASK = "1" } = process.env;
  const [plan, job, task] = [readPlan(path), readJob(path), Number(SLURM_ARRAY_TASK_ID)];
  if (!plan || !job || !(task < job.tasks)) {
    throw new InputError(`This is no task of a job in ${path}. \`hierflow sweep --slurm\` submits those.`);
  }
  const stateAt = (run: number): RunState => stateOf(join(path, folderOf(plan, run)));
  const own = job.runs.filter((_, k) => k % job.tasks === task);
  const interruptions = new Interruptions(job.wallTime);
  try {
    const interruption = await runPool(
      path,
      plan,
      own.filter((run) => !stateAt(run).hasEnded),
      {
        jobs: 1,
        worker: { ...job.worker, threads: job.worker.threads ?? Number(SLURM_CPUS_PER_TASK) },
        interruptions,
        onEnd: (run, { status, result }) =>
          say(`${folderOf(plan, run)}: ${status}${result ? ` at t = ${result.time}` : ""}`),
      },
    );
    process.exitCode = interruption?.status ?? own.map(stateAt).find(({ failure }) => failure)?.failure?.exit ?? 0;
    const isOver = (run: number): boolean => ["finished", "failed"].includes(stateAt(run).status);
    if (!interruption && job.runs.toReversed().every(isOver)) await collect(path, plan);
  } finally {
    interruptions.close();
  }
}
