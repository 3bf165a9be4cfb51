// The sweeps of one tridiagonal matrix, four lines or four rows at a time. Implicit diffusion spends its time here.
// Four lines share their factors and hide one another's latency; four rows hand their results on in registers.
import { addRow } from "../kernels/rows.js";
import type { Sweep } from "./layout.js";

type Values = Float64Array;

export function forwardFourLines(factors: Values, x: Values, { pitch, start, end, border }: Sweep, line: number): void {
  const width = 3 + 2 * border;
  const p2 = 2 * pitch;
  const p3 = 3 * pitch;
  const last = line * pitch + end;
  let at = line * pitch + start;
  let a = start > 0 ? x[at - 1] : 0;
  let b = start > 0 ? x[at - 1 + pitch] : 0;
  let c = start > 0 ? x[at - 1 + p2] : 0;
  let d = start > 0 ? x[at - 1 + p3] : 0;
  for (let f = width * start; at < last; at++, f += width) {
    const lower = factors[f];
    const scale = factors[f + 1];
    x[at] = a = scale * x[at] - lower * a;
    x[at + pitch] = b = scale * x[at + pitch] - lower * b;
    x[at + p2] = c = scale * x[at + p2] - lower * c;
    x[at + p3] = d = scale * x[at + p3] - lower * d;
  }
}

export function backwardFourLines(factors: Values, x: Values, sum: Values, plan: Sweep, line: number): void {
  const { n, pitch, start, end, border } = plan;
  const width = 3 + 2 * border;
  const p2 = 2 * pitch;
  const p3 = 3 * pitch;
  const first = line * pitch + start;
  const resumed = end < n - border;
  let at = line * pitch + end - 1;
  let a = resumed ? x[at + 1] : 0;
  let b = resumed ? x[at + 1 + pitch] : 0;
  let c = resumed ? x[at + 1 + p2] : 0;
  let d = resumed ? x[at + 1 + p3] : 0;
  for (let f = width * (end - 1) + 2; at >= first; at--, f -= width) {
    const upper = factors[f];
    x[at] = a = x[at] - upper * a;
    x[at + pitch] = b = x[at + pitch] - upper * b;
    x[at + p2] = c = x[at + p2] - upper * c;
    x[at + p3] = d = x[at + p3] - upper * d;
  }
  if (sum.length === 0) return;
  for (let from = first; from <= first + p3; from += pitch) addRow(sum, from, end - start, x, from, 1);
}

/** Rows i to i + 3, where i > 0. */
export function forwardFourRows(factors: Values, x: Values, { step, border }: Sweep, i: number): void {
  const width = 3 + 2 * border;
  const f = width * i;
  const lower0 = factors[f];
  const scale0 = factors[f + 1];
  const lower1 = factors[f + width];
  const scale1 = factors[f + width + 1];
  const lower2 = factors[f + 2 * width];
  const scale2 = factors[f + 2 * width + 1];
  const lower3 = factors[f + 3 * width];
  const scale3 = factors[f + 3 * width + 1];
  for (let above = (i - 1) * step, end = i * step; above < end; above++) {
    let at = above + step;
    let y = scale0 * x[at] - lower0 * x[above];
    x[at] = y;
    at += step;
    x[at] = y = scale1 * x[at] - lower1 * y;
    at += step;
    x[at] = y = scale2 * x[at] - lower2 * y;
    at += step;
    x[at] = scale3 * x[at] - lower3 * y;
  }
}

/** Rows i down to i − 3, where row i + 1 is solved. */
export function backwardFourRows(factors: Values, x: Values, sum: Values, { step, border }: Sweep, i: number): void {
  const width = 3 + 2 * border;
  const f = width * i + 2;
  const upper0 = factors[f];
  const upper1 = factors[f - width];
  const upper2 = factors[f - 2 * width];
  const upper3 = factors[f - 3 * width];
  for (let at0 = i * step, end = at0 + step; at0 < end; at0++) {
    const at1 = at0 - step;
    const at2 = at1 - step;
    const at3 = at2 - step;
    const a = x[at0] - upper0 * x[at0 + step];
    const b = x[at1] - upper1 * a;
    const c = x[at2] - upper2 * b;
    const d = x[at3] - upper3 * c;
    x[at0] = a;
    x[at1] = b;
    x[at2] = c;
    x[at3] = d;
  }
  if (sum.length > 0) addRow(sum, (i - 3) * step, 4 * step, x, (i - 3) * step, 1);
}
