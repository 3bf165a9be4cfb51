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

function alongX(table: Float64Array, values: Float64Array, result: Float64Array, sizes: Sizes): void {
  const { nx, ny, columns, scale, TAPS, ADD } = sizes;
  // Four lines share each weight. Past the last line the spare ones repeat it, and are not stored.
  for (let j = 0; j < ny; j += 4) {
    const lines = Math.min(4, ny - j);
    const from0 = j * columns;
    const from1 = Math.min(j + 1, ny - 1) * columns;
    const from2 = Math.min(j + 2, ny - 1) * columns;
    const from3 = Math.min(j + 3, ny - 1) * columns;
    for (let i = 0, row = 0; i < nx; i++, row += TAPS + 1) {
      let a = 0;
      let b = 0;
      let c = 0;
      let d = 0;
      for (let k = 1, at = table[row] | 0; k <= TAPS; k++, at++) {
        const weight = table[row + k];
        if (weight === 0) continue;
        if (at >= columns) at -= columns;
        a += weight * values[from0 + at];
        b += weight * values[from1 + at];
        c += weight * values[from2 + at];
        d += weight * values[from3 + at];
      }
      const to = j * nx + i;
      result[to] = scale * a + (ADD ? result[to] : 0);
      if (lines > 1) result[to + nx] = scale * b + (ADD ? result[to + nx] : 0);
      if (lines > 2) result[to + 2 * nx] = scale * c + (ADD ? result[to + 2 * nx] : 0);
      if (lines > 3) result[to + 3 * nx] = scale * d + (ADD ? result[to + 3 * nx] : 0);
    }
  }
}

/** Taps that a pass along y takes together, so that it reads and writes the result only once for them. */
const BUNDLE = 6;

/** Row j of the result from the taps k to k + 5. Taps past the row's last have no weight, and repeat a column. */
function bundleY(
  table: Float64Array,
  values: Float64Array,
  result: Float64Array,
  sizes: Sizes,
  j: number,
  k: number,
): void {
  const { nx, columns, scale, TAPS } = sizes;
  const row = j * (TAPS + 1);
  const weight = (m: number): number => (k + m < TAPS ? scale * table[row + 1 + k + m] : 0);
  const start = (m: number): number => ((((table[row] | 0) + Math.min(k + m, TAPS - 1)) % columns) * nx) | 0;
  const to = j * nx;
  const add = sizes.ADD === true || k > 0;
  const a = weight(0);
  const b = weight(1);
  const c = weight(2);
  const d = weight(3);
  const e = weight(4);
  const f = weight(5);
  const fromA = start(0);
  const fromB = start(1);
  const fromC = start(2);
  const fromD = start(3);
  const fromE = start(4);
  const fromF = start(5);
  // Every other row of a prolongation copies one.
  if (b === 0 && c === 0 && d === 0 && e === 0 && f === 0) {
    for (let i = 0; i < nx; i++) result[to + i] = a * values[fromA + i] + (add ? result[to + i] : 0);
    return;
  }
  for (let i = 0; i < nx; i++) {
    const first = a * values[fromA + i] + b * values[fromB + i] + c * values[fromC + i];
    const second = d * values[fromD + i] + e * values[fromE + i] + f * values[fromF + i];
    result[to + i] = first + second + (add ? result[to + i] : 0);
  }
}

function alongY(table: Float64Array, values: Float64Array, result: Float64Array, sizes: Sizes): void {
  for (let j = 0; j < sizes.ny; j++) {
    for (let k = 0; k < sizes.TAPS; k += BUNDLE) bundleY(table, values, result, sizes, j, k);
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
    const apply = sizes.ALONG_Y ? alongY : alongX;
    apply(table, values, result, sizes);
    if (values2.length > 0) apply(table, values2, result2, sizes);
  },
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
