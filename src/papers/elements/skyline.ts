/** Σ a[i + k] b[j + k] for k < count. Four running sums keep the multiplier busy. */
function dot(a: Float64Array, i: number, b: Float64Array, j: number, count: number): number {
  let s0 = 0;
  let s1 = 0;
  let s2 = 0;
  let s3 = 0;
  const end = i + count;
  let p = i;
  let q = j;
  for (; p + 3 < end; p += 4, q += 4) {
    s0 += a[p] * b[q];
    s1 += a[p + 1] * b[q + 1];
    s2 += a[p + 2] * b[q + 2];
    s3 += a[p + 3] * b[q + 3];
  }
  for (; p < end; p++, q++) s0 += a[p] * b[q];
  return s0 + s1 + (s2 + s3);
}

/** Rows start together in groups of this many, so that a solve reads x once for all of them. */
const GROUP = 4;

/** Calls `visit` for the entries of a symmetric matrix. Those above the diagonal are ignored; repeated ones add up. */
export type Entries = (visit: (row: number, column: number, value: number) => void) => void;

/**
 * L D Lᵀ of a symmetric banded matrix, each row held from its first entry to the diagonal. There is no pivoting: the
 * matrix must be definite, or a saddle point whose two diagonal blocks are.
 */
export class Skyline {
  /** Row i starts in column first[i], at values[start[i]]. */
  private readonly first: Int32Array;
  private readonly start: Int32Array;
  private readonly values: Float64Array;
  private readonly pivots: Float64Array;

  constructor(size: number, pattern: Entries) {
    const first = Int32Array.from({ length: size }, (_, i) => i);
    pattern((row, column) => {
      first[row] = Math.min(first[row], column);
    });
    for (let i = 0; i < size; i += GROUP) first.fill(Math.min(...first.subarray(i, i + GROUP)), i, i + GROUP);
    this.first = first;
    this.start = new Int32Array(size + 1);
    for (let i = 0; i < size; i++) this.start[i + 1] = this.start[i] + i - first[i];
    this.values = new Float64Array(this.start[size]);
    this.pivots = new Float64Array(size);
  }

  /** The values held. */
  get length(): number {
    return this.values.length + this.pivots.length;
  }

  factorise(entries: Entries): void {
    const { first, start, values, pivots } = this;
    values.fill(0);
    pivots.fill(0);
    entries((row, column, value) => {
      if (column === row) pivots[row] += value;
      else if (column < row) values[start[row] + column - first[row]] += value;
    });
    for (let i = 0; i < pivots.length; i++) {
      const row = start[i] - first[i];
      for (let j = first[i]; j < i; j++) {
        const from = Math.max(first[i], first[j]);
        values[row + j] -= dot(values, row + from, values, start[j] + from - first[j], j - from);
      }
      for (let j = first[i]; j < i; j++) {
        const scaled = values[row + j] / pivots[j];
        pivots[i] -= scaled * values[row + j];
        values[row + j] = scaled;
      }
    }
  }

  /** Overwrites the right-hand side with the solution. */
  solve(x: Float64Array): void {
    const { first, start, values, pivots } = this;
    const grouped = x.length - (x.length % GROUP);
    // What the groups leave: the triangle within each, and the last few rows.
    const rest = (i: number): number => (i < grouped ? i - (i % GROUP) : first[i]);
    for (let i = 0; i < x.length; i++) {
      if (i % GROUP === 0 && i < grouped) this.forward(x, i);
      for (let j = rest(i); j < i; j++) x[i] -= values[start[i] + j - first[i]] * x[j];
    }
    for (let i = 0; i < x.length; i++) x[i] /= pivots[i];
    for (let i = x.length - 1; i >= 0; i--) {
      for (let j = rest(i); j < i; j++) x[j] -= values[start[i] + j - first[i]] * x[i];
      if (i % GROUP === 0 && i < grouped) this.backward(x, i);
    }
  }

  /** The part of L⁻¹ that lies to the left of the group at row i. */
  private forward(x: Float64Array, i: number): void {
    const { start, values } = this;
    const from = this.first[i];
    const a = start[i] - from;
    const b = start[i + 1] - from;
    const c = start[i + 2] - from;
    const d = start[i + 3] - from;
    let s0 = 0;
    let s1 = 0;
    let s2 = 0;
    let s3 = 0;
    for (let j = from; j < i; j++) {
      const known = x[j];
      s0 += values[(a + j) | 0] * known;
      s1 += values[(b + j) | 0] * known;
      s2 += values[(c + j) | 0] * known;
      s3 += values[(d + j) | 0] * known;
    }
    x[i] -= s0;
    x[i + 1] -= s1;
    x[i + 2] -= s2;
    x[i + 3] -= s3;
  }

  /** The same part of L⁻ᵀ. */
  private backward(x: Float64Array, i: number): void {
    const { start, values } = this;
    const from = this.first[i];
    const a = start[i] - from;
    const b = start[i + 1] - from;
    const c = start[i + 2] - from;
    const d = start[i + 3] - from;
    const x0 = x[i];
    const x1 = x[i + 1];
    const x2 = x[i + 2];
    const x3 = x[i + 3];
    for (let j = i - 1; j >= from; j--) {
      x[j] -= values[(a + j) | 0] * x0 + values[(b + j) | 0] * x1 + values[(c + j) | 0] * x2 + values[(d + j) | 0] * x3;
    }
  }
}
