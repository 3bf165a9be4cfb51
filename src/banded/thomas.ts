import type { Operation } from "../backend/kernel.js";
import { runAll, type Workspace } from "../backend/workspace.js";
import { invertBlock } from "./blocks.js";
import { type Algorithm, type Bands, columnOf, flush, type Lines, type Operands } from "./layout.js";
import { LANES, sweepKernel } from "./sweep.js";
import { FactorTable } from "./table.js";

/** Points that a thread sweeps in one dispatch: llvmpipe ends a shader's loops after 65535 iterations. */
const LONGEST_SEGMENT = 8192;
/** Rows swept in one dispatch along y, so that the threads find their neighbours' rows still in the cache. */
const ROWS = 64;
/** Lines to a thread, where they share their factors. */
const BUNDLE = 4;

type Pass = Operation<typeof sweepKernel.scalars>;

/**
 * Thomas's algorithm: LU without pivoting, one line a thread. On a periodic line the last `reach` unknowns form a
 * border, whose rows and columns fill in. The record of a point holds its row of L, the inverse pivot and its row of U;
 * then its entries in the border's columns, and in the border's rows. The border's own records hold, in the place of
 * the columns, the inverse of its Schur complement. In a dominant matrix the fill-in decays: it is zero from point
 * `filled` on, but for the last `reach` points before the border.
 */
export class Thomas implements Algorithm {
  private readonly border: number;
  private readonly width: number;
  private readonly factors: FactorTable;
  private readonly passes: Pass[];

  constructor(
    space: Workspace,
    private readonly layout: Lines,
    operands: Operands,
  ) {
    const { n, lines, step, pitch, reach, periodic, shared } = layout;
    const border = periodic && n > 1 ? reach : 0;
    this.border = border;
    this.width = 2 * reach + 1 + 2 * border;
    this.factors = new FactorTable(space, layout, this.width * n);

    const inner = n - border;
    const length = space.backend.kind === "cpu" ? n : step >= ROWS ? ROWS : LONGEST_SEGMENT;
    const bundle = shared && lines > LANES ? BUNDLE : 1;
    const last = Math.max(0, Math.ceil(inner / length) - 1);
    const pass = (segment: number, down: number, up: number): Pass => {
      const range = { start: segment * length, end: Math.min(inner, (segment + 1) * length), down, up, filled: inner };
      const scalars = { n, lines, step, pitch, ...range, reach, border, bundle, oneMatrix: shared };
      return space.bind(sweepKernel, { factors: this.factors.field, ...operands }, scalars);
    };
    const before = Array.from({ length: last }, (_, segment) => segment);
    this.passes = [
      ...before.map((k) => pass(k, 1, 0)),
      pass(last, 1, 1),
      ...before.reverse().map((k) => pass(k, 0, 1)),
    ];
  }

  factorise(bands: Bands): void {
    const { step, pitch, shared } = this.layout;
    const table = this.factors.blank();
    let filled = 0;
    for (let line = 0; line < this.factors.matrices; line++) {
      const first = this.width * line * pitch;
      const stride = this.width * (shared ? 1 : step);
      this.scatter(bands, line, table, first, stride);
      filled = Math.max(filled, this.eliminate(table, first, stride));
    }
    for (const pass of this.passes) pass.scalars.filled = filled;
    this.factors.upload(table);
  }

  run(): void {
    runAll(this.passes);
  }

  /** Puts each entry of a line's matrix in the place of the factor that it becomes. */
  private scatter(bands: Bands, line: number, table: Float64Array, first: number, stride: number): void {
    const { layout, border } = this;
    const { n, reach } = layout;
    const inner = n - border;
    const columns = 2 * reach + 1;
    for (let k = 0; k < columns; k++) {
      const band = bands[k];
      const from = line * n;
      for (let i = 0; i < n; i++) {
        if (i >= reach && i < inner - reach) {
          table[first + i * stride + k] = band[from + i];
          continue;
        }
        const j = columnOf(layout, i, k);
        if (j >= inner) table[first + i * stride + columns + j - inner] += band[from + i];
        else if (j >= 0 && i >= inner) table[first + j * stride + columns + border + i - inner] += band[from + i];
        else if (j >= 0) table[first + i * stride + reach + j - i] += band[from + i];
      }
    }
  }

  /** Returns how far the fill-in reaches. */
  private eliminate(table: Float64Array, first: number, stride: number): number {
    const { border } = this;
    const { n, reach } = this.layout;
    const inner = n - border;
    // Offsets count from a record's diagonal.
    const columns = reach + 1;
    const rows = columns + border;
    const corner = first + inner * stride + reach + columns;
    let filled = 0;
    for (let i = 0, at = first + reach; i < inner; i++, at += stride) {
      for (let back = Math.min(reach, i); back > 0; back--) {
        const above = at - back * stride;
        const entry = table[at - back];
        for (let k = 1; k <= reach; k++) table[at - back + k] -= entry * table[above + k];
        for (let k = 0; k < border; k++) {
          table[at + columns + k] -= entry * table[above + columns + k];
          table[at + rows + k] -= table[above + rows + k] * table[above + back];
        }
      }
      const inverse = 1 / table[at];
      for (let k = -reach; k < columns; k++) table[at + k] *= inverse;
      table[at] = inverse;
      for (let k = 0; k < border; k++) table[at + columns + k] = flush(table[at + columns + k] * inverse);
      for (let k = 0; k < border; k++) {
        if (flush(table[at + rows + k] * inverse) === 0) table[at + rows + k] = 0;
        if (i < inner - reach && (table[at + rows + k] !== 0 || table[at + columns + k] !== 0)) filled = i + 1;
        for (let j = 0; j < border; j++)
          table[corner + k * stride + j] -= table[at + rows + k] * table[at + columns + j];
      }
    }
    if (border > 0) invertBlock(table, corner, stride, border);
    return filled;
  }
}
