// Thomas's algorithm on whole lines; src/banded/thomas.ts describes the factors. An item is a bundle of 8 lines.
// Lines advance together, a row at a time, where a row holds point i of each. Lines along y lie like that already, and
// are solved in strips that stay in the cache between the two sweeps. Lines along x are turned into the scratch area.
import { at, type Field, get, put } from "../simd.as";
import { BUNDLE, couple, deliver, downRow, upRow } from "./rows.as";

/** Lines in a strip along y. The record has the same number, and BUNDLE too. */
const STRIP = 256;

/**
 * Between the sweeps of periodic lines: feeds the border, solves for it, and takes it out of the other rows. Rows lie
 * `stride` apart, and records `along` apart. @noinline
 */
function closeRing(
  count: i32,
  y: Field,
  stride: i32,
  factors: Field,
  along: i32,
  apart: i32,
  inner: i32,
  filled: i32,
  reach: i32,
): void {
  const columns = at(factors, 2 * reach + 1);
  const rows = at(columns, reach);
  const edge = at(y, inner * stride);
  // The fill-in is zero from `filled` to `tail`.
  const tail = max(filled, inner - reach);
  for (let i = filled > 0 ? 0 : tail; i < inner; i = i + 1 === filled ? tail : i + 1) {
    for (let k = 0; k < reach; k++)
      couple(count, at(edge, k * stride), at(y, i * stride), at(rows, i * along + k), apart);
  }
  for (let line = 0; line < count; line++) {
    const r0 = get<f64>(edge, line);
    const r1 = reach > 1 ? get<f64>(edge, stride + line) : 0;
    for (let k = 0; k < reach; k++) {
      const f = at(columns, (inner + k) * along + line * apart);
      put<f64>(edge, k * stride + line, get<f64>(f, 0) * r0 + (reach > 1 ? get<f64>(f, 1) * r1 : 0));
    }
  }
  for (let i = filled > 0 ? 0 : tail; i < inner; i = i + 1 === filled ? tail : i + 1) {
    for (let k = 0; k < reach; k++)
      couple(count, at(y, i * stride), at(edge, k * stride), at(columns, i * along + k), apart);
  }
}

/** Solves `count` lines, of which the first starts at x, sum and factors. */
function solve(
  count: i32,
  x: Field,
  sum: Field,
  factors: Field,
  scratch: Field,
  n: i32,
  step: i32,
  pitch: i32,
  filled: i32,
  reach: i32,
  border: i32,
  oneMatrix: bool,
  turned: bool,
): void {
  const width = 2 * (reach + border) + 1;
  const along = oneMatrix ? width : width * step;
  const apart = oneMatrix ? 0 : width * pitch;
  const inner = n - border;
  const zeros = scratch;
  const y = turned ? at(scratch, STRIP) : x;
  const stride = turned ? BUNDLE : step;
  let y1 = zeros;
  let y2 = zeros;
  for (let i = 0; i < inner; i++) {
    const row = at(y, i * stride);
    downRow(count, row, y1, y2, at(x, i * step), at(factors, i * along + reach), apart, pitch, reach > 1, turned);
    y2 = y1;
    y1 = row;
  }
  if (border > 0) {
    for (let i = inner; i < n; i++) {
      for (let k = 0; k < count; k++) put<f64>(y, i * stride + k, get<f64>(x, i * step + k * pitch));
    }
    closeRing(count, y, stride, factors, along, apart, inner, filled, reach);
    for (let i = inner; i < n; i++) {
      const total = sum ? at(sum, i * step) : 0;
      for (let k = 0; k < count; k++)
        deliver<f64>(k, get<f64>(y, i * stride + k), at(x, i * step), total, pitch, turned);
    }
  }
  y1 = zeros;
  y2 = zeros;
  for (let i = inner - 1; i >= 0; i--) {
    const row = at(y, i * stride);
    const total = sum ? at(sum, i * step) : 0;
    upRow(count, row, y1, y2, at(x, i * step), total, at(factors, i * along + reach), apart, pitch, reach > 1, turned);
    y2 = y1;
    y1 = row;
  }
}

// biome-ignore format: one line for each kind of argument
/** Lines along y that share their matrix. Each call is compiled for its own constants. @noinline */
function solveStrip(
  count: i32, x: Field, sum: Field, f: Field, scratch: Field, n: i32, step: i32, filled: i32, reach: i32, border: i32,
): void {
  if (reach === 1) solve(count, x, sum, f, scratch, n, step, 1, filled, 1, border, true, false);
  else solve(count, x, sum, f, scratch, n, step, 1, filled, 2, border, true, false);
}

// biome-ignore format: one line for each kind of argument
/** The same for a whole bundle along x. @noinline */
function solveBundle(x: Field, f: Field, scratch: Field, n: i32, pitch: i32, filled: i32, reach: i32, border: i32): void {
  if (reach === 1) solve(BUNDLE, x, 0, f, scratch, n, 1, pitch, filled, 1, border, true, true);
  else solve(BUNDLE, x, 0, f, scratch, n, 1, pitch, filled, 2, border, true, true);
}

export function sweep(
  first: i32,
  end: i32,
  factors: Field,
  u: Field,
  v: Field,
  sumU: Field,
  sumV: Field,
  scratch: Field,
  n: i32,
  lines: i32,
  step: i32,
  pitch: i32,
  filled: i32,
  reach: i32,
  border: i32,
  oneMatrix: bool,
): void {
  for (let k = 0; k < STRIP; k++) put<f64>(scratch, k, 0);
  const last = min(end * BUNDLE, lines);
  const most = pitch === 1 ? STRIP : BUNDLE;
  for (let line = first * BUNDLE; line < last; line += most) {
    const count = min(most, last - line);
    const f = oneMatrix ? factors : at(factors, (2 * (reach + border) + 1) * line * pitch);
    for (let k = 0; k <= i32(v !== 0); k++) {
      const x = at(k ? v : u, line * pitch);
      const sum = sumU ? at(k ? sumV : sumU, line * pitch) : 0;
      if (oneMatrix && pitch === 1) solveStrip(count, x, sum, f, scratch, n, step, filled, reach, border);
      else if (oneMatrix && !sum && count === BUNDLE) solveBundle(x, f, scratch, n, pitch, filled, reach, border);
      else if (pitch === 1) solve(count, x, sum, f, scratch, n, step, 1, filled, reach, border, false, false);
      else solve(count, x, sum, f, scratch, n, 1, pitch, filled, reach, border, oneMatrix, true);
    }
  }
}
