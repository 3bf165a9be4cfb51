import { type Adapter, type Backend, type Counters, type Limits, type Reader, zeroCounters } from "../backend.js";
import type { Bindings, Field, FieldRecord, Kernel, Operation, ScalarRecord, Scalars, Shape } from "../kernel.js";
import { slotsOf, trafficOf } from "../kernel.js";
import { FieldStore } from "../store.js";
import { periodicYield } from "../yield.js";
import { COPY_DST, COPY_SRC, MAP_READ, STORAGE } from "./flags.js";
import { Monitor } from "./monitor.js";
import { Pipelines } from "./pipelines.js";
import { dispatchOf, HEADER_WORDS, type ScalarValues, shaderSource, uniformsOf } from "./source.js";
import { Submitter } from "./submitter.js";

export interface GpuOptions {
  readonly adapter: Adapter;
  /** Whether `dispose` destroys the device. A caller's device is left alone. */
  readonly ownsDevice: boolean;
  readonly memoryBytes: number;
}

/** The f32 backend. Operations are recorded, and submitted in batches; only `read` and `finish` wait. */
export class GpuBackend implements Backend {
  readonly kind = "gpu";
  readonly precision = 4;
  readonly threads = 1;
  readonly adapter: Adapter;
  readonly limits: Limits;
  readonly counters: Counters = zeroCounters();
  private readonly store: FieldStore<GPUBuffer>;
  private readonly monitor: Monitor;
  private readonly pipelines: Pipelines;
  private readonly submitter: Submitter;
  private readonly yieldNow = periodicYield();

  constructor(
    readonly device: GPUDevice,
    private readonly options: GpuOptions,
  ) {
    this.adapter = options.adapter;
    const fieldBytes = Math.min(device.limits.maxStorageBufferBindingSize, device.limits.maxBufferSize);
    const workgroupBytes = device.limits.maxComputeWorkgroupStorageSize >= 2 ** 15 ? 2 ** 15 : 2 ** 14;
    this.limits = { fieldBytes, totalBytes: options.memoryBytes, workgroupBytes };
    this.store = new FieldStore(this.precision, this.limits, this.counters);
    this.monitor = new Monitor(device);
    this.pipelines = new Pipelines(device, this.monitor);
    this.submitter = new Submitter(device, this.monitor, this.counters);
  }

  field(shape: Shape): Field {
    return this.store.add(shape, (length) => this.createBuffer(length, STORAGE | COPY_SRC | COPY_DST));
  }

  /** A field's storage buffer, for a caller's own passes. The work recorded so far is submitted first. */
  buffer(field: Field): GPUBuffer {
    this.pipelines.catchUp();
    this.submitter.submit();
    return this.store.get(field);
  }

  release(field: Field): void {
    const buffer = this.store.remove(field);
    this.inOrder(() => {
      this.submitter.submit();
      buffer?.destroy();
    });
  }

  write(field: Field, values: ArrayLike<number>): void {
    const buffer = this.store.toWrite(field, values);
    const kept = this.pipelines.isBehind ? new Float32Array(values) : values;
    this.inOrder(() => this.submitter.write(buffer, kept));
  }

  async read(field: Field): Promise<Float32Array> {
    const reader = this.reader(field);
    try {
      return await reader.read();
    } finally {
      reader.dispose();
    }
  }

  reader(field: Field): Reader<Float32Array> {
    const source = this.store.get(field);
    const mapped = this.createBuffer(field.length, MAP_READ | COPY_DST);
    const values = new Float32Array(field.length);
    this.counters.allocations++;
    const read = async (): Promise<Float32Array> => {
      this.counters.readbacks++;
      await this.after(() => {
        this.submitter.copy(source, 0, mapped, values.byteLength);
        this.submitter.submit();
        return mapped.mapAsync(MAP_READ);
      });
      values.set(new Float32Array(mapped.getMappedRange()));
      mapped.unmap();
      return values;
    };
    let reading: Promise<Float32Array> | undefined;
    const destroy = (): void => mapped.destroy();
    return {
      read: () => {
        reading = read().finally(() => {
          reading = undefined;
        });
        return reading;
      },
      // Destroying the buffer under a reading would look like a lost device.
      dispose: () => (reading ? void reading.then(destroy, destroy) : destroy()),
    };
  }

  bind<F extends FieldRecord, S extends ScalarRecord>(
    kernel: Kernel<F, S>,
    fields: Bindings<F>,
    scalars: Scalars<S>,
  ): Operation<S> {
    const { submitter, pipelines, counters } = this;
    const general = kernel as unknown as Kernel;
    const slots = slotsOf(kernel, fields);
    const bound = slots.filter(({ field }) => field);
    const buffers = slots.flatMap(({ field }) => (field ? [this.store.get(field)] : []));
    const entry = this.pipelines.get(kernel.name, shaderSource(general, slots, scalars), bound);
    const bindGroup = this.monitor.guard(`binding ${kernel.name}`, () =>
      this.pipelines.bindGroup(entry, submitter.uniforms, buffers),
    );
    const { groups, header } = dispatchOf(general, kernel.threads(scalars));
    const bytes = trafficOf(kernel, fields, scalars) * this.precision;
    const uniforms = uniformsOf(general);
    const own = { ...scalars };
    this.counters.allocations++;
    const dispatch = (values: ScalarValues): void => {
      const { slot, integers, floats } = submitter;
      integers.set(header, slot);
      for (let k = 0; k < uniforms.length; k++) {
        const { name, type } = uniforms[k];
        (type === "i32" ? integers : floats)[slot + HEADER_WORDS + k] = values[name] as number;
      }
      // A shader that did not compile has failed the backend.
      if (entry.pipeline) submitter.dispatch(entry.pipeline, bindGroup, groups, bytes);
    };
    return {
      scalars: own,
      run: () => {
        counters.dispatches++;
        counters.bytesMoved += bytes;
        if (entry.pipeline && !pipelines.isBehind) dispatch(own);
        else pipelines.defer(dispatch.bind(undefined, { ...own }));
      },
    };
  }

  async pace(): Promise<void> {
    if (this.pipelines.isBehind) await this.pipelines.ready;
    await this.submitter.throttle();
    await this.yieldNow();
    this.monitor.check();
  }

  finish(): Promise<void> {
    return this.after(() => {
      this.submitter.submit();
      return this.device.queue.onSubmittedWorkDone();
    });
  }

  dispose(): void {
    this.monitor.fail("This backend has been disposed");
    this.pipelines.dispose();
    this.submitter.dispose();
    for (const field of this.store.fields()) this.release(field);
    if (this.options.ownsDevice) this.device.destroy();
  }

  /** Gives a command now, or after those that wait for a shader. */
  private inOrder(command: () => void): void {
    if (this.pipelines.isBehind) this.pipelines.defer(command);
    else command();
  }

  /** Gives a command in its turn, and waits for it, for the shaders so far, and for the verdict on all before it. */
  private async after(command: () => Promise<unknown>): Promise<void> {
    const settled = new Promise<void>((resolve) => this.inOrder(() => resolve(this.monitor.settle(command()))));
    await Promise.all([settled, this.pipelines.ready]);
    this.monitor.check();
  }

  private createBuffer(length: number, usage: number): GPUBuffer {
    return this.monitor.guard("allocating a field", () => this.device.createBuffer({ size: 4 * length, usage }));
  }
}
