import { noise } from "../../src/math/random.js";

/** Seeded bands of order-one entries, with a diagonal of either sign that outweighs the rest of its row. */
export function dominantBands(count: number, rows: number, seed: number): Float64Array[] {
  const bands = Array.from({ length: count }, (_, k) => noise(rows, 8 * seed + k));
  const middle = (count - 1) / 2;
  bands[middle] = bands[middle].map((value) => value + (value < 0 ? -1 : 1) * (count - 0.5));
  return bands;
}

interface System {
  bands: Float64Array[];
  n: number;
  lines: number;
  periodic?: boolean;
  /** Where an unknown lies. */
  at?: (line: number, i: number) => number;
}

/** The largest |A x − b|, straight from the definition. */
export function residual(system: System, x: ArrayLike<number>, b: ArrayLike<number>): number {
  const { bands, n, lines, periodic, at = (line, i) => line * n + i } = system;
  let largest = 0;
  for (let line = 0; line < lines; line++) {
    for (let i = 0; i < n; i++) {
      let sum = -b[at(line, i)];
      for (let k = 0; k < bands.length; k++) {
        const j = i + k - (bands.length - 1) / 2;
        const entry = bands[k][bands[k].length === n ? i : line * n + i];
        if (periodic || (j >= 0 && j < n)) sum += entry * x[at(line, (j + 2 * n) % n)];
      }
      largest = Math.max(largest, Math.abs(sum));
    }
  }
  return largest;
}

/** Bands with the same entries in every row. */
export function constantBands(row: number[], n: number): Float64Array[] {
  return row.map((entry) => new Float64Array(n).fill(entry));
}

export function distance(a: Float64Array, b: ArrayLike<number>): number {
  return a.reduce((largest, value, i) => Math.max(largest, Math.abs(value - b[i])), 0);
}
