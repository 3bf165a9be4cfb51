import type { Field } from "../backend/kernel.js";
import type { Workspace } from "../backend/workspace.js";
import type { Lines } from "./layout.js";

/** The factors of a batch, on the device. Those of a shared matrix keep their host copy, to be made again and again. */
export class FactorTable {
  readonly field: Field;
  readonly matrices: number;
  private readonly kept: Float64Array | undefined;

  constructor(
    private readonly space: Workspace,
    { shared, lines }: Lines,
    lengthEach: number,
  ) {
    this.matrices = shared ? 1 : lines;
    this.field = space.field([lengthEach, this.matrices]);
    this.kept = shared ? new Float64Array(lengthEach) : undefined;
  }

  /** Zeros to factorise into. */
  blank(): Float64Array {
    return this.kept?.fill(0) ?? new Float64Array(this.field.length);
  }

  upload(table: Float64Array): void {
    this.space.backend.write(this.field, table);
  }
}
