import shader from "../../../shaders/flow/edges.wgsl?raw";
import { defineKernel } from "../../backend/kernel.js";

/** What happens to the outermost points on a side. The shader has the same numbers. */
export const FREE = 0;
export const GIVEN = 1;
export const MIRROR = 2;
export const PUSHED = 3;

/** Where a side's values start in the table: left, right, bottom and top follow one another. */
export function sideOffset(side: number, nx: number, ny: number): number {
  return side < 2 ? side * ny : 2 * ny + (side - 2) * nx;
}

/**
 * Sets values − base at the outermost points of a field: to the table on a GIVEN side, and to that of the inner
 * neighbour on a MIRROR. A PUSHED side gains the table. A given side has a corner before a mirrored one, and else the
 * left or right; between two mirrors it follows its diagonal neighbour. Pushed sides never meet.
 */
export const edgesKernel = defineKernel({
  name: "edges",
  fields: { table: "in", base: "in?", values: "inout" },
  scalars: { nx: "i32", ny: "i32", left: "i32", right: "i32", bottom: "i32", top: "i32" },
  shader,
  threads: ({ nx, ny }) => [Math.max(nx, ny), 4],
  traffic: ({ nx, ny }) => 4 * (nx + ny),
  cpu({ table, base, values }, { nx, ny, left, right, bottom, top }) {
    const from = (at: number): number => (base.length > 0 ? base[at] : 0);
    const set = (side: number, start: number, stride: number, count: number, inward: number, mode: number): void => {
      const offset = sideOffset(side, nx, ny);
      for (let k = 0, at = start; k < count; k++, at += stride) {
        if (mode === PUSHED) values[at] += table[offset + k];
        else values[at] = from(at) + (mode === GIVEN ? table[offset + k] : values[at + inward] - from(at + inward));
      }
    };
    // The last to write a corner has it.
    for (let mode = PUSHED; mode >= GIVEN; mode--) {
      if (bottom === mode) set(2, 0, 1, nx, nx, mode);
      if (top === mode) set(3, (ny - 1) * nx, 1, nx, -nx, mode);
      if (left === mode) set(0, 0, nx, ny, 1, mode);
      if (right === mode) set(1, nx - 1, nx, ny, -1, mode);
    }
  },
});
