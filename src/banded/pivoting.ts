import { defineKernel, type Operation } from "../backend/kernel.js";
import type { Workspace } from "../backend/workspace.js";
import { type Algorithm, type Bands, columnOf, type Lines, type Operands } from "./layout.js";
import { FactorTable } from "./table.js";

/** A periodic line is folded, in the order 0, n − 1, 1, n − 2, …, which makes its matrix banded at twice the reach. */
export function unknownAt(place: number, n: number, folded: boolean): number {
  if (!folded) return place;
  return place & 1 ? n - 1 - (place >> 1) : place >> 1;
}

export function placeOf(unknown: number, n: number, folded: boolean): number {
  if (!folded) return unknown;
  return 2 * unknown < n ? 2 * unknown : 2 * (n - unknown) - 1;
}

type Plan = Record<"n" | "lines" | "step" | "pitch" | "reach" | "lineStride", number> & { folded: boolean };

/** Each line is gathered into `work`, in the order of elimination and with room for the bands to run off its end. */
function substitute(factors: Float64Array, x: Float64Array, sum: Float64Array, work: Float64Array, plan: Plan): void {
  const { n, lines, step, pitch, reach, lineStride, folded } = plan;
  const width = 3 * reach + 2;
  for (let line = 0; line < lines; line++) {
    const origin = line * pitch;
    for (let i = 0; i < n; i++) work[i] = x[origin + step * unknownAt(i, n, folded)];
    work.fill(0, n);
    let f = line * lineStride;
    for (let i = 0; i < n; i++, f += width) {
      const swapped = i + (factors[f + width - 1] | 0);
      const y = work[swapped];
      work[swapped] = work[i];
      work[i] = y;
      for (let k = 0; k < reach; k++) work[i + k + 1] -= factors[f + k] * y;
    }
    f += reach - width;
    for (let i = n - 1; i >= 0; i--, f -= width) {
      let y = work[i];
      for (let k = 2 * reach; k > 0; k -= 2) y -= factors[f + k] * work[i + k] + factors[f + k - 1] * work[i + k - 1];
      work[i] = y / factors[f];
      const at = origin + step * unknownAt(i, n, folded);
      if (sum.length > 0) sum[at] += work[i];
      else x[at] = work[i];
    }
  }
}

/** For the CPU backend alone, so it has no shader. */
const substitutionKernel = defineKernel({
  name: "pivoted substitution",
  fields: { factors: "in", u: "inout", v: "inout?", sumU: "inout?", sumV: "inout?", work: "out" },
  scalars: { n: "i32", lines: "i32", step: "i32", pitch: "i32", reach: "i32", lineStride: "i32", folded: "flag" },
  shader: "",
  threads: ({ lines }) => [lines, 1],
  cpu({ factors, u, v, sumU, sumV, work }, plan) {
    substitute(factors, u, sumU, work, plan);
    if (v.length > 0) substitute(factors, v, sumV, work, plan);
  },
});

/**
 * LU with partial pivoting. The record of step i holds its multipliers, its row of U, which the swaps widen to twice
 * the reach, and how far below i its pivot was found.
 */
export class Pivoting implements Algorithm {
  private readonly reach: number;
  private readonly factors: FactorTable;
  private readonly substitution: Operation;

  constructor(
    space: Workspace,
    private readonly layout: Lines,
    operands: Operands,
  ) {
    const { n, lines, step, pitch, periodic, shared } = layout;
    const reach = layout.reach * (periodic ? 2 : 1);
    const length = (3 * reach + 2) * n;
    this.reach = reach;
    this.factors = new FactorTable(space, layout, length);
    const plan = { n, lines, step, pitch, reach, lineStride: shared ? 0 : length, folded: periodic };
    const work = space.field([n + 2 * reach, 1]);
    this.substitution = space.bind(substitutionKernel, { factors: this.factors.field, work, ...operands }, plan);
  }

  factorise(bands: Bands): void {
    const { layout, reach } = this;
    const { n, periodic } = layout;
    const [length, lines] = this.factors.field.shape;
    const table = this.factors.blank();
    for (let line = 0; line < lines; line++) {
      // Entry (i, j) lies at origin + i × (width − 1) + j.
      const origin = line * length + reach;
      for (let k = 0; k < bands.length; k++) {
        for (let i = 0; i < n; i++) {
          const j = columnOf(layout, i, k);
          if (j < 0) continue;
          table[origin + placeOf(i, n, periodic) * (3 * reach + 1) + placeOf(j, n, periodic)] += bands[k][line * n + i];
        }
      }
      this.eliminate(table, origin);
    }
    this.factors.upload(table);
  }

  run(): void {
    this.substitution.run();
  }

  private eliminate(table: Float64Array, origin: number): void {
    const { reach } = this;
    const { n } = this.layout;
    const down = 3 * reach + 1;
    for (let i = 0, at = origin; i < n; i++, at += down + 1) {
      const below = Math.min(reach, n - 1 - i);
      let best = 0;
      for (let k = 1; k <= below; k++) if (Math.abs(table[at + k * down]) > Math.abs(table[at + best * down])) best = k;
      for (let j = at; j <= at + 2 * reach; j++) {
        const entry = table[j + best * down];
        table[j + best * down] = table[j];
        table[j] = entry;
      }
      table[at + 2 * reach + 1] = best;
      for (let k = 1; k <= below; k++) {
        const multiplier = table[at + k * down] / table[at];
        for (let j = at + 1; j <= at + 2 * reach; j++) {
          const entry = table[j + k * down] - multiplier * table[j];
          // The coupling between the two halves of a fold decays, and must not linger among the subnormal numbers.
          table[j + k * down] = Math.abs(entry) < 1e-290 ? 0 : entry;
        }
        table[at - reach + k - 1] = multiplier;
      }
    }
  }
}
