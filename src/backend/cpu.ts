import { InputError } from "../errors.js";
import { type Adapter, type Backend, type Counters, type Limits, type Reader, zeroCounters } from "./backend.js";
import { Breather } from "./breather.js";
import type {
  Arrays,
  Bindings,
  Field,
  FieldRecord,
  Kernel,
  Operation,
  ScalarRecord,
  Scalars,
  Shape,
} from "./kernel.js";
import { slotsOf, trafficOf } from "./kernel.js";
import { FieldStore, formatBytes } from "./store.js";

const UNBOUND = new Float64Array(0);

/** Kernels index with 32-bit integers. */
const LARGEST_FIELD_BYTES = 2 ** 33;

/** The float64 reference: every kernel runs at once, as a plain loop. */
export class CpuBackend implements Backend {
  readonly kind = "cpu";
  readonly adapter: Adapter = { name: "CPU", software: false };
  readonly precision = 8;
  readonly limits: Limits;
  readonly counters: Counters = zeroCounters();
  protected readonly store: FieldStore<Float64Array>;
  private readonly breather = new Breather();

  constructor(memoryBytes = Number.POSITIVE_INFINITY) {
    this.limits = { fieldBytes: Math.min(memoryBytes, LARGEST_FIELD_BYTES), totalBytes: memoryBytes };
    this.store = new FieldStore(this.precision, this.limits, this.counters);
  }

  field(shape: Shape): Field {
    return this.store.add(shape, (length) => {
      try {
        return new Float64Array(length);
      } catch {
        throw new InputError(`shape: there is no memory for another ${formatBytes(8 * length)}; use a smaller grid`);
      }
    });
  }

  /** A field's own values, for equations that run on the host alone. */
  array(field: Field): Float64Array {
    return this.store.get(field);
  }

  release(field: Field): void {
    this.store.remove(field);
  }

  write(field: Field, values: ArrayLike<number>): void {
    this.store.toWrite(field, values).set(values);
  }

  async read(field: Field): Promise<Float64Array> {
    this.counters.readbacks++;
    return this.store.get(field).slice();
  }

  reader(field: Field): Reader {
    const source = this.store.get(field);
    const copy = new Float64Array(field.length);
    this.counters.allocations++;
    return {
      read: async () => {
        this.counters.readbacks++;
        copy.set(source);
        return copy;
      },
      dispose: () => {},
    };
  }

  bind<F extends FieldRecord, S extends ScalarRecord>(
    kernel: Kernel<F, S>,
    fields: Bindings<F>,
    scalars: Scalars<S>,
  ): Operation<S> {
    const entries = slotsOf(kernel, fields).map(({ name, field }) => [name, field ? this.store.get(field) : UNBOUND]);
    const arrays = Object.fromEntries(entries) as Arrays<F>;
    const bytes = trafficOf(kernel, fields, scalars) * this.precision;
    // A count that JavaScript holds as a float would make a loop compute all its indices in floating point.
    const own = Object.fromEntries(
      Object.entries(kernel.scalars).map(([name, type]) => {
        const value = scalars[name];
        return [name, type === "i32" || type === "const" ? (value as number) | 0 : value];
      }),
    ) as Scalars<S>;
    this.counters.allocations++;
    return {
      scalars: own,
      run: () => {
        this.counters.dispatches++;
        this.counters.bytesMoved += bytes;
        kernel.cpu(arrays, own);
      },
    };
  }

  pace(): Promise<void> {
    return this.breather.breathe();
  }

  async finish(): Promise<void> {}

  dispose(): void {
    for (const field of this.store.fields()) this.release(field);
  }
}
