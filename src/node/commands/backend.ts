// `--backend`, and opening the backend that it names.
import { type Command, Option } from "commander";
import { type Backend, describeBackend } from "../../backend/backend.js";
import { type BackendOptions, checkThreads } from "../../backend/create.js";
import { createBackend, probe } from "../dawn.js";
import { say } from "../terminal.js";

export type BackendName = "auto" | "gpu" | "cpu" | "reference";

/** The values of the options that `addBackendOptions` adds. */
export interface BackendFlags extends BackendOptions {
  readonly backend?: BackendName;
}

/** `--backend`, with no default of its own: `withBackend` takes none as `auto`. */
function backendOption(description = "auto (the default) takes a hardware GPU, else the CPU"): Option {
  return new Option("--backend <name>", description).choices(["auto", "gpu", "cpu", "reference"]);
}

export function threadsOption(): Option {
  return new Option(
    "--threads <n>",
    "threads for the CPU backend (default: HIERFLOW_THREADS, else all cores)",
  ).argParser((text) => checkThreads(/^\d+$/.test(text) ? Number(text) : text, "--threads"));
}

export function adapterOption(): Option {
  return new Option(
    "--adapter <name>",
    "the GPU: high-performance, low-power, or a part of a name in `hierflow devices`",
  );
}

/** Adds `--backend` and the options that go with it. Pass their values on to `withBackend`. */
export function addBackendOptions(command: Command, description?: string): Command {
  return command.addOption(backendOption(description)).addOption(threadsOption()).addOption(adapterOption());
}

/** Why `auto` took the CPU. */
async function whyNoGpu(): Promise<string> {
  const { hasHardware, failure } = await probe();
  if (hasHardware) return "the GPU could not be opened; `--backend gpu` says why";
  return failure?.replace(/\.$/, "") ?? "no hardware GPU was found; `hierflow devices` says more";
}

/**
 * Opens a backend for a task, says which it is, and disposes of it afterwards. `needsFloat64` is the reason, if there
 * is one, for `auto` to take the CPU.
 */
export async function withBackend<T>(
  { backend: choice = "auto", needsFloat64, threads, adapter }: BackendFlags & { readonly needsFloat64?: string },
  task: (backend: Backend) => Promise<T>,
): Promise<T> {
  const isForced = choice === "auto" && needsFloat64 && !adapter;
  const backend = await createBackend(isForced ? "cpu" : choice, { threads, adapter });
  const reason = choice === "auto" && backend.kind === "cpu" ? (needsFloat64 ?? (await whyNoGpu())) : undefined;
  say(`Backend: ${describeBackend(backend, reason)}`);
  try {
    return await task(backend);
  } finally {
    backend.dispose();
  }
}
