import { Channel } from "../src/view/remote/channel.js";
import type { Jobs } from "./jobs.js";

export const startWorker = (): Worker => new Worker("worker.js", { type: "module" });

/** Runs a job in a worker of its own, which ends with it, or at once when `signal` aborts. All that it held is freed. */
export async function inWorker<T>(signal: AbortSignal, job: (channel: Channel<Jobs>) => Promise<T>): Promise<T> {
  signal.throwIfAborted();
  const channel = new Channel<Jobs>(startWorker());
  signal.addEventListener("abort", () => channel.close(signal.reason));
  try {
    return await job(channel);
  } finally {
    channel.close();
  }
}
