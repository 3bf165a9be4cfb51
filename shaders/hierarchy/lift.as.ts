import { all, at, type Field, gather, type Pair, scatter, spread } from "../simd.as";

/** Σ weights[m] line[point + m], for one line, or for a Pair of lines that lie `apart`. */
function combined<T>(weights: Field, line: Field, point: i32, step: i32, apart: i32, size: i32, taps: i32): T {
  let sum = all<T>(0);
  let place = point;
  for (let m = 0; m < taps; m++) {
    sum = sum + spread<T>(weights, m) * gather<T>(line, place * step, apart);
    place = place + 1 === size ? 0 : place + 1;
  }
  return sum;
}

function update<T>(values: Field, to: i32, apart: i32, sum: T, keep: f64, gain: f64): void {
  const gained = all<T>(gain) * sum;
  scatter<T>(values, to, apart, keep === 0 ? gained : gained + all<T>(keep) * gather<T>(values, to, apart));
}

export function lift(
  first: i32,
  end: i32,
  weights: Field,
  others: Field,
  values: Field,
  nx: i32,
  toOrigin: i32,
  toX: i32,
  toY: i32,
  fromOrigin: i32,
  fromX: i32,
  fromY: i32,
  size: i32,
  taps: i32,
  shift: i32,
  wraps: i32,
  keep: f64,
  gain: f64,
  alongY: bool,
): void {
  const source = at(others ? others : values, fromOrigin);
  const step = alongY ? fromY : fromX;
  for (let j = first; j < end; j++) {
    for (let i = 0; i < nx; i++) {
      const k = alongY ? j : i;
      let point = wraps ? k - shift : max<i32>(0, min<i32>(k - shift, size - taps));
      const row = at(weights, taps * (k - point));
      while (point < 0) point += size;
      const line = at(source, alongY ? i * fromX : j * fromY);
      const to = toOrigin + i * toX + j * toY;
      // Two neighbours along x share their weights across the lines, or where both are clear of the line's ends.
      if (i + 1 < nx && (alongY || (k >= shift && k - shift + taps < size))) {
        update<Pair>(values, to, toX, combined<Pair>(row, line, point, step, fromX, size, taps), keep, gain);
        i++;
      } else update<f64>(values, to, toX, combined<f64>(row, line, point, step, fromX, size, taps), keep, gain);
    }
  }
}
