import { join } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import type { Backend } from "../../backend/backend.js";
import { InputError } from "../../errors.js";
import { createBackend, nodePlatform } from "../dawn.js";
import { OutputFolder } from "../folder/folder.js";
import { loadCase } from "../input/case-file.js";
import { type Interruption, Interruptions } from "../run/interruptions.js";
import { REPORT_FILE } from "../run/results.js";
import { checkRun } from "../run/start.js";
import { checkSweep } from "../sweep/check.js";
import { caseOf, countOf, type Plan, planOf } from "../sweep/plan.js";
import { runPool, WORKER_COMMAND } from "../sweep/pool.js";
import { notesOf } from "../sweep/report.js";
import { liveJob, readSbatchOptions, requireSbatch, submit, TASK_COMMAND } from "../sweep/slurm.js";
import { createSweep, describeStates, holds, type RunState, statesOf, TABLE_FILE } from "../sweep/store.js";
import { summaryOf, writeTable } from "../sweep/table.js";
import { collect, runTask } from "../sweep/task.js";
import { serve, type WorkerOptions } from "../sweep/worker.js";
import { printJson, say } from "../terminal.js";
import { addBackendOptions, withBackend } from "./backend.js";
import { type RunOptions, withTimeOptions } from "./run.js";
import { jsonOption, repeatedOption, setOption } from "./shared.js";

interface SweepOptions extends RunOptions {
  readonly vary: readonly string[];
  readonly out: string;
  readonly jobs?: number;
  readonly slurm?: boolean;
  readonly dryRun?: boolean;
}

const MOST_JOBS = 1024;
/** While runs end, the table is written again this often at most, and for no more than a fiftieth of the time. */
const REFRESH_MS = 5000;

function parseJobs(text: string): number {
  if (/^[1-9]\d*$/.test(text) && Number(text) <= MOST_JOBS) return Number(text);
  throw new InvalidArgumentError(`Expected a whole number from 1 to ${MOST_JOBS}.`);
}

const unfinished = (states: readonly RunState[]): number[] =>
  states.flatMap(({ hasEnded }, run) => (hasEnded ? [] : [run]));

function workerOptions({ backend, threads, adapter, checkpointEvery }: SweepOptions): WorkerOptions {
  return { backend, threads, adapter, checkpointEvery };
}

/** One run on a GPU. On the CPU, one a core, or as many of the first and the last as fit in memory. */
function defaultJobs(plan: Plan, backend: Backend, threads = 1): number {
  if (backend.kind === "gpu") return 1;
  const sizes = [0, countOf(plan) - 1].map((run) => {
    const { cells, definition, case: input } = checkRun(caseOf(plan, run));
    return cells.reduce((bytes, count) => bytes * count, 8 * definition.valuesPerCell(input));
  });
  return Math.max(
    1,
    Math.floor(Math.min(nodePlatform.threads() / threads, backend.limits.totalBytes / Math.max(...sizes))),
  );
}

async function runHere(
  folder: OutputFolder,
  plan: Plan,
  states: RunState[],
  options: SweepOptions & { jobs: number },
): Promise<Interruption | undefined> {
  const runs = unfinished(states);
  const jobs = Math.min(options.jobs, runs.length);
  const threads = options.threads ?? Math.max(1, Math.floor(nodePlatform.threads() / jobs));
  const share = options.backend === "cpu" ? `, with ${threads} thread${threads > 1 ? "s" : ""} each` : "";
  say(`${runs.length} of ${states.length} runs to do, ${jobs} at a time${share}.`);
  let due = performance.now() + REFRESH_MS;
  const onEnd = (run: number, state: RunState): void => {
    states[run] = state;
    const start = performance.now();
    if (start < due) return;
    writeTable(folder, plan, states);
    due = start + Math.max(REFRESH_MS, 50 * (performance.now() - start));
  };
  const interruptions = new Interruptions(options.wallTime);
  try {
    const worker = { ...workerOptions(options), threads };
    const interruption = await runPool(folder.path, plan, runs, { jobs, worker, interruptions, onEnd });
    writeTable(folder, plan, states);
    return interruption;
  } finally {
    interruptions.close();
  }
}

/** Checks a new sweep's cases, and settles what the options leave open. */
async function prepare(plan: Plan, isNew: boolean, options: SweepOptions): Promise<SweepOptions & { jobs: number }> {
  if (options.slurm) {
    const backend = await createBackend("cpu", { threads: 1 });
    if (isNew) await checkSweep(plan, backend, true).finally(() => backend.dispose());
    return { ...options, jobs: 1 };
  }
  return withBackend({ ...options, threads: options.backend === "gpu" ? options.threads : 1 }, async (backend) => {
    if (isNew) await checkSweep(plan, backend, false);
    const choice = backend.kind === "cpu" && options.backend !== "reference" ? "cpu" : options.backend;
    return { ...options, backend: choice, jobs: options.jobs ?? defaultJobs(plan, backend, options.threads) };
  });
}

