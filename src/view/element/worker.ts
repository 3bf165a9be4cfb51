// The worker in which the elements of a page run their simulations on the CPU.
import { Channel } from "../remote/channel.js";
import type { SimulationService } from "../remote/service.js";

/** hierflow-element.js is one function of this name, which returns the exports of bundle.ts. See scripts/web.mjs. */
declare const wholeBundle: () => unknown;

/** The worker runs that function's own text, so the element needs no second file and holds the solver once. */
function startOwnText(): Worker {
  const url = URL.createObjectURL(new Blob([`"use strict";(${wholeBundle})().work()`], { type: "text/javascript" }));
  try {
    return new Worker(url, { name: "hierflow-sim" });
  } finally {
    URL.revokeObjectURL(url);
  }
}

/** A page that is built from these sources, as the demo is, brings its own way to start one. */
export const workers = { start: startOwnText };

interface Shared {
  readonly channel: Channel<SimulationService>;
  readonly claims: Set<WorkerClaim>;
}

let shared: Shared | undefined;

/** One element's share in the worker, which ends when the last share is released. */
export class WorkerClaim {
  private held: Shared | undefined;

  /** Rejects where the page forbids the worker. */
  async channel(): Promise<Channel<SimulationService>> {
    if (!shared || shared.channel.failure) shared = { channel: new Channel(workers.start()), claims: new Set() };
    const held = shared;
    this.held = held;
    held.claims.add(this);
    await held.channel.call("hello", []);
    return held.channel;
  }

  release(): void {
    if (this.held?.claims.delete(this) && this.held.claims.size === 0) this.held.channel.close();
    this.held = undefined;
  }
}
