/** Rows are held in groups of this many, column by column, so that a solve reads x once for all of them. */
const GROUP = 4;

/** Calls `visit` for the entries of a symmetric matrix. Those above the diagonal are ignored; repeated ones add up. */
export type Entries = (visit: (row: number, column: number, value: number) => void) => void;

/**
 * L D Lᵀ of a symmetric banded matrix, each group of rows held from its first entry to the diagonal. There is no
 * pivoting: the matrix must be definite, or a saddle point whose two diagonal blocks are.
 */
export class Skyline {
  /** `solve` turns this right-hand side into the solution. Rows of the identity fill the last group. */
  readonly x: Float64Array;
  /** L, without its diagonal. Group g starts in column first[g], and L[GROUP g + r, j] lies at origin[g] + GROUP j + r. */
  readonly values: Float64Array;
  private readonly first: Int32Array;
  private readonly origin: Int32Array;
  private readonly pivots: Float64Array;

  constructor(
    private readonly size: number,
    pattern: Entries,
  ) {
    const first = Int32Array.from({ length: Math.ceil(size / GROUP) }, (_, g) => GROUP * g);
    pattern((row, column) => {
      first[groupOf(row)] = Math.min(first[groupOf(row)], column);
    });
    let length = 0;
    this.first = first;
    this.origin = first.map((column, g) => {
      length += GROUP * (GROUP * (g + 1) - column);
      return length - GROUP * GROUP * (g + 1);
    });
    [this.values, this.x, this.pivots] = [length, GROUP * first.length, GROUP * first.length].map(
      (n) => new Float64Array(n),
    );
  }

  factorise(entries: Entries): void {
    const { first, origin, values, pivots, x, size } = this;
    const placeOf = (i: number, j: number): number => origin[groupOf(i)] + GROUP * j + (i % GROUP);
    values.fill(0);
    pivots.fill(0).fill(1, size);
    entries((row, column, value) => {
      if (column === row) pivots[row] += value;
      else if (column < row) values[placeOf(row, column)] += value;
    });
    // Row i of L D is L⁻¹ times row i of the matrix, for which the rows above it are enough.
    for (let i = 0; i < size; i++) {
      const from = first[groupOf(i)];
      x.fill(0, GROUP * groupOf(from), i + GROUP);
      for (let j = from; j < i; j++) x[j] = values[placeOf(i, j)];
      this.forward(from, i);
      for (let j = from; j < i; j++) {
        values[placeOf(i, j)] = x[j] / pivots[j];
        pivots[i] -= (x[j] * x[j]) / pivots[j];
      }
    }
  }

  solve(): void {
    const { first, origin, values, pivots, x } = this;
    x.fill(0, this.size);
    this.forward(0, x.length);
    for (let i = 0; i < x.length; i++) x[i] /= pivots[i];
    for (let g = first.length - 1; g >= 0; g--) {
      const i = GROUP * g;
      let at = origin[g] + GROUP * i;
      const x3 = x[i + 3];
      const x2 = x[i + 2] - values[at + 11] * x3;
      const x1 = x[i + 1] - values[at + 7] * x3 - values[at + 6] * x2;
      const x0 = x[i] - values[at + 3] * x3 - values[at + 2] * x2 - values[at + 1] * x1;
      x[i] = x0;
      x[i + 1] = x1;
      x[i + 2] = x2;
      for (let j = i - 1, end = first[g]; j >= end; j--) {
        at -= GROUP;
        x[j] -= values[at] * x0 + values[at + 1] * x1 + values[at + 2] * x2 + values[at + 3] * x3;
      }
    }
  }

  /** x = L⁻¹ x in the rows up to `end`, for an x that is 0 before `from`. */
  private forward(from: number, end: number): void {
    const { first, origin, values, x } = this;
    for (let g = groupOf(from), i = GROUP * g; i < end; g++, i += GROUP) {
      let [s0, s1, s2, s3] = [x[i], x[i + 1], x[i + 2], x[i + 3]];
      const start = Math.min(i, Math.max(from, first[g]));
      let at = origin[g] + GROUP * start;
      for (let j = start; j < i; j++, at += GROUP) {
        const known = x[j];
        s0 -= values[at] * known;
        s1 -= values[at + 1] * known;
        s2 -= values[at + 2] * known;
        s3 -= values[at + 3] * known;
      }
      // The triangle within the group.
      x[i] = s0;
      x[i + 1] = s1 - values[at + 1] * s0;
      x[i + 2] = s2 - values[at + 2] * s0 - values[at + 6] * x[i + 1];
      x[i + 3] = s3 - values[at + 3] * s0 - values[at + 7] * x[i + 1] - values[at + 11] * x[i + 2];
    }
  }
}

const groupOf = (row: number): number => Math.floor(row / GROUP);
