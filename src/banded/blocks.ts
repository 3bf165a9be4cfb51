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
