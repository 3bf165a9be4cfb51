import forms from "../../../shaders/kernels/fft/product.as.ts?forms";
import shader from "../../../shaders/kernels/fft/product.wgsl?raw";
import { defineKernel, type Field, type Operation } from "../../backend/kernel.js";
import type { Workspace } from "../../backend/workspace.js";
import type { Lines, LineTransform } from "./lines.js";

/** Results that are summed together. The matrix is stored in panels of so many rows, column after column. */
const PANEL = 4;

/** A line of `inputs` values gives one of `outputs`. */
const SCALARS = {
  inputs: "i32",
  outputs: "i32",
  lines: "i32",
  fromStep: "i32",
  fromPitch: "i32",
  toStep: "i32",
  toPitch: "i32",
  rows: "i32",
  columns: "i32",
  FOLD: "flag",
  UNFOLD: "flag",
} as const;

const panelsOf = (rows: number): number => Math.ceil(rows / PANEL);

/**
 * result = M source along every line, where M has `rows` × `columns` entries. With FOLD or UNFOLD there is a second such
 * matrix, O, and a line of points is taken with its mirror image x̄:
 *
 *     FOLD:    result = [M (x + x̄), O (x − x̄)]
 *     UNFOLD:  x = M even + O odd, and x̄ = M even − O odd, where source = [even, odd]
 *
 * `lengths` gives each panel the columns that count: past them, it is 0 in both matrices.
 */
const productKernel = defineKernel({
  name: "line-product",
  fields: { matrix: "in", lengths: "in", source: "in", result: "out" },
  scalars: SCALARS,
  shader,
  threads: ({ rows, lines }) => [panelsOf(rows), Math.ceil(lines / 4)],
  traffic: ({ inputs, outputs, lines }, { matrix }) => (inputs + outputs) * lines + matrix.length,
  cpu({ matrix, lengths, source, result }, sizes) {
    const { inputs, outputs, lines, fromStep, fromPitch, toStep, toPitch, rows, columns, FOLD, UNFOLD } = sizes;
    const second = PANEL * panelsOf(rows) * columns;
    for (let line = 0; line < lines; line++) {
      const [from, to] = [line * fromPitch, line * toPitch];
      for (let row = 0; row < rows; row++) {
        const first = (row - (row % PANEL)) * columns + (row % PANEL);
        let even = 0;
        let odd = 0;
        for (let k = 0; k < lengths[Math.floor(row / PANEL)]; k++) {
          const own = source[from + k * fromStep];
          const other = source[from + (FOLD ? inputs - 1 - k : Math.min(columns + k, inputs - 1)) * fromStep];
          even += matrix[first + PANEL * k] * (FOLD ? own + other : own);
          if (FOLD || UNFOLD) odd += matrix[second + first + PANEL * k] * (FOLD ? own - other : other);
        }
        if (FOLD && rows + row < outputs) result[to + (rows + row) * toStep] = odd;
        if (UNFOLD) result[to + (outputs - 1 - row) * toStep] = even - odd;
        result[to + row * toStep] = UNFOLD ? even + odd : even;
      }
    }
  },
  wasm: ({ lines, inputs, rows, columns }) => ({
    form: forms.product,
    items: Math.ceil(lines / 4),
    scratch: 8 * (columns + PANEL * panelsOf(rows)),
    work: (lines * inputs * rows) / 4,
  }),
});

/** Any modes of a line, by their values. */
export interface Basis {
  /** Whether the first ⌈n / 2⌉ modes are even about the middle of the line, and the rest odd. That halves the work. */
  readonly folded: boolean;
  /** Mode m at point j. If `folded`, only the first ⌈n / 2⌉ points are asked for. */
  value(m: number, j: number): number;
  /** The share of point j in the amplitude of mode m. */
  share(m: number, j: number): number;
}

/** A transform as a product with a matrix: any length and any modes, for n multiplications a point, or n / 2. */
export class MatrixTransform implements LineTransform {
  private readonly matrices: Partial<Record<"share" | "value", { matrix: Field; lengths: Field }>> = {};

  constructor(
    private readonly space: Workspace,
    private readonly basis: Basis,
    private readonly layout: Lines,
  ) {}

  forward(points: Field, modes: Field): Operation {
    return this.bind("share", points, modes);
  }

  inverse(modes: Field, points: Field): Operation {
    return this.bind("value", modes, points);
  }

  private bind(entry: "share" | "value", source: Field, result: Field): Operation {
    const { n, modes, lines, pointStep, pointPitch, modeStep, modePitch } = this.layout;
    const { folded } = this.basis;
    const isForward = entry === "share";
    const points = { count: n, used: folded ? Math.ceil(n / 2) : n, step: pointStep, pitch: pointPitch };
    const waves = { count: modes, used: folded ? points.used : modes, step: modeStep, pitch: modePitch };
    const [from, to] = isForward ? [points, waves] : [waves, points];
    const tables = this.matrices[entry] ?? this.tablesOf(entry, to.used, from.used);
    this.matrices[entry] = tables;
    const sizes = { inputs: from.count, outputs: to.count, lines, rows: to.used, columns: from.used };
    const strides = { fromStep: from.step, fromPitch: from.pitch, toStep: to.step, toPitch: to.pitch };
    const variant = { FOLD: folded && isForward, UNFOLD: folded && !isForward };
    return this.space.bind(productKernel, { ...tables, source, result }, { ...sizes, ...strides, ...variant });
  }

  private tablesOf(entry: "share" | "value", rows: number, columns: number): { matrix: Field; lengths: Field } {
    const { basis } = this;
    const { n, modes } = this.layout;
    const size = PANEL * panelsOf(rows) * columns;
    const table = new Float64Array(basis.folded ? 2 * size : size);
    const lengths = new Float64Array(panelsOf(rows)).fill(1);
    for (let part = 0; part * size < table.length; part++) {
      for (let row = 0; row < rows; row++) {
        const panel = Math.floor(row / PANEL);
        const first = part * size + PANEL * panel * columns + (row % PANEL);
        for (let k = 0; k < columns; k++) {
          const m = part * rows + (entry === "share" ? row : k);
          const j = entry === "share" ? k : row;
          // A point in the middle is its own mirror image, and so is counted twice.
          const twice = basis.folded && entry === "share" && 2 * j + 1 === n;
          if (m < modes) table[first + PANEL * k] = basis[entry](m, j) / (twice ? 2 : 1);
          if (table[first + PANEL * k] !== 0) lengths[panel] = Math.max(lengths[panel], k + 1);
        }
      }
    }
    return { matrix: this.space.table(table), lengths: this.space.table(lengths) };
  }
}
