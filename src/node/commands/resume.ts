import type { Command } from "commander";
import { shortNumber } from "../../view/plot/labels.js";
import { OutputFolder } from "../folder/folder.js";
import { execute } from "../run/execute.js";
import { manifestIn, openResumption } from "../run/resume.js";
import { say } from "../terminal.js";
import { addBackendOptions, withBackend } from "./backend.js";
import { type RunOptions, withTimeOptions } from "./run.js";
import { jsonOption, setOption } from "./shared.js";

async function resume(folder: OutputFolder, options: RunOptions): Promise<void> {
  const { checkpoint, manifest, backend: own, needsFloat64, start } = openResumption(folder, options.set);
  const backend = options.backend ?? (options.adapter ? undefined : own);
  await withBackend({ ...options, backend, needsFloat64 }, async (opened) => {
    const engine = await start(opened);
    const [time, isAtEnd] = [shortNumber(engine.time, 7), engine.time === engine.case.time.end];
    if (engine.settled) {
      const later = isAtEnd ? " and --set time.end=T" : "";
      engine.told.add(
        `The flow has settled at t = ${time}, and stays there. To go on, add --set time.steady=0${later}.`,
      );
    } else if (isAtEnd && (manifest?.result?.status ?? "finished") === "finished") {
      say("This run has reached time.end. To extend it, add --set time.end=T.");
    } else say(`Going on from t = ${time}.`);
    await execute(engine, folder, options, checkpoint);
  });
}

export function register(program: Command): void {
  const command = program
    .command("resume")
    .description("go on with a run from its last checkpoint")
    .argument("<dir>", "the run's folder")
    .addOption(setOption("time.end=T extends the run, and time.steady=0 goes on with one that has settled"))
    .addOption(jsonOption());
  addBackendOptions(command, "move to another backend (default: the one that the run was on)");
  withTimeOptions(command).action(async (path: string, options: RunOptions) => {
    // Refuses any other folder before a lock is put in it.
    manifestIn(path);
    const folder = await OutputFolder.open(path);
    await resume(folder, options).finally(() => folder.close());
  });
}
