import { constants } from "node:os";
import { STATUS, say } from "../terminal.js";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const CAUSES = { SIGINT: "Ctrl-C", SIGTERM: "SIGTERM", SIGHUP: "SIGHUP, as from a closed terminal" };
/** npm and some shells pass one Ctrl-C on twice. A signal after this long is a second one. */
const ECHO_MS = 1000;

/** Why a run must stop before its end. */
export interface Interruption {
  readonly cause: string;
  readonly status: number;
}

/** Watches for Ctrl-C, SIGTERM, a closed terminal and the end of the wall time, which counts from the start of the process. */
export class Interruptions {
  private signalled: (Interruption & { readonly at: number }) | undefined;

  constructor(private readonly wallSeconds = Number.POSITIVE_INFINITY) {
    for (const signal of SIGNALS) process.on(signal, this.onSignal);
  }

  get current(): Interruption | undefined {
    if (this.signalled || performance.now() < 1000 * this.wallSeconds) return this.signalled;
    return { cause: "the wall-time limit", status: STATUS.wallTime };
  }

  /** Takes an interruption that another process has met. */
  raise(interruption: Interruption): void {
    this.signalled ??= { ...interruption, at: performance.now() };
  }

  close(): void {
    for (const signal of SIGNALS) process.off(signal, this.onSignal);
  }

  private readonly onSignal = (signal: (typeof SIGNALS)[number]): void => {
    const [status, at] = [128 + constants.signals[signal], performance.now()];
    if (this.signalled) {
      if (signal === "SIGINT" && at > this.signalled.at + ECHO_MS) process.exit(status);
      return;
    }
    this.signalled = { cause: CAUSES[signal], status, at };
    say("Stopping at the end of this cycle, with a checkpoint. Press Ctrl-C again to quit without one.");
  };
}
