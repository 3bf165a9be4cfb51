import { Command, CommanderError } from "commander";
import { HierflowError } from "../errors.js";
import * as bench from "./commands/bench.js";
import * as bifurcate from "./commands/bifurcate.js";
import * as cases from "./commands/cases.js";
import * as devices from "./commands/devices.js";
import * as diff from "./commands/diff.js";
import * as plot from "./commands/plot.js";
import * as resume from "./commands/resume.js";
import * as run from "./commands/run.js";
import * as sample from "./commands/sample.js";
import * as scales from "./commands/scales.js";
import * as sweep from "./commands/sweep.js";
import { RELEASE } from "./release.js";
import { STATUS, say, statusOf } from "./terminal.js";

const COMMANDS = [run, resume, sweep, cases, sample, plot, diff, devices, bench, bifurcate, scales];

export function createProgram(): Command {
  const program = new Command("hierflow")
    .description("Multilevel Burgers and Navier-Stokes on WebGPU, with a float64 CPU reference")
    .version(RELEASE)
    .addHelpText("after", "\nTo begin:\n  hierflow run burgers-forced --set time.end=1")
    .exitOverride();
  for (const { register } of COMMANDS) register(program);
  return program;
}

/** Runs the command line, and sets the exit status. An expected failure prints its message and no stack trace. */
export async function main(args: readonly string[]): Promise<void> {
  try {
    await createProgram().parseAsync(args, { from: "user" });
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? 0 : STATUS.input;
      return;
    }
    if (!(error instanceof HierflowError)) throw error;
    say(`error: ${error.message}`);
    process.exitCode = statusOf(error);
  }
}
