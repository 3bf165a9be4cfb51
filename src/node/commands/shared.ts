// The arguments and options that several commands take.
import { spawnSync } from "node:child_process";
import { type Command, Option } from "commander";
import { type Backend, describeBackend } from "../../backend/backend.js";
import { createBackend } from "../dawn.js";
import { say } from "../terminal.js";

export type BackendName = "auto" | "gpu" | "cpu";

/** The options of a `caseCommand`. It suits `loadCase` (its `set`) and `claimFolder` as it is. */
export interface CaseOptions {
  readonly set?: readonly string[];
  readonly out?: string;
  readonly overwrite?: boolean;
  readonly json?: boolean;
}

export function setOption(description = "change a key of the case, as in grid.cells=512; may be repeated"): Option {
  const collect = (setting: string, earlier: string[] = []): string[] => [...earlier, setting];
  return new Option("--set <key=value>", description).argParser(collect);
}

export function jsonOption(): Option {
  return new Option("--json", "print the result as one JSON object");
}

/** `--backend`, with no default of its own: `withBackend` takes none as `auto`. */
export function backendOption(description = "auto (the default) takes a hardware GPU, else the CPU"): Option {
  return new Option("--backend <name>", description).choices(["auto", "gpu", "cpu"]);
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

/**
 * Dawn prints warnings that cannot be turned off while it looks for adapters. So `hierflow devices` looks first, out
 * of sight, and a run that ends up on the CPU never loads Dawn.
 */
function hasNoGpu(): boolean {
  const { stdout } = spawnSync(process.execPath, [process.argv[1], "devices", "--json"], { encoding: "utf8" });
  return /"auto": "cpu"/.test(stdout);
}

/**
 * Opens a backend for a task, says which it is, and disposes of it afterwards. `needsFloat64` is the reason, if there
 * is one, for `auto` to take the CPU.
 */
export async function withBackend<T>(
  { backend: choice = "auto", needsFloat64 }: { readonly backend?: BackendName; readonly needsFloat64?: string },
  task: (backend: Backend) => Promise<T>,
): Promise<T> {
  const backend = await createBackend(choice === "auto" && (needsFloat64 || hasNoGpu()) ? "cpu" : choice);
  const reason = needsFloat64 ?? "no hardware GPU was found; `hierflow devices` says more";
  say(`Backend: ${describeBackend(backend)}${choice === "auto" && backend.kind === "cpu" ? ` (${reason})` : ""}`);
  try {
    return await task(backend);
  } finally {
    backend.dispose();
  }
}
