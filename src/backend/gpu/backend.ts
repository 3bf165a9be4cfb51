import { type Adapter, type Backend, type Counters, type Limits, type Reader, zeroCounters } from "../backend.js";
import { Breather } from "../breather.js";
import type { Bindings, Field, FieldRecord, Kernel, Operation, ScalarRecord, Scalars, Shape } from "../kernel.js";
import { slotsOf, trafficOf } from "../kernel.js";
import { FieldStore } from "../store.js";
import { COPY_DST, COPY_SRC, MAP_READ, STORAGE } from "./flags.js";
import { Monitor } from "./monitor.js";
import { Pipelines } from "./pipelines.js";
import { Recorder } from "./recorder.js";
import { dispatchOf, HEADER_WORDS, type ScalarValues, shaderSource, uniformsOf } from "./source.js";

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
  private readonly recorder: Recorder;
  private readonly breather = new Breather();

  constructor(
    readonly device: GPUDevice,
    private readonly options: GpuOptions,
  ) {
    this.adapter = options.adapter;
    const fieldBytes = Math.min(device.limits.maxStorageBufferBindingSize, device.limits.maxBufferSize);
    this.limits = { fieldBytes, totalBytes: options.memoryBytes };
    this.store = new FieldStore(this.precision, this.limits, this.counters);
    this.monitor = new Monitor(device);
    this.pipelines = new Pipelines(device, this.monitor);
    this.recorder = new Recorder(device, this.monitor, this.counters);
  }

  field(shape: Shape): Field {
    return this.store.add(shape, (length) => this.createBuffer(length, STORAGE | COPY_SRC | COPY_DST));
  }

  /** A field's storage buffer, for a caller's own passes. The work recorded so far is submitted first. */
  buffer(field: Field): GPUBuffer {
    this.recorder.submit();
    return this.store.get(field);
  }

  release(field: Field): void {
    this.recorder.submit();
    this.store.remove(field)?.destroy();
  }

  write(field: Field, values: ArrayLike<number>): void {
    this.recorder.write(this.store.toWrite(field, values), values);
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
      this.recorder.copy(source, 0, mapped, values.byteLength);
      this.recorder.submit();
      await this.monitor.settle(mapped.mapAsync(MAP_READ));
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
    const { recorder } = this;
    const general = kernel as unknown as Kernel;
    const slots = slotsOf(kernel, fields);
    const bound = slots.filter(({ field }) => field);
    const buffers = slots.flatMap(({ field }) => (field ? [this.store.get(field)] : []));
    const entry = this.pipelines.get(kernel.name, shaderSource(general, slots, scalars), bound);
    const bindGroup = this.monitor.guard(`binding ${kernel.name}`, () =>
      this.pipelines.bindGroup(entry, recorder.uniforms, buffers),
    );
    const { groups, header } = dispatchOf(general, kernel.threads(scalars));
    const bytes = trafficOf(kernel, fields, scalars) * this.precision;
    const uniforms = uniformsOf(general);
    const own = { ...scalars };
    this.counters.allocations++;
    return {
      scalars: own,
      run: () => {
        const { slot, integers, floats } = recorder;
        integers.set(header, slot);
        for (let k = 0; k < uniforms.length; k++) {
          const { name, type } = uniforms[k];
          (type === "i32" ? integers : floats)[slot + HEADER_WORDS + k] = (own as ScalarValues)[name] as number;
        }
        recorder.dispatch(entry.pipeline, bindGroup, groups, bytes);
      },
    };
  }

  async pace(): Promise<void> {
    await this.recorder.throttle();
    await this.breather.breathe();
    this.monitor.check();
  }

  finish(): Promise<void> {
    this.recorder.submit();
    return this.monitor.settle(this.device.queue.onSubmittedWorkDone());
  }

  dispose(): void {
    this.monitor.fail("This backend has been disposed");
    this.recorder.dispose();
    for (const field of this.store.fields()) this.release(field);
    if (this.options.ownsDevice) this.device.destroy();
  }

  private createBuffer(length: number, usage: number): GPUBuffer {
    return this.monitor.guard("allocating a field", () => this.device.createBuffer({ size: 4 * length, usage }));
  }
}
