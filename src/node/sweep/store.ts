// A sweep's folder. sweep.json holds its plan, and each run's own folder says how far that run has come.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmdirSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { isTable } from "../../case/check.js";
import { InputError, messageOf } from "../../errors.js";
import { causeOf } from "../folder/files.js";
import { claimFolder, OutputFolder } from "../folder/folder.js";
import { RELEASE } from "../release.js";
import { MANIFEST, readManifest } from "../run/manifest.js";
import type { Summary } from "../run/summary.js";
import { STATUS } from "../terminal.js";
import { countOf, folderOf, type Plan } from "./plan.js";

const [PLAN_FILE, FAILURE_FILE] = ["sweep.json", "failure.json"];
export const TABLE_FILE = "sweep.csv";
/** That of all the files that a sweep adds to those of its runs. */
const VERSION = 1;

export interface Failure {
  /** The status that `hierflow run` would have exited with. */
  readonly exit: number;
  readonly message: string;
}

export interface RunState {
  readonly status: "pending" | Summary["status"];
  /** False if the same command should take it up again. A blow-up would only happen again. */
  readonly hasEnded: boolean;
  readonly result?: Pick<Summary, "time" | "settled" | "steps" | "stepSeconds" | "diagnostics" | "notices">;
  readonly failure?: Failure;
}

export const PENDING: RunState = { status: "pending", hasEnded: false };

/** Writes one of a sweep's JSON files, with its format and version. */
export function writeRecord(folder: OutputFolder, name: string, kind: string, record: object): void {
  folder.write(
    name,
    `${JSON.stringify({ format: `hierflow-${kind}`, version: VERSION, release: RELEASE, ...record })}\n`,
  );
}

/** Reads one back, if it is there. */
export function readRecord<T>(path: string, kind: string): T | undefined {
  if (!existsSync(path)) return undefined;
  let data: unknown;
  try {
    data = JSON.parse(readFileSync(path, "utf8"));
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw new InputError(`${path} could not be read: ${causeOf(error)}.`);
  }
  if (!isTable(data) || data.format !== `hierflow-${kind}`) {
    throw new InputError(
      `${path} is damaged, or was not written by \`hierflow sweep\`. Move it, or choose another --out.`,
    );
  }
  if (data.version === VERSION) return data as T;
  throw new InputError(
    `${path} has format version ${data.version}, and this release reads ${VERSION}. Use hierflow ${data.release} or later.`,
  );
}

export function readPlan(path: string): Plan | undefined {
  const record = readRecord<Plan>(join(path, PLAN_FILE), "sweep");
  return record && { case: record.case, vary: record.vary };
}

/** Whether a folder holds this sweep already. One that holds runs of another is refused. */
export function holds(path: string, plan: Plan): boolean {
  const stored = readPlan(path);
  if (!stored) return false;
  const { case: input, vary } = JSON.parse(JSON.stringify(plan)) as Plan;
  if (isDeepStrictEqual(stored, { case: input, vary })) return true;
  if (foldersIn(path, stored).length === 0) return false;
  const what = isDeepStrictEqual(stored.vary, vary)
    ? "of another case, or with other --set"
    : "with other --vary lists";
  throw new InputError(`${path} holds a sweep ${what}. Choose another --out, or add --overwrite to replace it.`);
}

/** The folders of a plan's runs that exist. */
function foldersIn(path: string, plan: Plan | undefined): string[] {
  const names = new Set(existsSync(path) ? readdirSync(path) : []);
  return Array.from({ length: plan ? countOf(plan) : 0 }, (_, run) => folderOf(plan as Plan, run)).filter((name) =>
    names.has(name),
  );
}

/** Takes a folder for a new sweep. Earlier results in it are refused, or with `overwrite` deleted. */
export async function createSweep(path: string, plan: Plan, overwrite: boolean): Promise<OutputFolder> {
  const isNeeded = (name: string): boolean => /^(sweep\.(json|csv)|report\.html|slurm(\/job\.(json|sh))?)$/.test(name);
  if (existsSync(path)) {
    const held = await OutputFolder.open(path);
    try {
      held.expect(isNeeded);
      for (const name of new Set([...foldersIn(path, readPlan(path)), ...foldersIn(path, plan)])) {
        const out = join(path, name);
        (await claimFolder(name, { out, overwrite }, () => false)).close();
        if (readdirSync(out).length === 0) rmdirSync(out);
      }
    } finally {
      held.close();
    }
  }
  const folder = await claimFolder(
    "sweep",
    { out: path, overwrite: overwrite || readPlan(path) !== undefined },
    isNeeded,
  );
  try {
    writeRecord(folder, PLAN_FILE, "sweep", plan);
  } catch (error) {
    folder.close();
    throw error;
  }
  return folder;
}

/** Keeps the cause of a run's failure in its folder, for a table that another process may write. */
export async function writeFailure(path: string, failure: Failure): Promise<void> {
  mkdirSync(path, { recursive: true });
  const folder = await OutputFolder.open(path);
  try {
    writeRecord(folder, FAILURE_FILE, "failure", failure);
  } finally {
    folder.close();
  }
}

export function clearFailure(folder: OutputFolder): void {
  folder.remove((name) => name === FAILURE_FILE);
}

export function stateOf(path: string): RunState {
  if (!existsSync(path)) return PENDING;
  try {
    const stored = readRecord<Failure>(join(path, FAILURE_FILE), "failure");
    const failure = stored && { exit: stored.exit, message: stored.message };
    const hasBegun = existsSync(join(path, MANIFEST));
    const summary = hasBegun ? readManifest(path).result : undefined;
    if (!summary)
      return failure
        ? { status: "failed", hasEnded: false, failure }
        : hasBegun
          ? { status: "stopped", hasEnded: false }
          : PENDING;
    const { status, time, settled, steps, stepSeconds, diagnostics, notices, message = "" } = summary;
    const result = { time, settled, steps, stepSeconds, diagnostics, notices };
    if (status === "finished") return { status, hasEnded: true, result };
    if (status === "failed")
      return { status, hasEnded: true, result, failure: failure ?? { exit: STATUS.solution, message } };
    return { status: failure ? "failed" : status, hasEnded: false, result, failure };
  } catch (error) {
    return { status: "failed", hasEnded: false, failure: { exit: STATUS.input, message: messageOf(error) } };
  }
}

export function statesOf(path: string, plan: Plan): RunState[] {
  return Array.from({ length: countOf(plan) }, (_, run) => stateOf(join(path, folderOf(plan, run))));
}

/** How many runs have each status, in words. */
export function describeStates(states: readonly RunState[]): string {
  const counts = new Map<string, number>();
  for (const { status } of states) counts.set(status, (counts.get(status) ?? 0) + 1);
  return Array.from(counts, ([status, count]) => `${count} ${status}`).join(", ");
}
