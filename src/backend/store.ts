import { InputError } from "../errors.js";
import type { Counters, Limits } from "./backend.js";
import type { Field, Shape } from "./kernel.js";

export function formatBytes(bytes: number): string {
  const unit = bytes >= 2 ** 30 ? "GiB" : "MiB";
  return `${Number((bytes / 2 ** (unit === "GiB" ? 30 : 20)).toPrecision(3))} ${unit}`;
}

/** A backend's live fields, each with its storage. It checks shapes and handles, and keeps the counts. */
export class FieldStore<Storage> {
  private readonly storage = new Map<Field, Storage>();

  constructor(
    private readonly precision: number,
    private readonly limits: Limits,
    private readonly counters: Counters,
  ) {}

  add(shape: Shape, allocate: (length: number) => Storage): Field {
    if (shape?.length !== 2 || !shape.every((n) => Number.isInteger(n) && n > 0)) {
      throw new InputError(`shape: expected two positive integers, got ${JSON.stringify(shape)}`);
    }
    const length = shape[0] * shape[1];
    const bytes = length * this.precision;
    if (bytes > this.limits.fieldBytes) {
      const sizes = `takes ${formatBytes(bytes)}, and this device allows ${formatBytes(this.limits.fieldBytes)}`;
      throw new InputError(`shape: a field of ${shape.join(" × ")} ${sizes}`);
    }
    const field: Field = Object.freeze({ shape: [shape[0], shape[1]] as const, length });
    this.storage.set(field, allocate(length));
    this.counters.allocations++;
    this.counters.bytesHeld += bytes;
    return field;
  }

  get(field: Field): Storage {
    const storage = this.storage.get(field);
    if (!storage) throw new InputError("field: it has been released, or belongs to another backend");
    return storage;
  }

  /** The storage of a field that is about to take `values`. */
  toWrite(field: Field, values: ArrayLike<number>): Storage {
    const storage = this.get(field);
    if (values.length > field.length) {
      throw new InputError(`values: ${values.length} values do not fit in a field of ${field.length}`);
    }
    return storage;
  }

  /** Forgets a field, and returns its storage if it was live. */
  remove(field: Field): Storage | undefined {
    const storage = this.storage.get(field);
    if (this.storage.delete(field)) this.counters.bytesHeld -= field.length * this.precision;
    return storage;
  }

  fields(): Field[] {
    return [...this.storage.keys()];
  }
}
