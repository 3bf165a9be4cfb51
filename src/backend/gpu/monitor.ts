import { DeviceError, messageOf } from "../../errors.js";

/** WebGPU reports failures out of band. This collects them, and turns the first into a thrown DeviceError. */
export class Monitor {
  private failure: DeviceError | undefined;
  private checks: Promise<unknown> = Promise.resolve();

  constructor(private readonly device: GPUDevice) {
    device.lost.then(({ message, reason }) => this.fail(`The GPU device was lost (${message || reason})`));
  }

  /** Runs device calls in error scopes, so that errors of other users of a shared device stay theirs. */
  guard<T>(what: string, calls: () => T): T {
    this.device.pushErrorScope("validation");
    this.device.pushErrorScope("out-of-memory");
    this.device.pushErrorScope("internal");
    try {
      return calls();
    } finally {
      const scopes = ["An internal GPU error", "The GPU ran out of memory", "A WebGPU validation error"].map((kind) =>
        this.device.popErrorScope().then(
          (error) => error && this.fail(`${kind} while ${what}: ${error.message}`),
          (error) => this.fail(`The GPU device was lost (${messageOf(error)})`),
        ),
      );
      this.checks = Promise.all([this.checks, ...scopes]).then(() => {});
    }
  }

  fail(cause: string): void {
    this.failure ??= new DeviceError(`${cause.trim()}. Try again, with a smaller grid, or on the CPU backend.`);
  }

  /** Fails unless a call made so far turns out to have failed first. */
  async failAfterChecks(cause: string): Promise<void> {
    await this.checks;
    this.fail(cause);
  }

  /** Waits for `work` and for the verdict on every call made before it. */
  async settle(work: Promise<unknown>): Promise<void> {
    const done = work.catch((error) => this.fail(`The GPU device was lost (${messageOf(error)})`));
    await Promise.all([this.checks, done]);
    this.check();
  }

  check(): void {
    if (this.failure) throw this.failure;
  }
}
