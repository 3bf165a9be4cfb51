import type { Values } from "../../backend/backend.js";

/** The points that all the fields of a frame share. In 1D there is no y. */
export interface Mesh {
  readonly x: Float64Array;
  readonly y?: Float64Array;
}

/** What is the same in every frame of a run. */
export interface FrameLayout extends Mesh {
  readonly names: readonly string[];
  /** Bytes a value. */
  readonly precision: 4 | 8;
}

/** The fields at one time, in the order of the layout's names, with x varying fastest. */
export interface Frame {
  readonly time: number;
  readonly fields: readonly Values[];
}

/** The lengths of a field's axes as NumPy and NetCDF order them: y, then x. */
export function shapeOf({ x, y }: Mesh): number[] {
  return y ? [y.length, x.length] : [x.length];
}

export function pointCount({ x, y }: Mesh): number {
  return x.length * (y?.length ?? 1);
}
