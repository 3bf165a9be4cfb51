import type { Operation } from "../backend/kernel.js";
import { runAll } from "../backend/workspace.js";
import { meanWeights } from "../grid/grid.js";
import { copyAll } from "../kernels/pointwise.js";
import type { Norms, Reading } from "../kernels/reductions.js";
import type { Context, Equation } from "../stepping/equation.js";

/** A copy of the state at the start of a cycle, kept on the device until the cycle is known to be good. */
export class Snapshot {
  private readonly saving: Operation[];
  private readonly restoring: Operation[];
  private readonly changes: Norms[];

  constructor({ space, reductions, case: input }: Context, { state }: Equation, title: string) {
    const fields = state.map(({ field }) => field);
    const copies = fields.map(({ shape }) => space.field(shape));
    this.saving = copyAll(space, fields, copies);
    this.restoring = copyAll(space, copies, fields);
    this.changes = state.flatMap(({ name, field, layout, auxiliary }, k) =>
      auxiliary || !input.time.steady
        ? []
        : reductions.norms(`${title} ${name}`, field, { y: copies[k], weights: space.table(meanWeights(layout)) }),
    );
  }

  save(): void {
    runAll(this.saving);
  }

  restore(): void {
    runAll(this.restoring);
  }

  /** Records the reductions for `change`. */
  compare(): void {
    runAll(this.changes);
  }

  /** The rms distance of the state from this copy, if the case sets `time.steady`. */
  change(reading: Reading): number | undefined {
    if (this.changes.length === 0) return undefined;
    return Math.sqrt(this.changes.reduce((sum, change) => sum + change.of(reading).squares, 0));
  }
}
