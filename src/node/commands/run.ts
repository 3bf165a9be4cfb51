import { type Command, InvalidArgumentError, Option } from "commander";
import { claimFolder } from "../folder/folder.js";
import { loadCase } from "../input/case-file.js";
import { type ExecuteOptions, execute, isRunFile } from "../run/execute.js";
import { checkRun, startRun } from "../run/start.js";
import { addBackendOptions, type BackendFlags, withBackend } from "./backend.js";
import { type CaseOptions, caseCommand } from "./shared.js";

export interface RunOptions extends CaseOptions, ExecuteOptions, BackendFlags {}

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

async function run(argument: string, options: RunOptions): Promise<void> {
  const { name, input } = loadCase(argument, options.set);
  const checked = checkRun(input);
  await withBackend({ ...options, needsFloat64: checked.needsFloat64 }, async (backend) => {
    const engine = await startRun(checked, backend);
    // Only now is the input known to be good, so bad input never costs earlier results.
    const folder = await claimFolder(name, options, (file) => isRunFile(file, engine.fields));
    await execute(engine, folder, options).finally(() => folder.close());
  });
}

export function register(program: Command): void {
  const command = caseCommand(program, "run", "run a case, and write its results to a folder");
  withTimeOptions(addBackendOptions(command)).action(run);
}
