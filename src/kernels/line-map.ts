import forms from "../../shaders/kernels/line-map.as.ts?forms";
import shader from "../../shaders/kernels/line-map.wgsl?raw";
import { defineKernel, type Field, type Operation, type Scalars } from "../backend/kernel.js";
import type { Workspace } from "../backend/workspace.js";

/** A banded matrix by rows. On a periodic line a row may reach past either end, and wraps. */
export interface LineMap {
  readonly rows: readonly { readonly first: number; readonly weights: readonly number[] }[];
  readonly columns: number;
  readonly periodic: boolean;
}

const scalars = {
  nx: "i32",
  ny: "i32",
  columns: "i32",
  scale: "f32",
  TAPS: "const",
  ALONG_Y: "flag",
  ADD: "flag",
} as const;
type Sizes = Scalars<typeof scalars>;

/** Rows that the form takes together along x. */
const BUNDLE = 8;

function applyMap(table: Float64Array, values: Float64Array, result: Float64Array, sizes: Sizes): void {
  const { nx, ny, columns, scale, TAPS, ALONG_Y, ADD } = sizes;
  for (let j = 0; j < ny; j++) {
    for (let i = 0; i < nx; i++) {
      const row = (ALONG_Y ? j : i) * (TAPS + 1);
      let sum = 0;
      for (let k = 0; k < TAPS; k++) {
        const column = ((table[row] | 0) + k) % columns;
        const weight = table[row + 1 + k];
        if (weight !== 0) sum += weight * values[ALONG_Y ? column * nx + i : j * columns + column];
      }
      result[j * nx + i] = ADD ? scale * sum + result[j * nx + i] : scale * sum;
    }
  }
}

/** result[i] (+)= scale Σ weight[i][k] values[first[i] + k], along x or y, for one field or two. */
const lineMapKernel = defineKernel({
  name: "line-map",
  fields: { table: "in", values: "in", result: "inout", values2: "in?", result2: "inout?" },
  scalars,
  shader,
  threads: ({ nx, ny }) => [nx, ny],
  traffic: ({ nx, ny, columns, ALONG_Y, ADD }, { values2 }) =>
    (values2 ? 2 : 1) * (columns * (ALONG_Y ? nx : ny) + nx * ny * (ADD ? 2 : 1)),
  cpu({ table, values, result, values2, result2 }, sizes) {
    applyMap(table, values, result, sizes);
    if (values2.length > 0) applyMap(table, values2, result2, sizes);
  },
  wasm: ({ ny, columns, TAPS, ALONG_Y }) =>
    ALONG_Y
      ? { form: forms.alongY, items: ny, scratch: 2 * TAPS + 2 }
      : { form: forms.alongX, items: Math.ceil(ny / BUNDLE), scratch: BUNDLE * (columns + TAPS) + 1 },
});

/** Rows of equal width that start on the line. Their first columns are exact in f32 up to 2²⁴ points. */
function pack({ rows, columns, periodic }: LineMap): { table: Float64Array; taps: number } {
  const taps = Math.min(
    columns,
    rows.reduce((most, { weights }) => Math.max(most, weights.length), 0),
  );
  const table = new Float64Array(rows.length * (taps + 1));
  for (const [i, { first, weights }] of rows.entries()) {
    const start = periodic ? first : Math.max(0, Math.min(first, columns - taps));
    table[i * (taps + 1)] = (start + columns) % columns;
    for (const [k, weight] of weights.entries()) {
      if (weight !== 0) table[i * (taps + 1) + 1 + ((first + k - start) % columns)] += weight;
    }
  }
  return { table, taps };
}

/** The product of a map along x and one along y, applied to one field or to two of the same shape. */
export class PlaneMap {
  private readonly tables: Record<"x" | "y", { field: Field; taps: number }>;

  constructor(
    private readonly space: Workspace,
    private readonly maps: Readonly<Record<"x" | "y", LineMap>>,
  ) {
    const upload = (map: LineMap): { field: Field; taps: number } => {
      const { table, taps } = pack(map);
      return { field: space.table(table), taps };
    };
    this.tables = { x: upload(maps.x), y: upload(maps.y) };
  }

  /** The pass along y is the cheaper one, so it is the one that touches the finer field. */
  private get yFirst(): boolean {
    return this.maps.y.rows.length < this.maps.y.columns;
  }

  /** The values that lie between the two passes. */
  get scratchLength(): number {
    const { x, y } = this.maps;
    return this.yFirst ? x.columns * y.rows.length : x.rows.length * y.columns;
  }

  /** targets = map(sources), or targets += `add` × map(sources). A target may be its source. */
  bind(sources: readonly Field[], scratch: readonly Field[], targets: readonly Field[], add?: number): Operation[] {
    const { x, y } = this.maps;
    const pass = (along: "x" | "y", from: readonly Field[], to: readonly Field[], last: boolean): Operation =>
      this.space.bind(
        lineMapKernel,
        {
          table: this.tables[along].field,
          values: from[0],
          result: to[0],
          ...(sources.length > 1 && { values2: from[1], result2: to[1] }),
        },
        {
          nx: last || along === "x" ? x.rows.length : x.columns,
          ny: last || along === "y" ? y.rows.length : y.columns,
          columns: this.maps[along].columns,
          scale: last ? (add ?? 1) : 1,
          TAPS: this.tables[along].taps,
          ALONG_Y: along === "y",
          ADD: last && add !== undefined,
        },
      );
    const [first, second] = this.yFirst ? (["y", "x"] as const) : (["x", "y"] as const);
    return [pass(first, sources, scratch, false), pass(second, scratch, targets, true)];
  }
}
