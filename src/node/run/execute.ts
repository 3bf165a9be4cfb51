// What `run`, `resume` and `sweep` share: from an engine that is set up to its results, and then the last message.
import { join } from "node:path";
import { DeviceError, InputError, SolutionError } from "../../errors.js";
import type { Engine } from "../../simulation/simulation.js";
import { shortNumber } from "../../view/plot/labels.js";
import { StorageError } from "../folder/files.js";
import type { OutputFolder } from "../folder/folder.js";
import { formatSeconds, printJson, say, shellWord } from "../terminal.js";
import { MEAN } from "./average.js";
import { caseText } from "./case-text.js";
import type { RunCheckpoint } from "./checkpoint.js";
import { domainOf } from "./domain.js";
import { type Interruption, Interruptions } from "./interruptions.js";
import { writeManifest } from "./manifest.js";
import { REPORT_FILE, writeResults } from "./results.js";
import { Runner, type RunnerOptions } from "./runner.js";
import type { Ending, Summary } from "./summary.js";
import { writeWallShear } from "./wall-shear.js";

/** The bodies whose final forces are printed. The report has them all. */
const BODIES_SHOWN = 4;

export interface ExecuteOptions {
  readonly json?: boolean;
  /** In seconds. */
  readonly wallTime?: number;
  readonly checkpointEvery: number;
  /** More keys for the result. A resumed run keeps them. */
  readonly extra?: object;
}

/** How a run ended, with its results on the disk. */
export interface Outcome {
  readonly result: Summary;
  readonly interruption?: Interruption;
  readonly failure?: SolutionError | InputError;
}

/** Every name that a run may write. On a disk that ignores letter case, it is asked in lower case too. */
export function isRunFile(name: string, fields: readonly string[]): boolean {
  const fixed =
    /^(run\.json|case\.toml|report\.html|checkpoint(-previous)?\.bin|fields\.(nc|pvd)|pictures\.nc|final|frames)$/;
  const tables = /^(diagnostics|probes|frames|vortices|spectrum|wall-shear|space-time-.+)\.csv$/;
  const arrays = /^(final\/.+\.npy|frames\/([xy]\.npy|.+-\d{6,}\.(npy|csv|vtr|png)))$/;
  const pictures = fields
    .flatMap((field) => [field, field.toLowerCase()])
    .flatMap((field) => [`${field}.png`, `${field}${MEAN}.png`]);
  return [fixed, tables, arrays].some((pattern) => pattern.test(name)) || pictures.includes(name);
}

const resumeCommand = ({ path }: OutputFolder): string => `hierflow resume ${shellWord(path)}`;

async function conclude(runner: Runner, ending: Ending): Promise<Summary> {
  await runner.timed("writeSeconds", () => writeWallShear(runner.engine, runner.recorder, runner.folder));
  return writeResults(runner, { ...ending, ...runner.extra });
}

async function runAndConclude(runner: Runner): Promise<Outcome> {
  let interruption: Interruption | undefined;
  try {
    interruption = await runner.run();
  } catch (failure) {
    // After these the engine holds its last good state.
    if (!(failure instanceof SolutionError || failure instanceof InputError)) throw failure;
    await runner.recorder.glance();
    return { failure, result: await conclude(runner, { status: "failed", message: failure.message }) };
  }
  if (!interruption) return { result: await conclude(runner, { status: "finished" }) };
  const message = `The cause was ${interruption.cause}. To go on: ${resumeCommand(runner.folder)}`;
  return { interruption, result: await conclude(runner, { status: "stopped", message }) };
}

/** Runs an engine into a locked folder. It throws only if the results could not be written. */
export async function runInto(engine: Engine, folder: OutputFolder, options: RunnerOptions): Promise<Outcome> {
  // From here on, the folder can be resumed.
  writeManifest(folder, { case: engine.case, backend: engine.backend.kind, domain: domainOf(engine.context.grid) });
  folder.write("case.toml", caseText(engine, options.resumed?.recorder?.frames.precision ?? engine.backend.precision));
  const runner = new Runner(engine, folder, options);
  try {
    return await runAndConclude(runner);
  } catch (error) {
    if (error instanceof StorageError || error instanceof DeviceError) {
      error.message += ` Once that is put right, go on from the last checkpoint with: ${resumeCommand(folder)}`;
    }
    throw error;
  } finally {
    runner.recorder.close();
  }
}

/** The same for a command of its own, which says how the run ended and sets the exit status. */
export async function execute(
  engine: Engine,
  folder: OutputFolder,
  { json, wallTime, checkpointEvery: checkpointSeconds, extra }: ExecuteOptions,
  resumed?: RunCheckpoint,
): Promise<void> {
  const interruptions = new Interruptions(wallTime);
  const running = runInto(engine, folder, { interruptions, checkpointSeconds, resumed, extra });
  const { result, interruption, failure } = await running.finally(() => interruptions.close());
  if (json) printJson({ ...result, folder: folder.path });
  if (failure) {
    failure.message += ` The results until then are in ${folder.path}.`;
    throw failure;
  }
  const verb = interruption ? "Stopped" : result.settled ? "Settled" : "Finished";
  const effort = `${result.steps} steps of the ${result.method} method, in ${formatSeconds(result.stepSeconds)}`;
  say(`${verb} at t = ${shortNumber(result.time, 7)}: ${effort}.${result.message ? ` ${result.message}` : ""}`);
  for (const name of Object.keys(engine.case.bodies ?? {}).slice(0, BODIES_SHOWN)) {
    const parts = ["fx", "fy", "torque"].map(
      (part) => `${part} = ${shortNumber(result.diagnostics[`${name}.${part}`], 4)}`,
    );
    say(`On ${name}: ${parts.join(", ")}.`);
  }
  say(`Picture: ${join(folder.path, `${engine.fields[0]}.png`)}\nReport:  ${join(folder.path, REPORT_FILE)}`);
  if (interruption) process.exitCode = interruption.status;
}
