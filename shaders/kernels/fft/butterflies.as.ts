// Passes of the FFT, in place, on two complex lines at once. An entry is a Pair of real parts and a Pair of imaginary
// parts: ENTRY bytes. A butterfly transforms the entries at p, p + d, …
import { all, type Field, type Pair } from "../../simd.as";
import { whole } from "./quads.as";

export const ENTRY: usize = 32;

export function re(p: Field): Pair {
  return load<Pair>(p);
}

export function im(p: Field): Pair {
  return load<Pair>(p, 16);
}

export function set(p: Field, real: Pair, imaginary: Pair): void {
  store<Pair>(p, real);
  store<Pair>(p, imaginary, 16);
}

/** Sets the entries at p and q to a + b and a − b. */
function join(p: Field, q: Field, aRe: Pair, aIm: Pair, bRe: Pair, bIm: Pair): void {
  set(p, aRe + bRe, aIm + bIm);
  set(q, aRe - bRe, aIm - bIm);
}

/** Sets the entries at p and q to a − i b and a + i b. */
function cross(p: Field, q: Field, aRe: Pair, aIm: Pair, bRe: Pair, bIm: Pair): void {
  set(p, aRe + bIm, aIm - bRe);
  set(q, aRe - bIm, aIm + bRe);
}

function radix2(p: Field, d: usize): void {
  const r1 = re(p + d);
  const i1 = im(p + d);
  join(p, p + d, re(p), im(p), r1, i1);
}

function radix3(p: Field, d: usize): void {
  const r1 = re(p + d);
  const i1 = im(p + d);
  const r2 = re(p + 2 * d);
  const i2 = im(p + 2 * d);
  const half = all<Pair>(0.5);
  const sine = all<Pair>(0.8660254037844386);
  const r0 = re(p);
  const i0 = im(p);
  set(p, r0 + (r1 + r2), i0 + (i1 + i2));
  cross(p + d, p + 2 * d, r0 - half * (r1 + r2), i0 - half * (i1 + i2), sine * (r1 - r2), sine * (i1 - i2));
}

function radix4(p: Field, d: usize): void {
  const r1 = re(p + d);
  const i1 = im(p + d);
  const r2 = re(p + 2 * d);
  const i2 = im(p + 2 * d);
  const r3 = re(p + 3 * d);
  const i3 = im(p + 3 * d);
  const r0 = re(p);
  const i0 = im(p);
  join(p, p + 2 * d, r0 + r2, i0 + i2, r1 + r3, i1 + i3);
  cross(p + d, p + 3 * d, r0 - r2, i0 - i2, r1 - r3, i1 - i3);
}

function radix5(p: Field, d: usize): void {
  const r1 = re(p + d);
  const i1 = im(p + d);
  const r4 = re(p + 4 * d);
  const i4 = im(p + 4 * d);
  const r2 = re(p + 2 * d);
  const i2 = im(p + 2 * d);
  const r3 = re(p + 3 * d);
  const i3 = im(p + 3 * d);
  // The cosines of 72° and 144° are −1/4 ± √5/4.
  const spread = all<Pair>(0.5590169943749475);
  const sin72 = all<Pair>(0.9510565162951535);
  const sin144 = all<Pair>(0.5877852522924731);
  const sumRe = r1 + r4 + (r2 + r3);
  const sumIm = i1 + i4 + (i2 + i3);
  const gapRe = spread * (r1 + r4 - (r2 + r3));
  const gapIm = spread * (i1 + i4 - (i2 + i3));
  const r0 = re(p);
  const i0 = im(p);
  const midRe = r0 - all<Pair>(0.25) * sumRe;
  const midIm = i0 - all<Pair>(0.25) * sumIm;
  set(p, r0 + sumRe, i0 + sumIm);
  const nearRe = sin72 * (r1 - r4) + sin144 * (r2 - r3);
  const nearIm = sin72 * (i1 - i4) + sin144 * (i2 - i3);
  cross(p + d, p + 4 * d, midRe + gapRe, midIm + gapIm, nearRe, nearIm);
  const farRe = sin144 * (r1 - r4) - sin72 * (r2 - r3);
  const farIm = sin144 * (i1 - i4) - sin72 * (i2 - i3);
  cross(p + 2 * d, p + 3 * d, midRe - gapRe, midIm - gapIm, farRe, farIm);
}

