/**
 * Inverts an n × n matrix in place, by Gauss-Jordan elimination. It does not pivot, so the matrix must be definite, up
 * to a scaling of its rows or columns. A general matrix library would take a fifth of the web element's size.
 */
export function invertDefinite(matrix: Float64Array, n: number): Float64Array {
  for (let p = 0; p < n; p++) {
    const inverse = 1 / matrix[p * n + p];
    matrix[p * n + p] = 1;
    for (let k = 0; k < n; k++) matrix[p * n + k] *= inverse;
    for (let row = 0; row < n; row++) {
      const factor = matrix[row * n + p];
      if (row === p || factor === 0) continue;
      matrix[row * n + p] = 0;
      for (let k = 0; k < n; k++) matrix[row * n + k] -= factor * matrix[p * n + k];
    }
  }
  return matrix;
}
