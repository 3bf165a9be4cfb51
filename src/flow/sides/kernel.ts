import shader from "../../../shaders/flow/edges.wgsl?raw";
import { defineKernel } from "../../backend/kernel.js";

/** What happens to the outermost points on a side. The shader has the same numbers. */
export const FREE = 0;
export const GIVEN = 1;
export const MIRROR = 2;

/** Where a side's values start in the table: left, right, bottom and top follow one another. */
export function sideOffset(side: number, nx: number, ny: number): number {
  return side < 2 ? side * ny : 2 * ny + (side - 2) * nx;
}

/** Sets the outermost points of a field: given ones from the table, mirrored ones from their inner neighbours. */
export const edgesKernel = defineKernel({
  name: "edges",
  fields: { table: "in", values: "inout" },
  scalars: { nx: "i32", ny: "i32", left: "i32", right: "i32", bottom: "i32", top: "i32" },
  shader,
  threads: ({ nx, ny }) => [Math.max(nx, ny), 4],
  traffic: ({ nx, ny }) => 4 * (nx + ny),
  cpu({ table, values }, { nx, ny, left, right, bottom, top }) {
    const set = (side: number, start: number, stride: number, count: number, inward: number, mode: number): void => {
      const offset = sideOffset(side, nx, ny);
      for (let k = 0, at = start; k < count; k++, at += stride) {
        values[at] = mode === GIVEN ? table[offset + k] : values[at + inward];
      }
    };
    // The last to write a corner has it.
    for (let mode = MIRROR; mode >= GIVEN; mode--) {
      if (bottom === mode) set(2, 0, 1, nx, nx, mode);
      if (top === mode) set(3, (ny - 1) * nx, 1, nx, -nx, mode);
      if (left === mode) set(0, 0, nx, ny, 1, mode);
      if (right === mode) set(1, nx - 1, nx, ny, -1, mode);
    }
  },
});
