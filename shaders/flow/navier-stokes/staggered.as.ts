// The table of metrics; src/flow/navier-stokes/metrics.ts describes it.
import { at, type Field } from "../../simd.as";

export const PER_NODE: i32 = 0;
export const NODE_LOWER: i32 = 1;
export const NODE_UPPER: i32 = 2;
export const LOW_SHARE: i32 = 3;
export const PER_CELL: i32 = 4;
export const CENTRE_LOWER: i32 = 5;
export const CENTRE_UPPER: i32 = 6;
export const FOLLOWS: i32 = 7;
export const GAP: i32 = 8;
export const OUTFLOW: i32 = 9;

/** One metric along one axis. */
export function metric(metrics: Field, nx: i32, ny: i32, axis: i32, which: i32): Field {
  return at(metrics, which * (nx + ny + 4) + axis * (nx + 2));
}
