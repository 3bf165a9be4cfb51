// What `run` and `resume` share: from an engine that is set up to the last message and the exit status.
import { join } from "node:path";
import { stringify } from "smol-toml";
import { DeviceError, InputError, SolutionError } from "../../errors.js";
import type { Engine } from "../../simulation/simulation.js";
import { shortNumber } from "../../view/plot/labels.js";
import { StorageError } from "../folder/files.js";
import type { OutputFolder } from "../folder/folder.js";
import { formatSeconds, printJson, say } from "../terminal.js";
import type { RunCheckpoint } from "./checkpoint.js";
import { domainOf } from "./domain.js";
import { Interruptions } from "./interruptions.js";
import { writeManifest } from "./manifest.js";
import { REPORT_FILE, writeResults } from "./results.js";
import { Runner } from "./runner.js";
import type { Ending } from "./summary.js";

export interface ExecuteOptions {
  readonly json?: boolean;
  /** In seconds. */
  readonly wallTime?: number;
  readonly checkpointEvery: number;
}

/** Every name that a run may write. */
export function isRunFile(name: string, fields: readonly string[]): boolean {
  const fixed = /^(run\.json|case\.toml|report\.html|checkpoint(-previous)?\.bin|fields\.(nc|pvd)|pictures\.nc|final|frames)$/;
  const tables = /^(diagnostics|probes|frames|vortices|spectrum|space-time-\w+)\.csv$/;
  const arrays = /^(final\/[\w.]+\.npy|frames\/([xy]\.npy|\w+-\d{6,}\.(npy|csv|vtr|png)))$/;
  return (
    [fixed, tables, arrays].some((pattern) => pattern.test(name)) || fields.some((field) => name === `${field}.png`)
  );
}

function resumeCommand({ path }: OutputFolder): string {
  return `hierflow resume ${/^[\w./\\:-]+$/.test(path) ? path : `"${path}"`}`;
}

async function conclude(runner: Runner, ending: Ending, { json }: ExecuteOptions): Promise<void> {
  const { folder, engine } = runner;
  const result = await writeResults(runner, ending);
  if (json) printJson({ ...result, folder: folder.path });
  if (ending.status === "failed") return;
  const verb = ending.status === "stopped" ? "Stopped" : result.settled ? "Settled" : "Finished";
  const effort = `${result.steps} steps of the ${result.method} method, in ${formatSeconds(result.stepSeconds)}`;
  say(`${verb} at t = ${shortNumber(result.time, 7)}: ${effort}.${ending.message ? ` ${ending.message}` : ""}`);
  say(`Picture: ${join(folder.path, `${engine.fields[0]}.png`)}\nReport:  ${join(folder.path, REPORT_FILE)}`);
}

async function runAndConclude(runner: Runner, options: ExecuteOptions): Promise<void> {
  const interruption = await runner.run().catch(async (error) => {
    // After these the engine holds its last good state.
    if (error instanceof SolutionError || error instanceof InputError) {
      await runner.recorder.glance();
      await conclude(runner, { status: "failed", message: error.message }, options);
      error.message += ` The results until then are in ${runner.folder.path}.`;
    }
    throw error;
  });
  if (!interruption) return conclude(runner, { status: "finished" }, options);
  const message = `The cause was ${interruption.cause}. To go on: ${resumeCommand(runner.folder)}`;
  await conclude(runner, { status: "stopped", message }, options);
  process.exitCode = interruption.status;
}

/** Runs an engine into a locked folder. */
export async function execute(
  engine: Engine,
  folder: OutputFolder,
  options: ExecuteOptions,
  resumed?: RunCheckpoint,
): Promise<void> {
  const interruptions = new Interruptions(options.wallTime);
  let runner: Runner | undefined;
  try {
    // From here on, the folder can be resumed.
    writeManifest(folder, { case: engine.case, backend: engine.backend.kind, domain: domainOf(engine.context.grid) });
    folder.write("case.toml", stringify(engine.case));
    runner = new Runner(engine, folder, { interruptions, checkpointSeconds: options.checkpointEvery, resumed });
    await runAndConclude(runner, options);
  } catch (error) {
    if (runner && (error instanceof StorageError || error instanceof DeviceError)) {
      error.message += ` Once that is put right, go on from the last checkpoint with: ${resumeCommand(folder)}`;
    }
    throw error;
  } finally {
    runner?.recorder.close();
    interruptions.close();
  }
}
