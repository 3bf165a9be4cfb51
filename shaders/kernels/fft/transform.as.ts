// An item is four lines: two are the real parts of a Pair of complex lines, and two the imaginary parts.
// src/kernels/fft/tables.ts describes the tables.
import { all, at, type Field, highs, lows, type Pair, spread } from "../../simd.as";
import { ENTRY, fft, im, re, set } from "./butterflies.as";
import { readHalf, whole, writeQuad } from "./quads.as";

function loadPoints(line: Field, n: i32, points: Field, from: Field, step: i32, pitch: usize, count: i32): void {
  for (let p = points, place = from; p < at(points, 3 * n); p += 24, place += 8 * step) {
    const x = readHalf(place, pitch, count, 0);
    const y = readHalf(place, pitch, count, 1);
    const c = spread<Pair>(p, 1);
    const s = spread<Pair>(p, 2);
    set(line + ENTRY * whole(p, 0), x * c - y * s, x * s + y * c);
  }
}

function storePoints(line: Field, n: i32, points: Field, to: Field, step: i32, pitch: usize, count: i32): void {
  for (let p = points, place = to; p < at(points, 3 * n); p += 24, place += 8 * step) {
    const z = line + ENTRY * whole(p, 0);
    const x = re(z);
    const y = im(z);
    const c = spread<Pair>(p, 1);
    const s = spread<Pair>(p, 2);
    writeQuad(place, pitch, count, x * c - y * s, x * s + y * c);
  }
}

/** `loadPoints` for four rows of even length, with no factors: it transposes blocks of 2 × 2. @noinline */
function loadRows(line: Field, n: i32, points: Field, from: Field, pitch: usize): void {
  for (let p = points, place = from; place < at(from, n); p += 48, place += 16) {
    const a = load<Pair>(place);
    const b = load<Pair>(place + pitch);
    const c = load<Pair>(place + 2 * pitch);
    const d = load<Pair>(place + 3 * pitch);
    set(line + ENTRY * whole(p, 0), lows(a, b), lows(c, d));
    set(line + ENTRY * whole(p, 3), highs(a, b), highs(c, d));
  }
}

/** @noinline */
function storeRows(line: Field, n: i32, points: Field, to: Field, pitch: usize): void {
  for (let p = points, place = to; place < at(to, n); p += 48, place += 16) {
    const z = line + ENTRY * whole(p, 0);
    const next = line + ENTRY * whole(p, 3);
    const a = re(z);
    const b = re(next);
    const c = im(z);
    const d = im(next);
    store<Pair>(place, lows(a, b));
    store<Pair>(place + pitch, highs(a, b));
    store<Pair>(place + 2 * pitch, lows(c, d));
    store<Pair>(place + 3 * pitch, highs(c, d));
  }
}

function storeModes(
  line: Field,
  pairs: Field,
  pairCount: i32,
  modes: i32,
  to: Field,
  step: i32,
  pitch: usize,
  count: i32,
): void {
  for (let p = pairs; p < at(pairs, 6 * pairCount); p += 48) {
    const m = whole(p, 2);
    const o = whole(p, 3);
    if (m >= modes && o >= modes) continue;
    const k = line + ENTRY * whole(p, 0);
    const l = line + ENTRY * whole(p, 1);
    const sumRe = re(k) + re(l);
    const sumIm = im(k) + im(l);
    const gapRe = re(k) - re(l);
    const gapIm = im(l) - im(k);
    const c = spread<Pair>(p, 4);
    const s = spread<Pair>(p, 5);
    if (m < modes) writeQuad(at(to, m * step), pitch, count, c * sumRe + s * gapIm, c * sumIm + s * gapRe);
    if (o < modes) writeQuad(at(to, o * step), pitch, count, c * gapIm - s * sumRe, c * gapRe - s * sumIm);
  }
}

