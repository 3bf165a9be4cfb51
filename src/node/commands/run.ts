import { type Command, InvalidArgumentError, Option } from "commander";
import { orderHint, refuseUnsearchable } from "../../simulation/search/settings.js";
import type { Engine } from "../../simulation/simulation.js";
import { claimFolder, type OutputFolder } from "../folder/folder.js";
import { loadCase } from "../input/case-file.js";
import { type ExecuteOptions, execute, isRunFile } from "../run/execute.js";
import { executeSearch } from "../run/search.js";
import { checkRun, startRun } from "../run/start.js";
import { addBackendOptions, type BackendFlags, withBackend } from "./backend.js";
import { type CaseOptions, caseCommand } from "./shared.js";

export interface RunOptions extends CaseOptions, ExecuteOptions, BackendFlags {}

/** `auto` takes the CPU for an accuracy under this, which rounding in f32 may not allow. */
const LEAST_IN_F32 = 3e-5;

const SECONDS: Readonly<Record<string, number>> = { "": 1, s: 1, m: 60, min: 60, h: 3600, d: 86_400 };

function parseDuration(text: string): number {
  const clock = /^(\d+):([0-5]\d):([0-5]\d)$/.exec(text);
  if (clock) return clock.slice(1).reduce((total, part) => 60 * total + Number(part), 0);
  const [, amount, unit] = /^(\d*\.?\d+) ?(s|m|min|h|d|)$/.exec(text) ?? [];
  if (!amount) throw new InvalidArgumentError("Expected a duration, as in 90s, 30m, 2h or 1:30:00.");
  return Number(amount) * SECONDS[unit];
}

/** Adds the options that `run` and `resume` have for long runs. */
export function withTimeOptions(command: Command): Command {
  const checkpoints = new Option("--checkpoint-every <duration>", "the most wall time between two checkpoints");
  return command
    .option(
      "--wall-time <duration>",
      "write a checkpoint and stop after this long, as in 30m or 1:30:00",
      parseDuration,
    )
    .addOption(checkpoints.argParser(parseDuration).default(120, "2m"));
}

function parseAccuracy(text: string): number {
  const accuracy = Number(text);
  if (accuracy > 0 && accuracy < 1) return accuracy;
  throw new InvalidArgumentError("Expected a relative error between 0 and 1, as in 1e-4.");
}

async function run(argument: string, options: RunOptions & { readonly accuracy?: number }): Promise<void> {
  const { accuracy } = options;
  const { name, input } = loadCase(argument, options.set);
  const checked = checkRun(input);
  if (accuracy !== undefined) refuseUnsearchable(checked.case);
  // Call it only once the input is known to be good, so that bad input never costs earlier results.
  const claim = ({ fields }: Engine): Promise<OutputFolder> =>
    claimFolder(name, options, (file) => isRunFile(file, fields));
  const isFine = accuracy !== undefined && accuracy < LEAST_IN_F32;
  const needsFloat64 =
    checked.needsFloat64 ?? (isFine ? `an accuracy under ${LEAST_IN_F32.toExponential()} needs it` : undefined);
  await withBackend({ ...options, needsFloat64 }, async (backend) => {
    if (accuracy !== undefined) return executeSearch(input, checked, backend, claim, { ...options, accuracy });
    const engine = await startRun(checked, backend);
    const folder = await claim(engine);
    const hint = orderHint(checked, engine.driver.controller.memory.dt);
    if (hint) engine.told.add(hint);
    await execute(engine, folder, options).finally(() => folder.close());
  });
}

export function register(program: Command): void {
  const command = caseCommand(program, "run", "run a case, and write its results to a folder").option(
    "--accuracy <error>",
    "choose the order, grid and step that reach this rms error at the end, relative to the top speed, as in 1e-4",
    parseAccuracy,
  );
  withTimeOptions(addBackendOptions(command)).action(run);
}
