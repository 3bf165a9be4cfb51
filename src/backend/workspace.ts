import type { Backend, Reader } from "./backend.js";
import type { Bindings, Field, FieldRecord, Kernel, Operation, ScalarRecord, Scalars, Shape } from "./kernel.js";

/** Owns the fields and readers of one object, so that one call frees them all. */
export class Workspace {
  private readonly fields: Field[] = [];
  private readonly owned: { dispose(): void }[] = [];

  constructor(readonly backend: Backend) {}

  field(shape: Shape): Field {
    const field = this.backend.field(shape);
    this.fields.push(field);
    return field;
  }

  /** A field that holds `values`, in one row. */
  table(values: ArrayLike<number>): Field {
    const field = this.field([values.length, 1]);
    this.backend.write(field, values);
    return field;
  }

  reader(field: Field): Reader {
    return this.own(this.backend.reader(field));
  }

  bind<F extends FieldRecord, S extends ScalarRecord>(
    kernel: Kernel<F, S>,
    fields: Bindings<F>,
    scalars: Scalars<S>,
  ): Operation<S> {
    return this.backend.bind(kernel, fields, scalars);
  }

  own<T extends { dispose(): void }>(resource: T): T {
    this.owned.push(resource);
    return resource;
  }

  dispose(): void {
    for (const resource of this.owned.splice(0)) resource.dispose();
    for (const field of this.fields.splice(0)) this.backend.release(field);
  }
}

/** Runs operations in order. */
export function runAll(operations: readonly { run(): void }[]): void {
  for (const operation of operations) operation.run();
}
