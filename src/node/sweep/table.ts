// What a sweep leaves besides its runs: sweep.csv, the report, and the object that `--json` prints.
import type { OutputFolder } from "../folder/folder.js";
import { csvRow } from "../formats/csv.js";
import { REPORT_FILE } from "../run/results.js";
import { folderOf, labelsOf, type Plan } from "./plan.js";
import { reportOf } from "./report.js";
import { type RunState, TABLE_FILE } from "./store.js";

/** The names of the diagnostics of any run, in the order in which they are met. */
function diagnosticsOf(states: readonly RunState[]): string[] {
  return [...new Set(states.flatMap(({ result }) => Object.keys(result?.diagnostics ?? {})))];
}

function* linesOf(plan: Plan, states: readonly RunState[], names: readonly string[]): Iterable<string> {
  const keys = plan.vary.map(({ key }) => key);
  let piece = csvRow(["folder", "status", ...keys, ...names, "time", "settled", "steps", "stepSeconds", "message"]);
  for (const [run, { status, result, failure }] of states.entries()) {
    const figures = names.map((name) => result?.diagnostics[name] ?? undefined);
    const effort = [result?.time, result && String(result.settled), result?.steps, result?.stepSeconds];
    const message = failure?.message.replace(/\s+/g, " ");
    piece += csvRow([folderOf(plan, run), status, ...labelsOf(plan, run), ...figures, ...effort, message]);
    if (piece.length < 2 ** 18) continue;
    yield piece;
    piece = "";
  }
  yield piece;
}

export function writeTable(folder: OutputFolder, plan: Plan, states: readonly RunState[]): void {
  const names = diagnosticsOf(states);
  folder.write(TABLE_FILE, linesOf(plan, states, names));
  folder.write(REPORT_FILE, reportOf(plan, states, names));
}

export function summaryOf(path: string, plan: Plan, states: readonly RunState[]): object {
  const count = (wanted: RunState["status"]): number => states.filter(({ status }) => status === wanted).length;
  const runs = states.map(({ status, result, failure }, run) => ({
    folder: folderOf(plan, run),
    status,
    values: Object.fromEntries(labelsOf(plan, run).map((label, k) => [plan.vary[k].key, label])),
    ...result,
    ...failure,
  }));
  return {
    folder: path,
    finished: count("finished"),
    failed: count("failed"),
    unfinished: count("stopped") + count("pending"),
    runs,
  };
}
