// An item is four lines. They are copied side by side into `scratch`, and multiplied there by a panel of four rows at
// a time, with all sixteen sums in registers.
import { all, at, type Field, get, type Pair, put } from "../../simd.as";
import { readHalf, writeQuad } from "./quads.as";

function putQuad(field: Field, k: i32, a: Pair, b: Pair): void {
  put<Pair>(field, 4 * k, a);
  put<Pair>(field, 4 * k + 2, b);
}

/** sums = matrix values. @noinline */
function multiply(matrix: Field, panels: i32, columns: i32, values: Field, sums: Field): void {
  const last = at(values, 4 * columns);
  for (let panel = 0, entry = matrix; panel < panels; panel++) {
    let a0 = all<Pair>(0);
    let a1 = a0;
    let a2 = a0;
    let a3 = a0;
    let b0 = a0;
    let b1 = a0;
    let b2 = a0;
    let b3 = a0;
    let p = values;
    do {
      const a = load<Pair>(p);
      const b = load<Pair>(p, 16);
      let factor = v128.load64_splat(entry);
      a0 += factor * a;
      b0 += factor * b;
      factor = v128.load64_splat(entry, 8);
      a1 += factor * a;
      b1 += factor * b;
      factor = v128.load64_splat(entry, 16);
      a2 += factor * a;
      b2 += factor * b;
      factor = v128.load64_splat(entry, 24);
      a3 += factor * a;
      b3 += factor * b;
      entry += 32;
      p += 32;
    } while (p < last);
    putQuad(sums, 4 * panel, a0, b0);
    putQuad(sums, 4 * panel + 1, a1, b1);
    putQuad(sums, 4 * panel + 2, a2, b2);
    putQuad(sums, 4 * panel + 3, a3, b3);
  }
}

/** result = M source along lines, as src/kernels/fft/product.ts describes. */
export function product(
  first: i32,
  end: i32,
  scratch: Field,
  matrix: Field,
  source: Field,
  result: Field,
  inputs: i32,
  outputs: i32,
  lines: i32,
  fromStep: i32,
  fromPitch: i32,
  toStep: i32,
  toPitch: i32,
  rows: i32,
  columns: i32,
  FOLD: bool,
  UNFOLD: bool,
): void {
  const panels = (rows + 3) / 4;
  const evenIn = scratch;
  const oddIn = at(evenIn, 4 * columns);
  const even = at(oddIn, 4 * columns);
  const odd = at(even, 16 * panels);
  for (let line = 4 * first; line < 4 * end; line += 4) {
    const count = min(4, lines - line);
    const from = at(source, line * fromPitch);
    const to = at(result, line * toPitch);
    for (let k = 0; k < columns; k++) {
      const own = at(from, k * fromStep);
      const other = at(from, (FOLD ? inputs - 1 - k : min(columns + k, inputs - 1)) * fromStep);
      const a = readHalf(own, 8 * fromPitch, count, 0);
      const b = readHalf(own, 8 * fromPitch, count, 1);
      const c = readHalf(other, 8 * fromPitch, count, 0);
      const d = readHalf(other, 8 * fromPitch, count, 1);
      putQuad(evenIn, k, FOLD ? a + c : a, FOLD ? b + d : b);
      putQuad(oddIn, k, FOLD ? a - c : c, FOLD ? b - d : d);
    }
    multiply(matrix, panels, columns, evenIn, even);
    if (FOLD || UNFOLD) multiply(at(matrix, 4 * panels * columns), panels, columns, oddIn, odd);
    for (let row = 0; row < rows; row++) {
      const a = get<Pair>(even, 4 * row);
      const b = get<Pair>(even, 4 * row + 2);
      const c = get<Pair>(odd, 4 * row);
      const d = get<Pair>(odd, 4 * row + 2);
      if (FOLD && rows + row < outputs) writeQuad(at(to, (rows + row) * toStep), 8 * toPitch, count, c, d);
      if (UNFOLD) writeQuad(at(to, (outputs - 1 - row) * toStep), 8 * toPitch, count, a - c, b - d);
      writeQuad(at(to, row * toStep), 8 * toPitch, count, UNFOLD ? a + c : a, UNFOLD ? b + d : b);
    }
  }
}
