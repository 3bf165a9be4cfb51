import type { Field, Operation } from "../../backend/kernel.js";
import { runAll, type Workspace } from "../../backend/workspace.js";
import type { LineOperator } from "../line-operator.js";
import type { Boundary, Bounded } from "./boundary.js";
import { edgesKernel, FREE, GIVEN, MIRROR, PUSHED } from "./kernel.js";

/** The time over which the rate of change of boundary values is taken, relative to the time itself or to 1. */
const INSTANT = 1e-7;

/** Records what happens on the sides in a stage that starts at `time`. */
export type SideMove = (time: number, span: number) => void;

interface Part extends Bounded {
  /** The given values, and their changes. */
  readonly table: Field;
  readonly changes: Field;
}

/** Brings the boundary values of a set of variables to the device. */
export class Edges {
  private readonly parts: readonly Part[];
  private readonly moves: boolean;
  /** Whether a stage has anything to write on the sides: values that move, or a given pressure's push. */
  private readonly acts: boolean;
  private readonly earlier: Float64Array[];
  private readonly later: Float64Array[];
  private readonly setValues: Operation[];
  private readonly setDelta: Operation[];

  /** `balance` may adjust the sampled values of all components together. */
  constructor(
    private readonly space: Workspace,
    components: readonly Bounded[],
    private readonly balance?: (tables: readonly Float64Array[]) => void,
  ) {
    this.moves = components.some(({ boundary }) => boundary.moves);
    this.acts = this.moves || components.some(({ boundary }) => boundary.has(PUSHED));
    this.earlier = components.map(({ boundary }) => boundary.newTable());
    this.later = components.map(({ boundary }) => boundary.newTable());
    this.parts = components.map((component, k) => ({
      ...component,
      table: space.table(this.later[k]),
      changes: space.table(this.later[k]),
    }));
    this.setValues = this.parts.flatMap(({ boundary, table, values }) =>
      this.bind(boundary, [GIVEN, MIRROR], { table, values }),
    );
    this.setDelta = this.parts.flatMap(({ boundary, changes, delta }) =>
      this.bind(boundary, [GIVEN, PUSHED], { table: changes, values: delta }),
    );
    this.upload(0);
  }

  /** Sets the outermost points of the values. */
  impose(time: number): void {
    if (this.moves) this.upload(time);
    runAll(this.setValues);
  }

  /** Clears the rounding errors that the increments of moving boundary values leave. */
  refresh(time: number): void {
    if (this.moves) this.impose(time);
  }

  /** Sets the outermost points of `delta` to the rate of change of the given values. */
  setRate(time: number): void {
    if (!this.acts) return;
    const instant = INSTANT * Math.max(1, time);
    // Looking back keeps to the times that the run has reached, beyond which the values need not be defined.
    const from = Math.max(0, time - instant);
    this.change(from, from > 0 ? time : instant, 1 / instant);
    this.send(this.later, time, 1);
    runAll(this.setDelta);
  }

  /** For an explicit stage: on the sides, `to` becomes `from` plus the change of the given values. */
  bindAdvance(from: readonly Field[], to: readonly Field[]): SideMove {
    const operations = this.parts.flatMap(({ boundary, changes }, k) =>
      this.moves || boundary.has(MIRROR) || boundary.has(PUSHED)
        ? this.bind(boundary, [GIVEN, MIRROR, PUSHED], { table: changes, base: from[k], values: to[k] })
        : [],
    );
    return (time, span) => {
      if (this.acts) {
        this.change(time, time + span, 1);
        this.send(this.later, time + span / 2, span);
      }
      runAll(operations);
    };
  }

  /**
   * For an implicit stage: sets the outermost points of `delta` so that the factorised diffusion solve leaves there the
   * change of the given values. The solve along a side acts on that side too, so its operator is applied first.
   */
  bindIncrement(operators: readonly (readonly LineOperator[])[], viscosity: number): SideMove {
    return (time, span) => this.setIncrement(time, time + span, operators, (viscosity * span) / 2);
  }

  setIncrement(from: number, to: number, operators: readonly (readonly LineOperator[])[], weight: number): void {
    if (!this.acts) return;
    this.change(from, to, 1);
    for (let k = 0; k < this.parts.length; k++) {
      this.earlier[k].set(this.later[k]);
      for (let side = 0; side < 4; side++) {
        const { mode, offset } = this.parts[k].boundary.edges[side];
        if (mode === GIVEN) operators[k][side < 2 ? 1 : 0]?.apply(weight, this.later[k], this.earlier[k], offset);
      }
    }
    this.send(this.earlier, (from + to) / 2, to - from);
    runAll(this.setDelta);
  }

  /** The kernel for those sides whose mode is among `modes`, if there are any. */
  private bind(
    { edges }: Boundary,
    modes: readonly number[],
    fields: { table: Field; base?: Field; values: Field },
  ): Operation[] {
    const [left, right, bottom, top] = edges.map(({ mode }) => (modes.includes(mode) ? mode : FREE));
    const [nx, ny] = fields.values.shape;
    if (left + right + bottom + top === 4 * FREE) return [];
    return [this.space.bind(edgesKernel, fields, { nx, ny, left, right, bottom, top })];
  }

  private sample(tables: readonly Float64Array[], time: number): void {
    for (let k = 0; k < tables.length; k++) this.parts[k].boundary.sample(tables[k], time);
    this.balance?.(tables);
    for (let k = 0; k < tables.length; k++) this.parts[k].boundary.joinCorners(tables[k]);
  }

  private upload(time: number): void {
    this.sample(this.later, time);
    for (let k = 0; k < this.parts.length; k++) this.space.backend.write(this.parts[k].table, this.later[k]);
  }

  /** later = scale (values at `to` − values at `from`). */
  private change(from: number, to: number, scale: number): void {
    if (this.moves) {
      this.sample(this.earlier, from);
      this.sample(this.later, to);
    }
    for (let k = 0; k < this.later.length; k++) {
      const later = this.later[k];
      for (let m = 0; m < later.length; m++) later[m] = this.moves ? scale * (later[m] - this.earlier[k][m]) : 0;
    }
  }

  /** Writes the changes, with `span` times the push of the given pressures at `time`. */
  private send(tables: readonly Float64Array[], time: number, span: number): void {
    for (let k = 0; k < tables.length; k++) {
      this.parts[k].boundary.push(tables[k], time, span);
      this.space.backend.write(this.parts[k].changes, tables[k]);
    }
  }
}
