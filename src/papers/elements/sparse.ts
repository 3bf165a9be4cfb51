/** A matrix with at most `width` entries in a row. Unused places hold a zero in column 0. */
export class Sparse {
  readonly columns: Int32Array;
  readonly values: Float64Array;
  /** The places in use in each row. */
  readonly counts: Uint8Array;

  constructor(
    readonly rows: number,
    readonly width: number,
  ) {
    this.columns = new Int32Array(rows * width);
    this.values = new Float64Array(rows * width);
    this.counts = new Uint8Array(rows);
  }

  /** The first column that a row is given comes first in it. */
  add(row: number, column: number, value: number): void {
    const end = row * this.width + this.counts[row];
    let place = row * this.width;
    while (place < end && this.columns[place] !== column) place++;
    if (place === end && ++this.counts[row] > this.width) throw new Error(`row ${row} is full`);
    this.columns[place] = column;
    this.values[place] += value;
  }

  forEachIn(row: number, visit: (column: number, value: number) => void): void {
    const first = row * this.width;
    for (let k = first; k < first + this.counts[row]; k++) visit(this.columns[k], this.values[k]);
  }

  /** result += scale (this) x. */
  addProduct(x: Float64Array, result: Float64Array, scale = 1): void {
    const { rows, width, columns, values } = this;
    for (let i = 0, k = 0; i < rows; i++) {
      let sum = 0;
      for (const end = k + width; k < end; k++) sum += values[k] * x[columns[k]];
      result[i] += scale * sum;
    }
  }

  /** The same for both components of a velocity, reading the matrix once. */
  addProducts([u, v]: readonly Float64Array[], [toU, toV]: readonly Float64Array[], scale = 1): void {
    const { rows, width, columns, values } = this;
    for (let i = 0, k = 0; i < rows; i++) {
      let sumU = 0;
      let sumV = 0;
      for (const end = k + width; k < end; k++) {
        sumU += values[k] * u[columns[k]];
        sumV += values[k] * v[columns[k]];
      }
      toU[i] += scale * sumU;
      toV[i] += scale * sumV;
    }
  }

  /** result += scale (this)ᵀ x. */
  addTransposedProduct(x: Float64Array, result: Float64Array, scale = 1): void {
    const { rows, width, columns, values } = this;
    for (let i = 0, k = 0; i < rows; i++) {
      const factor = scale * x[i];
      for (const end = k + width; k < end; k++) result[columns[k]] += values[k] * factor;
    }
  }
}

/** result += scale x. */
export function addScaled(result: Float64Array, x: Float64Array, scale = 1): void {
  for (let i = 0; i < result.length; i++) result[i] += scale * x[i];
}