function loadModes(
  line: Field,
  pairs: Field,
  pairCount: i32,
  modes: i32,
  from: Field,
  step: i32,
  pitch: usize,
  count: i32,
): void {
  const zero = all<Pair>(0);
  for (let p = pairs; p < at(pairs, 6 * pairCount); p += 48) {
    const m = whole(p, 2);
    const o = whole(p, 3);
    let mRe = zero;
    let mIm = zero;
    let oRe = zero;
    let oIm = zero;
    if (m < modes) {
      mRe = readHalf(at(from, m * step), pitch, count, 0);
      mIm = readHalf(at(from, m * step), pitch, count, 1);
    }
    if (o < modes) {
      oRe = readHalf(at(from, o * step), pitch, count, 0);
      oIm = readHalf(at(from, o * step), pitch, count, 1);
    }
    const c = spread<Pair>(p, 4);
    const s = spread<Pair>(p, 5);
    const evenRe = c * mRe - s * oRe;
    const evenIm = c * mIm - s * oIm;
    const oddRe = s * mRe + c * oRe;
    const oddIm = s * mIm + c * oIm;
    set(line + ENTRY * whole(p, 0), evenRe - oddIm, evenIm + oddRe);
    set(line + ENTRY * whole(p, 1), evenRe + oddIm, evenIm - oddRe);
  }
}

/** Points to modes. The usual layout has loops of its own, in which the compiler drops the tests. */
export function analyse(
  first: i32,
  end: i32,
  scratch: Field,
  radices: Field,
  roots: Field,
  points: Field,
  pairs: Field,
  source: Field,
  result: Field,
  n: i32,
  modes: i32,
  lines: i32,
  pointStep: i32,
  pointPitch: i32,
  modeStep: i32,
  modePitch: i32,
  pairCount: i32,
  TURNED: bool,
): void {
  const areRows = pointStep === 1 && n % 2 === 0 && !TURNED;
  for (let line = 4 * first; line < 4 * end; line += 4) {
    const count = min(4, lines - line);
    const from = at(source, line * pointPitch);
    const to = at(result, line * modePitch);
    if (count === 4 && areRows) loadRows(scratch, n, points, from, 8 * pointPitch);
    else if (count === 4 && pointPitch === 1) loadPoints(scratch, n, points, from, pointStep, 8, 4);
    else loadPoints(scratch, n, points, from, pointStep, 8 * pointPitch, count);
    fft(scratch, n, radices, roots);
    if (count === 4 && modePitch === 1) storeModes(scratch, pairs, pairCount, modes, to, modeStep, 8, 4);
    else if (count === 4) storeModes(scratch, pairs, pairCount, modes, to, modeStep, 8 * modePitch, 4);
    else storeModes(scratch, pairs, pairCount, modes, to, modeStep, 8 * modePitch, count);
  }
}

/** Modes to points. */
export function synthesise(
  first: i32,
  end: i32,
  scratch: Field,
  radices: Field,
  roots: Field,
  points: Field,
  pairs: Field,
  source: Field,
  result: Field,
  n: i32,
  modes: i32,
  lines: i32,
  pointStep: i32,
  pointPitch: i32,
  modeStep: i32,
  modePitch: i32,
  pairCount: i32,
  TURNED: bool,
): void {
  const areRows = pointStep === 1 && n % 2 === 0 && !TURNED;
  for (let line = 4 * first; line < 4 * end; line += 4) {
    const count = min(4, lines - line);
    const from = at(source, line * modePitch);
    const to = at(result, line * pointPitch);
    if (count === 4 && modePitch === 1) loadModes(scratch, pairs, pairCount, modes, from, modeStep, 8, 4);
    else if (count === 4) loadModes(scratch, pairs, pairCount, modes, from, modeStep, 8 * modePitch, 4);
    else loadModes(scratch, pairs, pairCount, modes, from, modeStep, 8 * modePitch, count);
    fft(scratch, n, radices, roots);
    if (count === 4 && areRows) storeRows(scratch, n, points, to, 8 * pointPitch);
    else if (count === 4 && pointPitch === 1) storePoints(scratch, n, points, to, pointStep, 8, 4);
    else storePoints(scratch, n, points, to, pointStep, 8 * pointPitch, count);
  }
}
