// An item is eight columns. All columns of a range are swept together, row by row, with the a, e and r of each
// (src/poisson/direct/elimination.ts) in `scratch`. A cell's shares wait in `rhs`, `spikes` and `x` for the way back.
import { all, at, type Field, get, ifBelow, type Pair, put } from "../../simd.as";

/** Values of `scratch` for two columns: a, e, r, and what has passed to the last cell, side by side. */
const STATE = 10;
/** a shrinks at every cell. This keeps it from the subnormal numbers, which are slow. */
const FLOOR = 1e-100;

function forward<T>(
  state: Field,
  lambda: Field,
  rhs: Field,
  x: Field,
  spikes: Field,
  width: T,
  b: T,
  leak: T,
  ring: bool,
): void {
  const e = get<T>(state, 2) + (width * get<T>(lambda, 0) + leak);
  const r = get<T>(state, 4) - width * get<T>(rhs, 0);
  const a = get<T>(state, 0);
  const perD = all<T>(1) / (ring ? a + b + e : b + e);
  const toNext = b * perD;
  put<T>(rhs, 0, r * perD);
  put<T>(x, 0, toNext);
  put<T>(state, 2, e * toNext);
  put<T>(state, 4, r * toNext);
  if (!ring) return;
  const toLast = a * perD;
  put<T>(spikes, 0, toLast);
  put<T>(state, 0, a * toNext + b * all<T>(FLOOR));
  put<T>(state, 6, get<T>(state, 6) + toLast * e);
  put<T>(state, 8, get<T>(state, 8) + toLast * r);
}

function backward<T>(m: i32, rhs: Field, x: Field, spikes: Field, next: Field, last: Field, ring: bool): void {
  const own = ring ? get<T>(rhs, m) + get<T>(spikes, m) * get<T>(last, m) : get<T>(rhs, m);
  put<T>(x, m, own + get<T>(x, m) * get<T>(next, m));
}

function stateOf(scratch: Field, m: i32): Field {
  return at(scratch, STATE * (m >> 1) + (m & 1));
}

/** The fields start at the first of `count` columns. */
function sweep(
  count: i32,
  scratch: Field,
  chain: Field,
  lambda: Field,
  rhs: Field,
  x: Field,
  spikes: Field,
  n: i32,
  modes: i32,
  ring: bool,
): void {
  const last = n - 1;
  const odd = count - 1;
  memory.fill(scratch, 0, 4 * STATE * (count + 1));
  for (let m = 0; m < count; m++) put<f64>(stateOf(scratch, m), 0, get<f64>(chain, 3 * last + 1));
  for (let j = 0; j < last; j++) {
    const width = get<f64>(chain, 3 * j);
    const b = get<f64>(chain, 3 * j + 1);
    const leak = get<f64>(chain, 3 * j + 2);
    const widths = all<Pair>(width);
    const links = all<Pair>(b);
    const leaks = all<Pair>(leak);
    let k = j * modes;
    let state = scratch;
    for (let m = 0; m < odd; m += 2, k += 2, state += 8 * STATE) {
      forward<Pair>(state, at(lambda, m), at(rhs, k), at(x, k), at(spikes, k), widths, links, leaks, ring);
    }
    if (count & 1) forward<f64>(state, at(lambda, odd), at(rhs, k), at(x, k), at(spikes, k), width, b, leak, ring);
  }
  const ends = at(x, last * modes);
  for (let m = 0; m < count; m++) {
    const state = stateOf(scratch, m);
    const width = get<f64>(chain, 3 * last);
    const e = get<f64>(state, 2) + get<f64>(state, 6) + width * get<f64>(lambda, m) + get<f64>(chain, 3 * last + 2);
    const r = get<f64>(state, 4) + get<f64>(state, 8) - width * get<f64>(rhs, last * modes + m);
    put<f64>(ends, m, ifBelow<f64>(0, e, r / e, 0));
  }
  for (let k = (last - 1) * modes; k >= 0; k -= modes) {
    const own = at(rhs, k);
    const row = at(x, k);
    const spike = at(spikes, k);
    const next = at(row, modes);
    for (let m = 0; m < odd; m += 2) backward<Pair>(m, own, row, spike, next, ends, ring);
    if (count & 1) backward<f64>(odd, own, row, spike, next, ends, ring);
  }
}

/** Solves (Δ − λ[m]) x = rhs down every column m. */
export function eliminate(
  first: i32,
  end: i32,
  scratch: Field,
  chain: Field,
  eigenvalues: Field,
  rhs: Field,
  x: Field,
  spikes: Field,
  n: i32,
  modes: i32,
  perLength: f64,
): void {
  if (first === 0 && perLength > 0) {
    let mean = 0.0;
    for (let j = 0; j < n; j++) mean += perLength * get<f64>(chain, 3 * j) * get<f64>(rhs, j * modes);
    for (let j = 0; j < n; j++) put<f64>(rhs, j * modes, get<f64>(rhs, j * modes) - mean);
  }
  const m = 8 * first;
  const count = min(8 * end, modes) - m;
  if (spikes) sweep(count, scratch, chain, at(eigenvalues, m), at(rhs, m), at(x, m), at(spikes, m), n, modes, true);
  else sweep(count, scratch, chain, at(eigenvalues, m), at(rhs, m), at(x, m), 0, n, modes, false);
}