async function sweep(argument: string, sbatch: readonly string[], given: SweepOptions): Promise<void> {
  const { out: path, overwrite = false, slurm, dryRun } = given;
  if (sbatch.length > 0 && !(slurm && sbatch[0].startsWith("-"))) {
    throw new InputError(
      `"${sbatch[0]}" is one argument too many. Write a list with commas and no spaces, and put options for sbatch last: --slurm -- --time=1:00:00.`,
    );
  }
  readSbatchOptions(sbatch);
  const plan = planOf(loadCase(argument, given.set).input, given.vary, given.set ?? []);
  if (slurm && !dryRun) requireSbatch(path);
  const isNew = overwrite || !holds(path, plan);
  let job = liveJob(path);
  if (job && (isNew || !slurm))
    throw new InputError(`Slurm's job ${job} is still working on ${path}. Wait, or end it: scancel ${job}`);
  const options = await prepare(plan, isNew, given);
  const folder = isNew ? await createSweep(path, plan, overwrite) : await OutputFolder.open(path);
  let states: RunState[];
  let interruption: Interruption | undefined;
  let submitting: Promise<unknown> | undefined;
  try {
    states = statesOf(path, plan);
    writeTable(folder, plan, states);
    const runs = unfinished(states);
    if (job) say(`Slurm's job ${job} is still at work, so nothing more is submitted.`);
    else if (runs.length === 0) say("Every run has ended, and none is repeated. To start afresh, add --overwrite.");
    else if (dryRun) say(`The cases are checked. Without --dry-run, ${runs.length} would run.`);
    else if (!slurm) interruption = await runHere(folder, plan, states, options);
    else {
      const { id, tasks, ended } = await submit(
        folder,
        { runs, worker: workerOptions(options), wallTime: options.wallTime },
        sbatch,
      );
      say(`Submitted job ${id}: ${runs.length} runs in ${tasks} tasks. The same command shows how far they have come.`);
      [job, submitting] = [id, ended];
    }
  } finally {
    folder.close();
  }
  if (submitting) {
    await submitting;
    states = await collect(path, plan);
  }
  if (options.json) printJson({ job, ...summaryOf(path, plan, states) });
  for (const note of notesOf(states)) say(`note: ${note}`);
  const stopped = interruption ? ` The cause was ${interruption.cause}. To go on, give the same command again.` : "";
  say(
    `Runs: ${describeStates(states)}.${stopped}\nTable:  ${join(path, TABLE_FILE)}\nReport: ${join(path, REPORT_FILE)}`,
  );
  // A failure from before, which the job has yet to try again, is not this command's.
  const failed = states.find(({ failure, hasEnded }) => failure && (hasEnded || !(job || dryRun)));
  process.exitCode = interruption?.status ?? failed?.failure?.exit ?? 0;
}

export function register(program: Command): void {
  const vary = repeatedOption(
    "--vary <key=list>",
    "the values of a key, as in reynolds=100,400 or initial.random.seed=1..100; may be repeated",
  );
  const jobs = new Option("--jobs <n>", "runs at a time, which share the cores (default: one a core, or one on a GPU)");
  const command = program
    .command("sweep")
    .description("run a case for every combination of some values, here or on a Slurm cluster")
    .argument("<case>", "a built-in case, or a .toml or .json file")
    .argument("[sbatch...]", "after --, options for sbatch, as in -- --time=1:00:00 --partition=gpu")
    .addOption(vary.makeOptionMandatory())
    .addOption(setOption())
    .requiredOption("--out <dir>", "the folder to write; the same command again finishes what is unfinished in it")
    .addOption(jobs.argParser(parseJobs).conflicts("slurm"))
    .option("--slurm", "submit the runs as a job array, which checkpoints and requeues at its time limit")
    .addOption(new Option("--dry-run", "check the cases and write the table, but run nothing").conflicts("overwrite"))
    .option("--overwrite", "replace the results that --out holds")
    .addOption(jsonOption());
  withTimeOptions(addBackendOptions(command)).action(sweep);
  program.command(WORKER_COMMAND, { hidden: true }).action(serve);
  program.command(TASK_COMMAND, { hidden: true }).argument("<dir>").action(runTask);
}
