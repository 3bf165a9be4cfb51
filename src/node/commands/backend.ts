// `--backend`, and opening the backend that it names.
import { spawnSync } from "node:child_process";
import { type Command, Option } from "commander";
import { type Backend, describeBackend } from "../../backend/backend.js";
import { type BackendOptions, checkThreads } from "../../backend/create.js";
import { createBackend } from "../dawn.js";
import { say } from "../terminal.js";

export type BackendName = "auto" | "gpu" | "cpu" | "reference";

/** The values of the options that `addBackendOptions` adds. */
export interface BackendFlags extends BackendOptions {
  readonly backend?: BackendName;
}

/** `--backend`, with no default of its own: `withBackend` takes none as `auto`. */
export function backendOption(description = "auto (the default) takes a hardware GPU, else the CPU"): Option {
  return new Option("--backend <name>", description).choices(["auto", "gpu", "cpu", "reference"]);
}

export function threadsOption(): Option {
  return new Option(
    "--threads <n>",
    "threads for the CPU backend (default: HIERFLOW_THREADS, else all cores)",
  ).argParser((text) => checkThreads(/^\d+$/.test(text) ? Number(text) : text, "--threads"));
}

/** Adds `--backend` and the options that go with it. Pass their values on to `withBackend`. */
export function addBackendOptions(command: Command, description?: string): Command {
  return command.addOption(backendOption(description)).addOption(threadsOption());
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
  { backend: choice = "auto", needsFloat64, threads }: BackendFlags & { readonly needsFloat64?: string },
  task: (backend: Backend) => Promise<T>,
): Promise<T> {
  const backend = await createBackend(choice === "auto" && (needsFloat64 || hasNoGpu()) ? "cpu" : choice, { threads });
  const reason = needsFloat64 ?? "no hardware GPU was found; `hierflow devices` says more";
  say(`Backend: ${describeBackend(backend, choice === "auto" && backend.kind === "cpu" ? reason : undefined)}`);
  try {
    return await task(backend);
  } finally {
    backend.dispose();
  }
}
