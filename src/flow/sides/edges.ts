import type { Field, Operation } from "../../backend/kernel.js";
import type { Workspace } from "../../backend/workspace.js";
import type { LineOperator } from "../diffusion.js";
import type { Boundary, Bounded } from "./boundary.js";
import { edgesKernel, FREE, GIVEN, MIRROR } from "./kernel.js";

/** The time over which the rate of change of boundary values is taken, relative to the time itself or to 1. */
const INSTANT = 1e-7;

interface Part {
  readonly boundary: Boundary;
  readonly table: Field;
  readonly setValues: Operation;
  readonly setDelta: Operation;
}

/** Brings the boundary values of the velocity to the device. */
export class Edges {
  private readonly parts: readonly Part[];
  private readonly moves: boolean;
  private readonly earlier: Float64Array[];
  private readonly later: Float64Array[];

  /** `balance` may adjust the sampled values of all components together. */
  constructor(
    private readonly space: Workspace,
    components: readonly Bounded[],
    private readonly balance?: (tables: readonly Float64Array[]) => void,
  ) {
    this.moves = components.some(({ boundary }) => boundary.moves);
    this.earlier = components.map(({ boundary }) => boundary.newTable());
    this.later = components.map(({ boundary }) => boundary.newTable());
    this.parts = components.map(({ boundary, values, delta }) => {
      const table = space.table(boundary.newTable());
      const bind = (target: Field, mirrored: number): Operation => {
        const [left, right, bottom, top] = boundary.edges.map(({ mode }) => (mode === MIRROR ? mirrored : mode));
        const [nx, ny] = target.shape;
        return space.bind(edgesKernel, { table, values: target }, { nx, ny, left, right, bottom, top });
      };
      return { boundary, table, setValues: bind(values, MIRROR), setDelta: bind(delta, FREE) };
    });
    this.upload(0);
  }

  /** Sets the outermost points of the velocity. */
  impose(time: number): void {
    if (this.moves) this.upload(time);
    for (const { boundary, setValues } of this.parts) {
      if (boundary.edges.some(({ mode }) => mode !== FREE)) setValues.run();
    }
  }

  /** Clears the rounding errors that the increments of moving boundary values leave. */
  refresh(time: number): void {
    if (this.moves) this.impose(time);
  }

  /** Sets the outermost points of `delta` to the rate of change of the given values. */
  setRate(time: number): void {
    if (!this.moves) return;
    const instant = INSTANT * Math.max(1, time);
    // Looking back keeps to the times that the run has reached, beyond which the values need not be defined.
    const from = Math.max(0, time - instant);
    this.change(from, from > 0 ? time : instant, 1 / instant);
    for (let k = 0; k < this.parts.length; k++) this.writeDelta(k, this.later[k]);
  }

  /**
   * Sets the outermost points of `delta` so that the factorised diffusion solve leaves there the change of the given
   * values. The solve along a side acts on that side too, so its operator is applied first.
   */
  setIncrement(from: number, to: number, operators: readonly (readonly LineOperator[])[], weight: number): void {
    if (!this.moves) return;
    this.change(from, to, 1);
    for (let k = 0; k < this.parts.length; k++) {
      for (let side = 0; side < 4; side++) {
        const { mode, offset } = this.parts[k].boundary.edges[side];
        if (mode === GIVEN) operators[k][side < 2 ? 1 : 0].apply(weight, this.later[k], this.earlier[k], offset);
      }
      this.writeDelta(k, this.earlier[k]);
    }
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
    this.sample(this.earlier, from);
    this.sample(this.later, to);
    for (let k = 0; k < this.later.length; k++) {
      const later = this.later[k];
      for (let m = 0; m < later.length; m++) later[m] = scale * (later[m] - this.earlier[k][m]);
    }
  }

  private writeDelta(k: number, values: Float64Array): void {
    this.space.backend.write(this.parts[k].table, values);
    this.parts[k].setDelta.run();
  }
}
