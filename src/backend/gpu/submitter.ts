import type { Counters } from "../backend.js";
import { COPY_DST, COPY_SRC, UNIFORM } from "./flags.js";
import type { Monitor } from "./monitor.js";

/** Each dispatch has a uniform slot of its own, since `writeBuffer` is ordered with submits, not with dispatches. */
export const SLOT_BYTES = 256;
const SLOTS = 1024;
const STAGING_VALUES = 1 << 18;

/** A submit aims at this duration, far below the two seconds after which Windows resets a GPU. */
const SUBMIT_MS = 50;
const FIRST_BUDGET_BYTES = 2 ** 26;
const LEAST_BUDGET_BYTES = 2 ** 22;
const MOST_IN_FLIGHT = 4;

/** Gathers dispatches, writes and copies into submits whose size follows their measured time. */
export class Submitter {
  readonly uniforms: GPUBuffer;
  readonly integers = new Int32Array((SLOTS * SLOT_BYTES) / 4);
  readonly floats = new Float32Array(this.integers.buffer);
  private readonly staging: GPUBuffer;
  private readonly staged = new Float32Array(STAGING_VALUES);
  private readonly offset = new Uint32Array(1);
  private readonly inFlight: Promise<unknown>[] = [];
  private encoder: GPUCommandEncoder | undefined;
  private pass: GPUComputePassEncoder | undefined;
  private slots = 0;
  private stagedValues = 0;
  private bytes = 0;
  private budget = FIRST_BUDGET_BYTES;
  private lastDone = 0;

  constructor(
    private readonly device: GPUDevice,
    private readonly monitor: Monitor,
    private readonly counters: Counters,
  ) {
    this.uniforms = device.createBuffer({ size: this.integers.byteLength, usage: UNIFORM | COPY_DST });
    this.staging = device.createBuffer({ size: this.staged.byteLength, usage: COPY_SRC | COPY_DST });
  }

  /** Where the next dispatch's scalars go, in `integers` and `floats`. */
  get slot(): number {
    return (this.slots * SLOT_BYTES) / 4;
  }

  dispatch(pipeline: GPUComputePipeline, bindGroup: GPUBindGroup, groups: readonly number[], bytes: number): void {
    this.encoder ??= this.device.createCommandEncoder();
    this.pass ??= this.encoder.beginComputePass();
    this.offset[0] = this.slots++ * SLOT_BYTES;
    this.pass.setPipeline(pipeline);
    this.pass.setBindGroup(0, bindGroup, this.offset, 0, 1);
    this.pass.dispatchWorkgroups(groups[0], groups[1], groups[2]);
    this.bytes += bytes;
    if (this.slots === SLOTS || this.bytes >= this.budget) this.submit();
  }

  /** Writes between the dispatches recorded so far and those that follow. */
  write(target: GPUBuffer, values: ArrayLike<number>): void {
    if (this.stagedValues + values.length > STAGING_VALUES) this.submit();
    if (values.length > STAGING_VALUES) {
      const rounded = new Float32Array(values);
      this.monitor.guard("writing a field", () => this.device.queue.writeBuffer(target, 0, rounded));
      return;
    }
    this.staged.set(values, this.stagedValues);
    this.copy(this.staging, 4 * this.stagedValues, target, 4 * values.length);
    this.stagedValues += values.length;
  }

  copy(source: GPUBuffer, sourceOffset: number, target: GPUBuffer, bytes: number): void {
    this.endPass();
    this.encoder ??= this.device.createCommandEncoder();
    this.encoder.copyBufferToBuffer(source, sourceOffset, target, 0, bytes);
  }

  submit(): void {
    const { encoder, device, bytes } = this;
    if (!encoder) return;
    const started = performance.now();
    this.monitor.guard("running kernels", () => {
      this.endPass();
      if (this.slots > 0) device.queue.writeBuffer(this.uniforms, 0, this.integers, 0, this.slot);
      if (this.stagedValues > 0) device.queue.writeBuffer(this.staging, 0, this.staged, 0, this.stagedValues);
      device.queue.submit([encoder.finish()]);
    });
    this.encoder = undefined;
    this.slots = this.stagedValues = this.bytes = 0;
    this.counters.submits++;
    const done = device.queue.onSubmittedWorkDone().then(
      () => this.completed(bytes, started),
      () => this.monitor.fail("The GPU device was lost"),
    );
    this.inFlight.push(done);
  }

  /** Waits until few enough submits are in flight. */
  async throttle(): Promise<void> {
    const excess = this.inFlight.length - MOST_IN_FLIGHT;
    if (excess > 0) await this.inFlight[excess - 1];
  }

  dispose(): void {
    this.encoder = this.pass = undefined;
    this.uniforms.destroy();
    this.staging.destroy();
  }

  private endPass(): void {
    this.pass?.end();
    this.pass = undefined;
  }

  private completed(bytes: number, started: number): void {
    const now = performance.now();
    const elapsed = now - Math.max(started, this.lastDone);
    this.lastDone = now;
    this.inFlight.shift();
    // A small submit's time is mostly latency, and says little about the rate.
    if (bytes < this.budget / 2) return;
    const fitting = (bytes * SUBMIT_MS) / Math.max(elapsed, 1e-3);
    this.budget = Math.max(LEAST_BUDGET_BYTES, Math.min(2 * this.budget, fitting));
  }
}
