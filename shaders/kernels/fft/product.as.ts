// An item is four lines. They are copied side by side into `scratch`, and multiplied there by a panel of four rows at
// a time, with all sixteen sums in registers.
import { all, at, type Field, get, type Pair, put } from "../../simd.as";
import { readHalf, whole, writeQuad } from "./quads.as";

function putQuad(field: Field, k: i32, a: Pair, b: Pair): void {
  put<Pair>(field, 4 * k, a);
  put<Pair>(field, 4 * k + 2, b);
}

/** sums = matrix values. @noinline */
function multiply(matrix: Field, lengths: Field, panels: i32, columns: i32, values: Field, sums: Field): void {
  for (let panel = 0; panel < panels; panel++) {
    const last = at(values, 4 * whole(lengths, panel));
    let entry = at(matrix, 4 * panel * columns);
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

/** Copies `count` lines into `even` and `odd`: their two halves, or with `fold` their sums and differences with their mirror images. */
function loadLines(
  even: Field,
  odd: Field,
  from: Field,
  step: i32,
  pitch: usize,
  count: i32,
  inputs: i32,
  columns: i32,
  fold: bool,
): void {
  for (let k = 0; k < columns; k++) {
    const own = at(from, k * step);
    const other = at(from, (fold ? inputs - 1 - k : min(columns + k, inputs - 1)) * step);
    const a = readHalf(own, pitch, count, 0);
    const b = readHalf(own, pitch, count, 1);
    const c = readHalf(other, pitch, count, 0);
    const d = readHalf(other, pitch, count, 1);
    putQuad(even, k, fold ? a + c : a, fold ? b + d : b);
    putQuad(odd, k, fold ? a - c : c, fold ? b - d : d);
  }
}

function storeLines(
  even: Field,
  odd: Field,
  to: Field,
  step: i32,
  pitch: usize,
  count: i32,
  outputs: i32,
  rows: i32,
  unfold: bool,
): void {
  for (let row = 0; row < rows; row++) {
    const a = get<Pair>(even, 4 * row);
    const b = get<Pair>(even, 4 * row + 2);
    const c = get<Pair>(odd, 4 * row);
    const d = get<Pair>(odd, 4 * row + 2);
    if (unfold) writeQuad(at(to, (outputs - 1 - row) * step), pitch, count, a - c, b - d);
    else if (rows + row < outputs) writeQuad(at(to, (rows + row) * step), pitch, count, c, d);
    writeQuad(at(to, row * step), pitch, count, unfold ? a + c : a, unfold ? b + d : b);
  }
}

/** result = M source along lines, as src/kernels/fft/product.ts describes. Constant arguments make loops without tests. */
export function product(
  first: i32,
  end: i32,
  scratch: Field,
  matrix: Field,
  lengths: Field,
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
    if (count < 4) loadLines(evenIn, oddIn, from, fromStep, 8 * fromPitch, count, inputs, columns, FOLD);
    else if (FOLD) loadLines(evenIn, oddIn, from, fromStep, 8 * fromPitch, 4, inputs, columns, true);
    else loadLines(evenIn, oddIn, from, fromStep, 8 * fromPitch, 4, inputs, columns, false);
    multiply(matrix, lengths, panels, columns, evenIn, even);
    if (FOLD || UNFOLD) multiply(at(matrix, 4 * panels * columns), lengths, panels, columns, oddIn, odd);
    if (count < 4) storeLines(even, odd, to, toStep, 8 * toPitch, count, outputs, rows, UNFOLD);
    else if (UNFOLD) storeLines(even, odd, to, toStep, 8 * toPitch, 4, outputs, rows, true);
    else storeLines(even, odd, to, toStep, 8 * toPitch, 4, outputs, rows, false);
  }
}
