// Hands a sweep's runs out to worker processes. One that crashes takes only its own run with it.
import { type ChildProcess, fork } from "node:child_process";
import { constants } from "node:os";
import { join } from "node:path";
import type { Interruption, Interruptions } from "../run/interruptions.js";
import { Progress, say } from "../terminal.js";
import { caseOf, describeRun, folderOf, type Plan } from "./plan.js";
import { type RunState, stateOf, writeFailure } from "./store.js";
import type { Done, Order, Reply, Task, WorkerOptions } from "./worker.js";

export const WORKER_COMMAND = "sweep-worker";
const TICK_MS = 100;
/** Failures past this many are only in the table. */
const MOST_TOLD = 10;
/** The end of a worker's own messages is kept, to say why it crashed. */
const LAST_WORDS = 1500;

/** A worker process, which is started when it is first needed, and again after a crash. */
class Slot {
  /** What share of the present run is done. */
  share = 0;
  private child: ChildProcess | undefined;
  private settle: ((done: Done) => void) | undefined;

  perform(task: Task): Promise<Done> {
    this.child ??= this.start();
    this.send({ task });
    return new Promise<Done>((resolve) => {
      this.settle = resolve;
    }).finally(() => {
      this.share = 0;
    });
  }

  send(order: Order): void {
    // A message that cannot be sent shows as the end of the process.
    this.child?.send(order, () => {});
  }

  close(): void {
    if (this.child?.connected) this.child.disconnect();
    this.child = undefined;
  }

  private start(): ChildProcess {
    const child = fork(process.argv[1], [WORKER_COMMAND], { stdio: ["ignore", "ignore", "pipe", "ipc"] });
    let words = "";
    child.stderr?.on("data", (text) => {
      words = (words + text).slice(-LAST_WORDS);
    });
    child.on("message", (reply: Reply) => {
      if ("share" in reply) this.share = reply.share;
      else this.settle?.(reply.done);
    });
    const crash = (exit: number, message: string): void => {
      if (this.child !== child) return;
      this.child = undefined;
      this.settle?.({ failure: { exit, message } });
    };
    child.on("error", (error) => crash(1, `Its process could not be started: ${error.message}.`));
    child.on("close", (status, signal) => {
      if (!signal) return crash(status || 1, `Its process ended with status ${status}: ${words.trim()}`);
      const hint = signal === "SIGKILL" ? ", perhaps for want of memory. Try fewer --jobs" : "";
      crash(128 + constants.signals[signal], `Its process was ended by ${signal}${hint}.`);
    });
    return child;
  }
}

export interface PoolOptions {
  readonly jobs: number;
  readonly worker: WorkerOptions;
  readonly interruptions: Interruptions;
  /** Hears how each run has ended. */
  onEnd(run: number, state: RunState): void;
}

/** Does the runs, `jobs` at a time, under one progress bar. Returns what stopped it early, if anything did. */
export async function runPool(
  path: string,
  plan: Plan,
  runs: readonly number[],
  options: PoolOptions,
): Promise<Interruption | undefined> {
  const { jobs, worker, interruptions, onEnd } = options;
  const [slots, progress] = [Array.from({ length: Math.min(jobs, runs.length) }, () => new Slot()), new Progress()];
  let [next, ended, failed] = [0, 0, 0];
  let stop: Interruption | undefined;
  const tick = (): void => {
    const share = slots.reduce((sum, slot) => sum + slot.share, ended) / runs.length;
    // The pace is measured from when the first worker is ready.
    if (share > 0) progress.update(share, `${ended} of ${runs.length} runs${failed > 0 ? `, ${failed} failed` : ""}`);
    if (stop || !interruptions.current) return;
    stop = interruptions.current;
    for (const slot of slots) slot.send({ stop });
  };
  const work = async (slot: Slot): Promise<void> => {
    // As with one run, a limit that has passed already still lets each slot make a start.
    do {
      const run = runs[next++];
      const folder = join(path, folderOf(plan, run));
      const { failure, interruption } = await slot.perform({ path: folder, input: caseOf(plan, run), options: worker });
      if (interruption) interruptions.raise(interruption);
      // A signal that comes while a worker starts up ends it at once, and that is no fault of the run.
      const hasFailed = failure && !(failure.exit > 128 && interruptions.current);
      if (hasFailed) {
        if (++failed <= MOST_TOLD) say(`The run with ${describeRun(plan, run)} failed: ${failure.message}`);
        // On a full disk this fails too, and the state below still has the cause.
        await writeFailure(folder, failure).catch(() => {});
      }
      const state = stateOf(folder);
      if (hasFailed || state.hasEnded) ended++;
      onEnd(run, hasFailed ? { ...state, status: "failed", failure } : state);
    } while (next < runs.length && !interruptions.current);
  };
  const timer = setInterval(tick, TICK_MS);
  try {
    await Promise.all(slots.map(work));
    return ended < runs.length ? interruptions.current : undefined;
  } finally {
    clearInterval(timer);
    for (const slot of slots) slot.close();
    progress.stop();
  }
}
