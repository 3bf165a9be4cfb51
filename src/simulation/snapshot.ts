import type { Operation } from "../backend/kernel.js";
import { runAll } from "../backend/workspace.js";
import type { Context, Equation } from "../equations/equation.js";
import { meanWeights } from "../grid/grid.js";
import type { Gauge, Reading } from "../kernels/gauges.js";
import { copyAll } from "../kernels/pointwise.js";

/** A copy of the state at the start of a cycle, kept on the device until the cycle is known to be good. */
export class Snapshot {
  private readonly saving: Operation[];
  private readonly restoring: Operation[];
  private readonly changes: Gauge[];

  constructor({ space, panel, case: input }: Context, { state, evolving }: Equation) {
    const fields = state.map(({ field }) => field);
    const copies = fields.map(({ shape }) => space.field(shape));
    this.saving = copyAll(space, fields, copies);
    this.restoring = copyAll(space, copies, fields);
    const watched = input.time.steady === undefined ? [] : state.slice(0, evolving);
    this.changes = watched.map(({ field, layout }, k) =>
      panel.norms(field, { y: copies[k], weights: space.table(meanWeights(layout)) }),
    );
  }

  save(): void {
    runAll(this.saving);
  }

  restore(): void {
    runAll(this.restoring);
  }

  /** Records the gauges for `change`. */
  compare(): void {
    runAll(this.changes);
  }

  /** The rms distance of the state from this copy, if the case sets `time.steady`. */
  change(reading: Reading): number | undefined {
    if (this.changes.length === 0) return undefined;
    return Math.sqrt(this.changes.reduce((sum, gauge) => sum + gauge.sum(reading), 0));
  }
}
