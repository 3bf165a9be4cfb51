// Four lines at a time, as two Pairs. `pitch` is the distance between lines, in bytes. Of the four, `count` exist: the
// last stands in for the others when reading, and they are not written.
import { type Field, type Pair, pair } from "../../simd.as";

function laneAt(place: Field, pitch: usize, count: i32, lane: i32): Field {
  return place + pitch * (min<i32>(lane, count - 1) as usize);
}

/** Lines 0 and 1 for `half` 0, lines 2 and 3 for `half` 1. */
export function readHalf(place: Field, pitch: usize, count: i32, half: i32): Pair {
  if (count < 4) {
    return pair(load<f64>(laneAt(place, pitch, count, 2 * half)), load<f64>(laneAt(place, pitch, count, 2 * half + 1)));
  }
  const start = place + 2 * pitch * half;
  return pitch === 8 ? load<Pair>(start) : v128.load64_lane(start + pitch, v128.load64_zero(start), 1);
}

export function writeQuad(place: Field, pitch: usize, count: i32, a: Pair, b: Pair): void {
  if (count === 4 && pitch === 8) {
    store<Pair>(place, a);
    store<Pair>(place, b, 16);
    return;
  }
  v128.store64_lane(place, a, 0);
  if (count > 1) v128.store64_lane(place + pitch, a, 1);
  if (count > 2) v128.store64_lane(place + 2 * pitch, b, 0);
  if (count > 3) v128.store64_lane(place + 3 * pitch, b, 1);
}

/** table[k], a whole number from 0 up. Adding 2⁵² leaves it in the low bits, which is quicker than a conversion. */
export function whole(table: Field, k: i32): i32 {
  return reinterpret<i64>(load<f64>(table + 8 * k) + 4503599627370496.0) as i32;
}
