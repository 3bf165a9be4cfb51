import { InputError } from "../errors.js";
import {
  type Adapter,
  type Backend,
  type Counters,
  type Limits,
  PLAIN_LOOPS,
  type Reader,
  zeroCounters,
} from "./backend.js";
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
import { periodicYield } from "./yield.js";

const UNBOUND = new Float64Array(0);

/** Kernels index with 32-bit integers. */
const LARGEST_FIELD_BYTES = 2 ** 33;

/**
 * A copy in which V8 holds each count as an integer and each f32 as a float, whatever its present value. A count held as
 * a float makes a loop compute its indices in floating point, and a change of kind throws the compiled loop away.
 */
function typedScalars<S extends ScalarRecord>(types: S, values: Scalars<S>): Scalars<S> {
  const blank = { i32: 0, const: 0, f32: Number.NaN, flag: false };
  const own = Object.fromEntries(Object.entries(types).map(([name, type]) => [name, blank[type]]));
  for (const [name, type] of Object.entries(types)) {
    own[name] = type === "i32" || type === "const" ? (values[name] as number) | 0 : values[name];
  }
  return own as Scalars<S>;
}

/** The float64 reference: every kernel runs at once, as a plain loop. */
export class CpuBackend implements Backend {
  readonly kind = "cpu";
  readonly adapter: Adapter = { name: PLAIN_LOOPS, software: false };
  readonly precision = 8;
  readonly threads: number = 1;
  readonly limits: Limits;
  readonly counters: Counters = zeroCounters();
  protected readonly store: FieldStore<Float64Array>;
  readonly pace = periodicYield();

  constructor(memoryBytes = Number.POSITIVE_INFINITY) {
    this.limits = {
      fieldBytes: Math.min(memoryBytes, LARGEST_FIELD_BYTES),
      totalBytes: memoryBytes,
      workgroupBytes: 2 ** 15,
    };
    this.store = new FieldStore(this.precision, this.limits, this.counters);
  }

  field(shape: Shape): Field {
    return this.store.add(shape, (length) => this.allocate(length));
  }

  /** A field's own values, for equations that run on the host alone. They must not be used once it is released. */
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
    const own = typedScalars(kernel.scalars, scalars);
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

  async finish(): Promise<void> {}

  dispose(): void {
    for (const field of this.store.fields()) this.release(field);
  }

  protected allocate(length: number): Float64Array {
    try {
      return new Float64Array(length);
    } catch {
      throw new InputError(`shape: there is no memory for another ${formatBytes(8 * length)}; use a smaller grid`);
    }
  }
}
