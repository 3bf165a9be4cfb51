// The float64 loops of Thomas's algorithm. thomas.ts describes the table of factors.
import type { Sweep } from "./layout.js";
import { backwardFourLines, backwardFourRows, forwardFourLines, forwardFourRows } from "./unrolled.js";

type Values = Float64Array;

/** Solves the lines of `x` in place, and adds the solution to `sum` unless that is empty. */
export function sweep(factors: Values, x: Values, sum: Values, plan: Sweep): void {
  if (plan.step === 1) sweepAlongX(factors, x, sum, plan);
  else sweepAlongY(factors, x, sum, plan);
}

/** A few lines at a time, down and up again while they are in the cache. */
function sweepAlongX(factors: Values, x: Values, sum: Values, plan: Sweep): void {
  const { lines, down, up, border } = plan;
  const unrolled = plan.oneMatrix && plan.reach === 1 ? lines - (lines % 4) : 0;
  for (let line = 0; line < lines; ) {
    const four = line < unrolled;
    const next = line + (four ? 4 : 1);
    if (down) (four ? forwardFourLines : forwardLine)(factors, x, plan, line);
    if (border > 0) closeRing(factors, x, sum, plan, line, next);
    if (up) (four ? backwardFourLines : backwardLine)(factors, x, sum, plan, line);
    line = next;
  }
}

/** Whole rows at a time. */
function sweepAlongY(factors: Values, x: Values, sum: Values, plan: Sweep): void {
  const { n, lines, start, end, down, up, border } = plan;
  const unrolled = plan.oneMatrix && plan.reach === 1;
  for (let i = start; down && i < end; ) {
    const four = unrolled && i > 0 && i + 4 <= end;
    (four ? forwardFourRows : forwardRow)(factors, x, plan, i);
    i += four ? 4 : 1;
  }
  if (border > 0) closeRing(factors, x, sum, plan, 0, lines);
  for (let i = end - 1; up && i >= start; ) {
    const four = unrolled && i < n - border - 1 && i - 3 >= start;
    (four ? backwardFourRows : backwardRow)(factors, x, sum, plan, i);
    i -= four ? 4 : 1;
  }
}

function forwardLine(factors: Values, x: Values, plan: Sweep, line: number): void {
  const { pitch, start, end, reach, border, oneMatrix } = plan;
  const width = 2 * (reach + border) + 1;
  const origin = line * pitch;
  let y1 = start > 0 ? x[origin + start - 1] : 0;
  let y2 = start > 1 ? x[origin + start - 2] : 0;
  let f = width * (oneMatrix ? start : origin + start) + reach;
  for (let at = origin + start; at < origin + end; at++, f += width) {
    let y = factors[f] * x[at];
    if (reach > 1) y -= factors[f - 2] * y2;
    y2 = y1;
    x[at] = y1 = y - factors[f - 1] * y1;
  }
}

function backwardLine(factors: Values, x: Values, sum: Values, plan: Sweep, line: number): void {
  const { n, pitch, start, end, reach, border, oneMatrix } = plan;
  const width = 2 * (reach + border) + 1;
  const origin = line * pitch;
  const add = sum.length > 0;
  let x1 = end < n - border ? x[origin + end] : 0;
  let x2 = end + 1 < n - border ? x[origin + end + 1] : 0;
  let f = width * ((oneMatrix ? end : origin + end) - 1) + reach;
  for (let at = origin + end - 1; at >= origin + start; at--, f -= width) {
    let y = x[at];
    if (reach > 1) y -= factors[f + 2] * x2;
    x2 = x1;
    x[at] = x1 = y - factors[f + 1] * x1;
    if (add) sum[at] += x1;
  }
}

function forwardRow(factors: Values, x: Values, { step, reach, border, oneMatrix }: Sweep, i: number): void {
  const width = 2 * (reach + border) + 1;
  const known = Math.min(reach, i);
  const across = oneMatrix ? 0 : width;
  const end = (i + 1) * step;
  for (let at = i * step, f = width * (oneMatrix ? i : at) + reach; at < end; at++, f += across) {
    let y = factors[f] * x[at];
    if (known > 0) y -= factors[f - 1] * x[at - step];
    if (known > 1) y -= factors[f - 2] * x[at - 2 * step];
    x[at] = y;
  }
}

function backwardRow(factors: Values, x: Values, sum: Values, plan: Sweep, i: number): void {
  const { n, step, reach, border, oneMatrix } = plan;
  const width = 2 * (reach + border) + 1;
  const known = Math.min(reach, n - border - 1 - i);
  const across = oneMatrix ? 0 : width;
  const end = (i + 1) * step;
  const add = sum.length > 0;
  for (let at = i * step, f = width * (oneMatrix ? i : at) + reach; at < end; at++, f += across) {
    let y = x[at];
    if (known > 0) y -= factors[f + 1] * x[at + step];
    if (known > 1) y -= factors[f + 2] * x[at + 2 * step];
    x[at] = y;
    if (add) sum[at] += y;
  }
}

/** Between the two sweeps of periodic lines: feeds the border, solves for it, and takes it out of the other rows. */
function closeRing(factors: Values, x: Values, sum: Values, plan: Sweep, first: number, last: number): void {
  const { n, step, pitch, end, down, up, reach, border, oneMatrix } = plan;
  const inner = n - border;
  if (down) couple(factors, x, plan, first, last, true);
  for (let line = first; down && end === inner && line < last; line++) {
    const at = line * pitch + inner * step;
    const r0 = x[at];
    const r1 = border > 1 ? x[at + step] : 0;
    for (let k = 0, to = at; k < border; k++, to += step) {
      const f = (4 * reach + 1) * (oneMatrix ? inner + k : to) + 2 * reach + 1;
      x[to] = factors[f] * r0 + (border > 1 ? factors[f + 1] * r1 : 0);
      if (sum.length > 0) sum[to] += x[to];
    }
  }
  if (up) couple(factors, x, plan, first, last, false);
}

/** Applies the border's rows or its columns, where they are not zero. */
function couple(factors: Values, x: Values, plan: Sweep, first: number, last: number, toBorder: boolean): void {
  const { n, step, pitch, start, end, filled, reach, border, oneMatrix } = plan;
  const tail = Math.max(filled, n - border - reach);
  const width = 4 * reach + 1;
  for (let k = 0; k < border; k++) {
    const slot = 2 * reach + 1 + (toBorder ? border : 0) + k;
    const edge = n - border + k;
    for (let i = start; i < end; i++) {
      if (i >= filled && i < tail) i = tail;
      if (i >= end) break;
      const to = (toBorder ? edge : i) * step;
      const from = (toBorder ? i : edge) * step;
      for (let line = first, origin = first * pitch; line < last; line++, origin += pitch) {
        x[origin + to] -= factors[width * (oneMatrix ? i : origin + i * step) + slot] * x[origin + from];
      }
    }
  }
}
