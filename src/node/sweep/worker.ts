// A process that does one run after another for a sweep, so that starting up and compiling are paid for once.
import { on } from "node:events";
import { existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import type { Backend } from "../../backend/backend.js";
import { DeviceError, HierflowError } from "../../errors.js";
import type { BackendFlags, BackendName } from "../commands/backend.js";
import { createBackend } from "../dawn.js";
import { writing } from "../folder/files.js";
import { OutputFolder } from "../folder/folder.js";
import { isRunFile, runInto } from "../run/execute.js";
import { type Interruption, Interruptions } from "../run/interruptions.js";
import { MANIFEST } from "../run/manifest.js";
import { openResumption } from "../run/resume.js";
import { checkRun, startRun } from "../run/start.js";
import { statusOf } from "../terminal.js";
import { clearFailure, type Failure, stateOf } from "./store.js";

/** The least time between two reports of progress. */
const REPORT_MS = 200;
/** The worker of a sweep that has just been killed may hold a run's folder for a moment longer. */
const PATIENCE_MS = 20_000;

export interface WorkerOptions extends BackendFlags {
  /** In seconds. */
  readonly checkpointEvery: number;
}

export interface Task {
  readonly path: string;
  readonly input: unknown;
  readonly options: WorkerOptions;
}

export type Order = { readonly task: Task } | { readonly stop: Interruption };

/** How a task ended. With neither key, the run finished. */
export interface Done {
  readonly failure?: Failure;
  readonly interruption?: Interruption;
}

export type Reply = { readonly share: number } | { readonly done: Done };

const reply = (message: Reply): unknown => process.connected && process.send?.(message, undefined, undefined, () => {});

class Worker {
  readonly interruptions = new Interruptions();
  private readonly backends = new Map<BackendName, Backend>();
  private reported = 0;

  async perform({ path, input, options }: Task): Promise<Done> {
    try {
      writing(path, () => mkdirSync(path, { recursive: true }));
      const folder = await OutputFolder.open(path, PATIENCE_MS);
      return await this.run(folder, input, options).finally(() => folder.close());
    } catch (error) {
      if (!(error instanceof HierflowError)) throw error;
      if (error instanceof DeviceError) this.closeBackends();
      return { failure: { exit: statusOf(error), message: error.message } };
    }
  }

  closeBackends(): void {
    for (const backend of this.backends.values()) backend.dispose();
    this.backends.clear();
  }

  private async run(folder: OutputFolder, input: unknown, options: WorkerOptions): Promise<Done> {
    const { hasEnded, failure: earlier } = stateOf(folder.path);
    if (hasEnded) return { failure: earlier };
    clearFailure(folder);
    const began = performance.now();
    const resumption = existsSync(join(folder.path, MANIFEST)) ? openResumption(folder) : undefined;
    const checked = resumption ?? checkRun(input);
    const backend = await this.backendFor(options, checked.needsFloat64);
    const engine = await ("start" in checked ? checked.start(backend) : startRun(checked, backend));
    try {
      folder.expect((name) => isRunFile(name, engine.fields));
      const { failure, interruption } = await runInto(engine, folder, {
        interruptions: this.interruptions,
        checkpointSeconds: options.checkpointEvery,
        resumed: resumption?.checkpoint,
        began,
        onProgress: this.report,
      });
      return { interruption, failure: failure && { exit: statusOf(failure), message: failure.message } };
    } finally {
      engine.dispose();
    }
  }

  private async backendFor(
    { backend = "auto", threads, adapter }: BackendFlags,
    needsFloat64?: string,
  ): Promise<Backend> {
    const choice = backend === "auto" && needsFloat64 && !adapter ? "cpu" : backend;
    const opened = this.backends.get(choice) ?? (await createBackend(choice, { threads, adapter }));
    this.backends.set(choice, opened);
    return opened;
  }

  private readonly report = (share: number): void => {
    if (performance.now() < this.reported + REPORT_MS) return;
    this.reported = performance.now();
    reply({ share });
  };
}

/** Does what the parent process asks until that lets go. If it is killed, this ends as abruptly, and can be resumed. */
export async function serve(): Promise<void> {
  const worker = new Worker();
  process.on("disconnect", () => process.exit());
  if (!process.connected) return;
  process.on("message", (order: Order) => "stop" in order && worker.interruptions.raise(order.stop));
  for await (const [order] of on(process, "message") as AsyncIterable<[Order]>) {
    if ("task" in order) reply({ done: await worker.perform(order.task) });
  }
}