function radix8(p: Field, d: usize): void {
  const r1 = re(p + d);
  const i1 = im(p + d);
  const r5 = re(p + 5 * d);
  const i5 = im(p + 5 * d);
  const r3 = re(p + 3 * d);
  const i3 = im(p + 3 * d);
  const r7 = re(p + 7 * d);
  const i7 = im(p + 7 * d);
  const half = all<Pair>(Math.SQRT1_2);
  const aRe = half * (r1 - r5 - (r3 - r7));
  const aIm = half * (i1 - i5 - (i3 - i7));
  const bRe = half * (r1 - r5 + (r3 - r7));
  const bIm = half * (i1 - i5 + (i3 - i7));
  const r2 = re(p + 2 * d);
  const i2 = im(p + 2 * d);
  const r6 = re(p + 6 * d);
  const i6 = im(p + 6 * d);
  const r4 = re(p + 4 * d);
  const i4 = im(p + 4 * d);
  const r0 = re(p);
  const i0 = im(p);
  join(p, p + 4 * d, r0 + r4 + (r2 + r6), i0 + i4 + (i2 + i6), r1 + r5 + (r3 + r7), i1 + i5 + (i3 + i7));
  cross(p + 2 * d, p + 6 * d, r0 + r4 - (r2 + r6), i0 + i4 - (i2 + i6), r1 + r5 - (r3 + r7), i1 + i5 - (i3 + i7));
  cross(p + d, p + 7 * d, r0 - r4 + aRe, i0 - i4 + aIm, bRe + (r2 - r6), bIm + (i2 - i6));
  cross(p + 3 * d, p + 5 * d, r0 - r4 - aRe, i0 - i4 - aIm, bRe - (r2 - r6), bIm - (i2 - i6));
}

function butterfly(radix: i32, p: Field, d: usize): void {
  if (radix === 8) radix8(p, d);
  if (radix === 5) radix5(p, d);
  if (radix === 4) radix4(p, d);
  if (radix === 3) radix3(p, d);
  if (radix === 2) radix2(p, d);
}

/** Multiplies an entry by the complex number at `root`. */
function twiddle(p: Field, root: Field): void {
  const x = re(p);
  const y = im(p);
  const c = v128.load64_splat(root);
  const s = v128.load64_splat(root, 8);
  set(p, x * c - y * s, x * s + y * c);
}

/** A butterfly whose entry q is first multiplied by the root at byte q turn. */
function twiddled(radix: i32, p: Field, d: usize, roots: Field, turn: usize): void {
  twiddle(p + d, roots + turn);
  if (radix > 2) twiddle(p + 2 * d, roots + 2 * turn);
  if (radix > 3) twiddle(p + 3 * d, roots + 3 * turn);
  if (radix > 4) twiddle(p + 4 * d, roots + 4 * turn);
  if (radix === 8) {
    twiddle(p + 5 * d, roots + 5 * turn);
    twiddle(p + 6 * d, roots + 6 * turn);
    twiddle(p + 7 * d, roots + 7 * turn);
  }
  butterfly(radix, p, d);
}

/** Joins every `radix` transforms of length `span` into one. The root of that length is at byte `step` of the table. */
function sweep(radix: i32, line: Field, n: i32, span: i32, roots: Field, step: usize): void {
  const d = ENTRY * span;
  for (let block = line; block < line + ENTRY * n; block += d * radix) {
    butterfly(radix, block, d);
    for (let p = block + ENTRY, turn = step; span > 1 && p < block + d; p += ENTRY, turn += step)
      twiddled(radix, p, d, roots, turn);
  }
}

/** The usual first two spans have loops of their own, in which the distances are constants. */
function pass(radix: i32, line: Field, n: i32, span: i32, roots: Field, step: usize): void {
  if (span === 1) sweep(radix, line, n, 1, roots, step);
  else if (span === 8) sweep(radix, line, n, 8, roots, step);
  else sweep(radix, line, n, span, roots, step);
}

/** Z[k] = Σ z[j] exp(−2π i j k / n), from z in digit-reversed order. @noinline */
export function fft(line: Field, n: i32, radices: Field, roots: Field): void {
  for (let k = 0, span = 1, step = 16 * n; span < n; k++) {
    const radix = whole(radices, k);
    step /= radix;
    // With `else`, the compiler would merge these into one loop that tests the radix at every turn.
    if (radix === 8) pass(8, line, n, span, roots, step);
    if (radix === 5) pass(5, line, n, span, roots, step);
    if (radix === 4) pass(4, line, n, span, roots, step);
    if (radix === 3) pass(3, line, n, span, roots, step);
    if (radix === 2) pass(2, line, n, span, roots, step);
    span *= radix;
  }
}
