// A sweep as a Slurm job array. Its script names only the program and the folder: the values stay in sweep.json.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { realpathSync } from "node:fs";
import { join, resolve } from "node:path";
import { InputError } from "../../errors.js";
import { codeOf } from "../folder/files.js";
import type { OutputFolder } from "../folder/folder.js";
import { STATUS, say, shellWord } from "../terminal.js";
import { readRecord, writeRecord } from "./store.js";
import type { WorkerOptions } from "./worker.js";

export const TASK_COMMAND = "sweep-task";
const [JOB_FILE, SCRIPT_FILE] = ["slurm/job.json", "slurm/job.sh"];
/** Slurm's default MaxArraySize allows 1,001. Past that, each task does several runs. */
const MOST_TASKS = 1000;
/** Slurm warns a task this long before its time limit, or up to a minute earlier. */
const WARNING_SECONDS = 60;

/** What the tasks of one array need. Task k does the k-th of `runs`, and every `tasks`-th after it. */
export interface Job {
  readonly runs: readonly number[];
  readonly tasks: number;
  readonly worker: WorkerOptions;
  readonly wallTime?: number;
  /** As `sbatch --parsable` prints it: the number, and after a semicolon the cluster if there are several. */
  readonly id?: string;
}

export function readJob(path: string): Job | undefined {
  return readRecord<Job>(join(path, JOB_FILE), "job");
}

export function requireSbatch(path: string): void {
  if (resolve(path).includes("\\"))
    throw new InputError("--out: Slurm cannot write logs under a path with a backslash. Choose another.");
  if (codeOf(spawnSync("sbatch", ["--version"]).error) !== "ENOENT") return;
  throw new InputError(
    "--slurm: there is no sbatch on the PATH. Run this on a cluster's login node, or use --jobs N to run the sweep here.",
  );
}

/** The number of the sweep's job, if Slurm still has tasks of it waiting or running. */
export function liveJob(path: string): string | undefined {
  const [id, cluster] = readJob(path)?.id?.split(";") ?? [];
  if (!id) return undefined;
  const args = ["--noheader", "--format=%F", `--jobs=${id}`, ...(cluster ? [`--clusters=${cluster}`] : [])];
  const { error, status, stdout, stderr } = spawnSync("squeue", args, { encoding: "utf8" });
  // The folder may have been copied to a machine without Slurm.
  if (error || /Invalid job id/i.test(stderr)) return undefined;
  if (status === 0) return stdout.split(/\s+/).includes(id) ? id : undefined;
  const cure = `Try again, or delete ${join(path, JOB_FILE)} if the job has ended`;
  throw new InputError(`squeue could not say whether job ${id} is still running: ${stderr.trim()}. ${cure}.`);
}

/** The user's options for sbatch. `--array` is taken out, since it can only limit the tasks, in all or at once. */
export function readSbatchOptions(words: readonly string[]): { options: string[]; most?: number; atOnce: string } {
  const options = [...words];
  const at = options.findIndex((word) => /^(-a|--arr(ay?)?(=|$))/.test(word));
  if (at < 0) return { options, atOnce: "" };
  const given = options.splice(at, 1)[0].replace(/^(-a|--\w+=?)/, "") || options.splice(at, 1)[0];
  const [whole, last, atOnce = ""] = /^(?:0-(\d+))?(%[1-9]\d*)?$/.exec(given ?? "") ?? [];
  if (!whole) {
    throw new InputError(
      `--array: expected 0-N for N + 1 tasks at most, %M for M at a time, or both, as in 0-99%10. The sweep numbers the tasks.`,
    );
  }
  return { options, most: last === undefined ? undefined : Number(last) + 1, atOnce };
}

function clusterLimit(): number {
  const { stdout } = spawnSync("scontrol", ["show", "config"], { encoding: "utf8" });
  const limits = Array.from((stdout ?? "").matchAll(/(?:^MaxArraySize\s*= |max_array_tasks=)(\d+)/gm), ([, count]) =>
    Number(count),
  );
  return Math.max(1, Math.min(MOST_TASKS, ...limits));
}

/** The shell takes Slurm's warning, since it is listening from the first moment and Node is not. */
function scriptOf(path: string, array: string): string {
  const command = [process.execPath, realpathSync(process.argv[1]), TASK_COMMAND, resolve(path)];
  return `#!/bin/sh
# Written by hierflow sweep --slurm. Options on sbatch's command line replace these.
#SBATCH --job-name=hierflow
#SBATCH --array=${array}
#SBATCH --open-mode=append
#SBATCH --requeue
#SBATCH --signal=B:USR1@${WARNING_SECONDS}

late=no
trap 'late=yes; kill -TERM "$task"' USR1
${command.map(shellWord).join(" ")} &
task=$!
wait "$task"
status=$?
# The warning ends the first wait. The task then writes its checkpoint.
if [ "$late" = yes ]; then
  wait "$task"
  status=$?
fi
if [ "$status" = ${STATUS.wallTime} ] || [ "$late $status" = "yes 143" ]; then
  scontrol requeue "\${SLURM_ARRAY_JOB_ID}_\${SLURM_ARRAY_TASK_ID}"
fi
exit "$status"
`;
}

export interface Submission {
  readonly id: string;
  readonly tasks: number;
  /** When sbatch ends: at once, or with its `--wait` when the job does. */
  readonly ended: Promise<unknown>;
}

/** Submits some of a sweep's runs. */
export async function submit(
  folder: OutputFolder,
  work: Omit<Job, "tasks">,
  words: readonly string[],
): Promise<Submission> {
  const { options, most = Number.POSITIVE_INFINITY, atOnce } = readSbatchOptions(words);
  const tasks = Math.min(work.runs.length, most, clusterLimit());
  writeRecord(folder, JOB_FILE, "job", { ...work, tasks });
  folder.write(SCRIPT_FILE, scriptOf(folder.path, `0-${tasks - 1}${atOnce}`));
  // Slurm reads a % as a pattern in all of a log's path, the present folder included.
  const logs = `--output=${resolve(folder.path).replaceAll("%", "%%")}/slurm/%A_%a.log`;
  const child = spawn("sbatch", ["--parsable", logs, ...options, SCRIPT_FILE], {
    cwd: folder.path,
    stdio: ["ignore", "pipe", "pipe"],
  });
  const ended = once(child, "close").catch((error: Error) => [error.message]);
  let [printed, errors] = ["", ""];
  child.stderr.on("data", (text) => {
    errors += text;
  });
  const numbered = new Promise<string>((resolve) => {
    child.stdout.on("data", (text) => {
      printed += text;
      const [, id] = /^(?:Submitted batch job )?(\d+(;\S+)?)\n/m.exec(printed) ?? [];
      if (id) resolve(id);
    });
  });
  const id = await Promise.race([numbered, ended.then(() => undefined)]);
  if (!id)
    throw new InputError(
      `sbatch submitted nothing: ${(errors + printed).trim() || `it ended with ${(await ended)[0]}`}`,
    );
  writeRecord(folder, JOB_FILE, "job", { ...work, tasks, id });
  if (errors) say(errors.trim());
  return { id: id.split(";")[0], tasks, ended };
}
