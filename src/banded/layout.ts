import type { Field } from "../backend/kernel.js";

/** A batch of banded systems, and where their unknowns lie: point i of a line is at line × pitch + i × step. */
export interface Lines {
  readonly n: number;
  readonly lines: number;
  readonly step: number;
  readonly pitch: number;
  /** Bands on each side of the diagonal. */
  readonly reach: 1 | 2;
  readonly periodic: boolean;
  /** One matrix serves all lines. */
  readonly shared: boolean;
}

/** The right-hand sides, and the fields that their solutions are added to, if any. */
export interface Operands {
  readonly u: Field;
  readonly v?: Field;
  readonly sumU?: Field;
  readonly sumV?: Field;
}

/** Lowest first: bands[k][i] multiplies x[i + k − reach]. A band holds one system's rows, or every system's. */
export type Bands = readonly ArrayLike<number>[];

/** One way to solve a batch. */
export interface Algorithm {
  factorise(bands: Bands): void;
  run(): void;
}

/** Where a line's rows start in a band. */
export function firstRow(band: ArrayLike<number>, n: number, line: number): number {
  return band.length === n ? 0 : line * n;
}

/** The column that entry k of row i multiplies, or −1 if it lies outside the matrix. */
export function columnOf({ n, reach, periodic }: Lines, i: number, k: number): number {
  const column = i + k - reach;
  if (column >= 0 && column < n) return column;
  return periodic ? (column + 2 * n) % n : -1;
}

/** Drops a multiplier that has decayed to nothing, since arithmetic on subnormal numbers is very slow. */
export function flush(multiplier: number): number {
  return Math.abs(multiplier) < 1e-30 ? 0 : multiplier;
}

/** By how much the diagonal outweighs the rest of its row, as a share of itself, in the worst row of a line. */
export function dominanceOf(layout: Lines, bands: Bands, line: number): number {
  const { n, reach } = layout;
  let least = 1;
  for (let i = 0; i < n; i++) {
    let rest = 0;
    for (let k = 0; k < bands.length; k++) {
      if (k !== reach && columnOf(layout, i, k) >= 0) rest += Math.abs(bands[k][firstRow(bands[k], n, line) + i]);
    }
    const diagonal = Math.abs(bands[reach][firstRow(bands[reach], n, line) + i]);
    least = Math.min(least, diagonal > 0 ? 1 - rest / diagonal : Number.NEGATIVE_INFINITY);
  }
  return least;
}
