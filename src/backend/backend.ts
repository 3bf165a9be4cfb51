import type { Bindings, Field, FieldRecord, Kernel, Operation, ScalarRecord, Scalars, Shape } from "./kernel.js";

export type Values = Float32Array | Float64Array;

export interface Adapter {
  readonly name: string;
  /** A WebGPU adapter that runs on the CPU. Its times say nothing about a GPU's. */
  readonly software: boolean;
}

/** The adapter's name on the reference backend. The tuned one's is "CPU". */
export const PLAIN_LOOPS = "CPU, plain loops";

export interface Limits {
  /** The largest single field. */
  readonly fieldBytes: number;
  /** All fields together. */
  readonly totalBytes: number;
  /** @internal The memory that the threads of a workgroup share: 16 KiB or 32 KiB. */
  readonly workgroupBytes: number;
}

/** Running totals since the backend was made. Unlike times, they carry over from one device to another. */
export interface Counters {
  dispatches: number;
  bytesMoved: number;
  submits: number;
  readbacks: number;
  /** Fields, readers and bound operations made. */
  allocations: number;
  /** Bytes in fields that have not been released. */
  bytesHeld: number;
}

/** Reads one field again and again through a buffer of its own. One reading may be under way at a time. */
export interface Reader<V extends Values = Values> {
  /** The field as the operations run so far leave it. The array is reused by the next reading. */
  read(): Promise<V>;
  dispose(): void;
}

/** Allocates, writes, runs kernels and reads. Writes, runs and reads take effect in the order of their calls. */
export interface Backend {
  readonly kind: "cpu" | "gpu";
  readonly adapter: Adapter;
  /** Bytes a value: 8 on the CPU, 4 on the GPU. */
  readonly precision: 4 | 8;
  /** The most threads that a kernel runs on: 1 on the reference backend, and for a GPU's host. */
  readonly threads: number;
  readonly limits: Limits;
  readonly counters: Readonly<Counters>;
  /** @internal Overrides `cellsPerDispatch`. With 0, a small grid takes the multilevel cycles that a large one would. */
  dispatchCells?: number;
  /** A new field of zeros. */
  field(shape: Shape): Field;
  release(field: Field): void;
  /** Overwrites the start of a field. `values` may be reused at once. */
  write(field: Field, values: ArrayLike<number>): void;
  read(field: Field): Promise<Values>;
  /** @internal */
  reader(field: Field): Reader;
  /** @internal */
  bind<F extends FieldRecord, S extends ScalarRecord>(
    kernel: Kernel<F, S>,
    fields: Bindings<F>,
    scalars: Scalars<S>,
  ): Operation<S>;
  /** @internal Await this between steps: it bounds the work in flight, and lets timers and signals through. */
  pace(): Promise<void>;
  /** Resolves when all work so far is done, and rejects with a DeviceError if any of it failed. */
  finish(): Promise<void>;
  dispose(): void;
}

export function zeroCounters(): Counters {
  return { dispatches: 0, bytesMoved: 0, submits: 0, readbacks: 0, allocations: 0, bytesHeld: 0 };
}

/** A GPU's step on a grid of this many cells takes about as long as its dispatches do. */
const LAUNCH_BOUND_CELLS = 2 ** 16;

/** The same for the CPU, with the host's work between its kernels. A software adapter plans as the CPU does. */
const CALL_BOUND_CELLS = 2000;

/** The cells on which a kernel's work takes as long as calling it does. */
export function cellsPerDispatch(backend: Backend): number {
  const { kind, adapter, dispatchCells } = backend;
  return dispatchCells ?? (kind === "gpu" && !adapter.software ? LAUNCH_BOUND_CELLS : CALL_BOUND_CELLS);
}

/**
 * The steps that a run should put between two readbacks, if its accuracy lets it. A readback takes 100 ms in Firefox and
 * two are under way at a time, so 100 steps allow 2000 a second. It depends on no timing, so runs repeat to the bit.
 */
export function stepsPerReadback({ kind }: Backend, cells: number): number {
  return kind === "gpu" ? Math.max(10, Math.min(100, Math.floor((400 * LAUNCH_BOUND_CELLS) / cells))) : 10;
}

/** The distance from 1 to the next number of the backend's type. */
export function epsilonOf(backend: Backend): number {
  return backend.precision === 8 ? 2 ** -52 : 2 ** -23;
}

/** How every output names a backend, and why it was taken if there is a `reason`. */
export function describeBackend(
  { kind, adapter, threads = 1 }: Pick<Backend, "kind" | "adapter"> & { readonly threads?: number },
  reason?: string,
): string {
  if (kind === "gpu")
    return `WebGPU, f32, ${adapter.name}${adapter.software ? " (a software adapter, not a GPU)" : ""}`;
  const loops = adapter.name === PLAIN_LOOPS ? ", plain loops" : "";
  return `CPU, float64${loops}${reason ? ` (${reason})` : ""}${threads > 1 ? `, ${threads} threads` : ""}`;
}
