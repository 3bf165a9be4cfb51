/** Inverts in place a block of 1 × 1 or 2 × 2 entries, whose rows lie `stride` apart. */
export function invertBlock(values: Float64Array, at: number, stride: number, size: number): void {
  const a = values[at];
  if (size === 1) {
    values[at] = 1 / a;
    return;
  }
  const b = values[at + 1];
  const c = values[at + stride];
  const d = values[at + stride + 1];
  const determinant = a * d - b * c;
  values[at] = d / determinant;
  values[at + 1] = -b / determinant;
  values[at + stride] = -c / determinant;
  values[at + stride + 1] = a / determinant;
}

/** The block at `to` gains `sign` times the product of those at `a` and `b`. Blocks are stored row by row. */
export function addProduct(values: Float64Array, size: number, to: number, sign: number, a: number, b: number): void {
  if (size === 1) {
    values[to] += sign * values[a] * values[b];
    return;
  }
  for (let row = 0; row < 4; row += 2) {
    values[to + row] += sign * (values[a + row] * values[b] + values[a + row + 1] * values[b + 2]);
    values[to + row + 1] += sign * (values[a + row] * values[b + 1] + values[a + row + 1] * values[b + 3]);
  }
}

/** Multiplies the block at `to`, from the left, by the one at `by`. */
export function multiplyBlock(values: Float64Array, size: number, to: number, by: number): void {
  if (size === 1) {
    values[to] *= values[by];
    return;
  }
  for (let at = to; at < to + 2; at++) {
    const top = values[at];
    values[at] = values[by] * top + values[by + 1] * values[at + 2];
    values[at + 2] = values[by + 2] * top + values[by + 3] * values[at + 2];
  }
}
