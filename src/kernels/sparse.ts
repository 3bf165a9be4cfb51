import shader from "../../shaders/kernels/sparse.wgsl?raw";
import { defineKernel, type Field, type Operation } from "../backend/kernel.js";
import type { Workspace } from "../backend/workspace.js";

/** f32 cannot hold every index of a large field, so a table has it as two digits in this base. So has the shader. */
const BASE = 4096;

const SCALARS = { count: "i32", scale: "f32", ADD: "flag" } as const;

/**
 * y[target] = scale Σ weight x[source] for each row, plus y[target] if ADD. Without x, the sources are values of y that
 * are no targets. `rows` has each row's target and first entry, and `entries` each entry's source and weight.
 */
const sparseKernel = defineKernel({
  name: "sparse",
  fields: { rows: "in", entries: "in", x: "in?", y: "inout" },
  scalars: SCALARS,
  shader,
  threads: ({ count }) => [count, 1],
  traffic: ({ count }, { rows, entries }) => count + rows.length + (4 * entries.length) / 3,
  cpu({ rows, entries, x, y }, { count, scale, ADD }) {
    const indexAt = (table: Float64Array, k: number): number => BASE * table[k] + table[k + 1];
    const from = x.length > 0 ? x : y;
    for (let row = 0; row < count; row++) {
      let sum = 0;
      for (let k = indexAt(rows, 4 * row + 2), end = indexAt(rows, 4 * row + 6); k < end; k++) {
        sum += entries[3 * k + 2] * from[indexAt(entries, 3 * k)];
      }
      const target = indexAt(rows, 4 * row);
      y[target] = (ADD ? y[target] : 0) + scale * sum;
    }
  },
});

/** A linear map that touches few points of a field. Each target has one row. */
export class SparseMap {
  private readonly rows: number[] = [];
  private readonly entries: number[] = [];

  /** y[targets[k]] = x[sources[k]]. */
  static copying(sources: ArrayLike<number>, targets: ArrayLike<number>): SparseMap {
    const map = new SparseMap();
    for (let k = 0; k < sources.length; k++) map.row(targets[k]).add(sources[k], 1);
    return map;
  }

  /** y[targets[k]] = 0. */
  static clearing(targets: readonly number[]): SparseMap {
    return targets.reduce((map, target) => map.row(target), new SparseMap());
  }

  /** Starts a row. */
  row(target: number): this {
    const first = this.entries.length / 3;
    this.rows.push(Math.floor(target / BASE), target % BASE, Math.floor(first / BASE), first % BASE);
    return this;
  }

  add(source: number, weight: number): this {
    this.entries.push(Math.floor(source / BASE), source % BASE, weight);
    return this;
  }

  /** y = (this) x at the targets, or y += (this) x. A map without rows gives no operation. */
  bind(space: Workspace, fields: { x?: Field; y: Field }, add = false): Operation<typeof SCALARS>[] {
    const [count, end] = [this.rows.length / 4, this.entries.length / 3];
    if (count === 0) return [];
    const rows = space.table(this.rows.concat(0, 0, Math.floor(end / BASE), end % BASE));
    const entries = space.table(end > 0 ? this.entries : [0, 0, 0]);
    return [space.bind(sparseKernel, { ...fields, rows, entries }, { count, scale: 1, ADD: add })];
  }
}
