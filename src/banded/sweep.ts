// The float64 loops of Thomas's algorithm. thomas.ts describes the table of factors.

/** A dispatch: points `start` to `end` of every line, forward if `down` and then backward if `up`. */
export interface Sweep {
  readonly n: number;
  readonly lines: number;
  readonly step: number;
  readonly pitch: number;
  readonly start: number;
  readonly end: number;
  readonly down: number;
  readonly up: number;
  readonly reach: number;
  readonly border: number;
  /** One matrix serves all lines. */
  readonly oneMatrix: boolean;
}

/** Lines along x that advance together, so that none waits for its own last result. */
const GROUP = 4;

/** Sweeps the lines of `x`. If `sum` is not empty, it takes the solution, and `x` is left with work in progress. */
export function sweep(factors: Float64Array, x: Float64Array, sum: Float64Array, plan: Sweep): void {
  const { n, lines, step, end, down, up, border } = plan;
  const group = step === 1 ? GROUP : lines;
  for (let first = 0; first < lines; first += group) {
    const last = Math.min(lines, first + group);
    if (down) forward(factors, x, plan, first, last);
    if (down && border > 0 && end === n - border) solveBorder(factors, x, sum, plan, first, last);
    if (up) backward(factors, x, sum, plan, first, last);
  }
}

function forward(factors: Float64Array, x: Float64Array, plan: Sweep, first: number, last: number): void {
  const { n, step, pitch, start, end, reach, border, oneMatrix } = plan;
  const width = 2 * reach + 1 + 2 * border;
  for (let i = start; i < end; i++) {
    const toBorder = (n - border - i) * step;
    for (let line = first, at = first * pitch + i * step; line < last; line++, at += pitch) {
      const f = width * (oneMatrix ? i : at) + reach;
      let y = factors[f] * x[at];
      if (i > 0) y -= factors[f - 1] * x[at - step];
      if (reach > 1 && i > 1) y -= factors[f - 2] * x[at - 2 * step];
      x[at] = y;
      for (let k = 0; k < border; k++) x[at + toBorder + k * step] -= factors[f + reach + 1 + border + k] * y;
    }
  }
}

function solveBorder(
  factors: Float64Array,
  x: Float64Array,
  sum: Float64Array,
  { n, step, pitch, reach, border, oneMatrix }: Sweep,
  first: number,
  last: number,
): void {
  for (let line = first; line < last; line++) {
    const at = line * pitch + (n - border) * step;
    const r0 = x[at];
    const r1 = border > 1 ? x[at + step] : 0;
    for (let k = 0, to = at; k < border; k++, to += step) {
      const f = (4 * reach + 1) * (oneMatrix ? n - border + k : to) + 2 * reach + 1;
      x[to] = factors[f] * r0 + (border > 1 ? factors[f + 1] * r1 : 0);
      if (sum.length > 0) sum[to] += x[to];
    }
  }
}

function backward(
  factors: Float64Array,
  x: Float64Array,
  sum: Float64Array,
  { n, step, pitch, start, end, reach, border, oneMatrix }: Sweep,
  first: number,
  last: number,
): void {
  const width = 2 * reach + 1 + 2 * border;
  const add = sum.length > 0;
  for (let i = end - 1; i >= start; i--) {
    const ahead = n - border - i;
    for (let line = first, at = first * pitch + i * step; line < last; line++, at += pitch) {
      const f = width * (oneMatrix ? i : at) + reach;
      let value = x[at];
      for (let k = 0; k < border; k++) value -= factors[f + reach + 1 + k] * x[at + (ahead + k) * step];
      if (reach > 1 && ahead > 2) value -= factors[f + 2] * x[at + 2 * step];
      if (ahead > 1) value -= factors[f + 1] * x[at + step];
      x[at] = value;
      if (add) sum[at] += value;
    }
  }
}
