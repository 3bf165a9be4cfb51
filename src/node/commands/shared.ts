// The arguments and options that several commands take.
import { type Command, Option } from "commander";

/** The options of a `caseCommand`. It suits `loadCase` (its `set`) and `claimFolder` as it is. */
export interface CaseOptions {
  readonly set?: readonly string[];
  readonly out?: string;
  readonly overwrite?: boolean;
  readonly json?: boolean;
}

/** An option that may be given many times. Its value is the list of them. */
export function repeatedOption(flags: string, description: string): Option {
  return new Option(flags, description).argParser((text, earlier: string[] = []) => [...earlier, text]);
}

export function setOption(description = "change a key of the case, as in grid.cells=512; may be repeated"): Option {
  return repeatedOption("--set <key=value>", description);
}

export function jsonOption(): Option {
  return new Option("--json", "print the result as one JSON object");
}

/** Adds `NAME CASE [--set key=value]... [--out DIR] [--overwrite] [--json]`. Its action gets CASE and CaseOptions. */
export function caseCommand(program: Command, name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .argument("<case>", "a built-in case, or a .toml or .json file")
    .addOption(setOption())
    .option("--out <dir>", "the folder to write (default: a new one in runs/)")
    .option("--overwrite", "replace the results that --out holds")
    .addOption(jsonOption());
}
