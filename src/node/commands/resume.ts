import { isDeepStrictEqual } from "node:util";
import type { Command } from "commander";
import { applySettings, setKey } from "../../case/override.js";
import { InputError } from "../../errors.js";
import { resolveCase } from "../../simulation/resolve.js";
import { Engine } from "../../simulation/simulation.js";
import { shortNumber } from "../../view/plot/labels.js";
import { OutputFolder } from "../folder/folder.js";
import { readCheckpoint } from "../run/checkpoint.js";
import { execute, isRunFile } from "../run/execute.js";
import { initialFromFiles } from "../run/initial.js";
import { readManifest } from "../run/manifest.js";
import { checkSchedule } from "../run/schedule.js";
import { say } from "../terminal.js";
import { addBackendOptions, withBackend } from "./backend.js";
import { type RunOptions, withTimeOptions } from "./run.js";
import { jsonOption, setOption } from "./shared.js";

function differInEndAlone(a: unknown, b: unknown): boolean {
  const [first, second] = [a, b].map((input) => JSON.parse(JSON.stringify(setKey(input, "time.end", 0))));
  return isDeepStrictEqual(first, second);
}

async function resume(folder: OutputFolder, options: RunOptions): Promise<void> {
  const manifest = readManifest(folder.path);
  const resolved = resolveCase(applySettings(manifest.case, options.set ?? []));
  const { case: input, definition, dimensions } = resolved;
  const anew = `start a new run from this one's final state, with --set initial.from=${folder.path}`;
  if (!differInEndAlone(input, manifest.case)) {
    throw new InputError(`--set: a resumed run can change time.end only. To change anything else, ${anew}`);
  }
  checkSchedule(input);
  const checkpoint = readCheckpoint(folder);
  if (checkpoint && !differInEndAlone(input, checkpoint.case)) {
    throw new InputError(`The checkpoint in ${folder.path} is of another case than its run.json. Restore one of them.`);
  }
  // Without this, a run whose checkpoints were cleared away would lose its frames to a fresh start.
  if (!checkpoint && manifest.result)
    throw new InputError(`${folder.path} has no checkpoint any more. To go on, ${anew}`);
  const time = checkpoint?.saved.memory.clock.time ?? 0;
  if (input.time.end < time) {
    throw new InputError(`time.end: the run is at t = ${time} already, and cannot go back to ${input.time.end}.`);
  }
  const start = checkpoint ? { saved: checkpoint.saved } : { initial: initialFromFiles(input, dimensions) };
  const choice = {
    ...options,
    backend: options.backend ?? manifest.backend,
    needsFloat64: definition.needsFloat64?.(input),
  };
  await withBackend(choice, async (backend) => {
    const engine = await Engine.fromResolved(resolved, backend, start);
    folder.expect((file) => isRunFile(file, engine.fields));
    checkpoint?.discardFaulty();
    const hasEnded = time === input.time.end && manifest.result?.status === "finished";
    say(
      hasEnded
        ? "This run has reached time.end. To extend it, add --set time.end=T."
        : `Going on from t = ${shortNumber(time, 7)}.`,
    );
    await execute(engine, folder, options, checkpoint);
  });
}

export function register(program: Command): void {
  const command = program
    .command("resume")
    .description("go on with a run from its last checkpoint")
    .argument("<dir>", "the run's folder")
    .addOption(setOption("time.end=T extends the run"))
    .addOption(jsonOption());
  addBackendOptions(command, "move to another backend (default: the one that the run was on)");
  withTimeOptions(command).action(async (path: string, options: RunOptions) => {
    // Refuses any other folder before a lock is put in it.
    readManifest(path);
    const folder = await OutputFolder.open(path);
    await resume(folder, options).finally(() => folder.close());
  });
}
