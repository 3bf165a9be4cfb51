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

/** Lowest first: bands[k][i] multiplies x[i + k − reach]. A band holds n rows if shared, else line after line. */
export type Bands = readonly Float64Array[];

/** One way to solve a batch. */
export interface Algorithm {
  factorise(bands: Bands): void;
  run(): void;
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

/** Whether every diagonal entry is at least `ratio` times the rest of its row, and not zero. */
export function isDominant({ n, reach, periodic }: Lines, bands: Bands, ratio: number): boolean {
  const lower = bands[reach - 1];
  const diagonal = bands[reach];
  const upper = bands[reach + 1];
  for (let row = 0, i = 0; row < diagonal.length; row++, i = i + 1 < n ? i + 1 : 0) {
    let rest = 0;
    if (periodic || i > 0) rest += Math.abs(lower[row]);
    if (periodic || i < n - 1) rest += Math.abs(upper[row]);
    if (reach > 1 && (periodic || i > 1)) rest += Math.abs(bands[0][row]);
    if (reach > 1 && (periodic || i < n - 2)) rest += Math.abs(bands[4][row]);
    if (diagonal[row] === 0 || Math.abs(diagonal[row]) < ratio * rest) return false;
  }
  return true;
}
