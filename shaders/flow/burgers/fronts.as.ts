// The switch of src/flow/burgers/fronts.ts. Point k is point i of a line of n points, `stride` apart.
import { type Field, get } from "../../simd.as";

export const PECLET: f64 = 2;
const LEAST_SHARE: f64 = 0.02;
const RATIO: f64 = 2;

/** The value `step` places on. The line wraps. */
function valueAt(w: Field, k: i32, i: i32, n: i32, stride: i32, step: i32): f64 {
  let to = i + step;
  if (to < 0 || to >= n) to = (to + 4 * n) % n;
  return get<f64>(w, k + (to - i) * stride);
}

/** @noinline */
export function unheldJump(w: Field, k: i32, i: i32, n: i32, stride: i32, walls: i32, step: i32, smooth: f64): f64 {
  const from = i + step;
  if (walls && (from < 0 || from > n - 2)) return 0;
  const low = valueAt(w, k, i, n, stride, step);
  const high = valueAt(w, k, i, n, stride, step + 1);
  const jump = high - low;
  if (!(abs(jump) > PECLET * smooth)) return 0;
  const before = walls && from === 0 ? jump : low - valueAt(w, k, i, n, stride, step - 1);
  const after = walls && from === n - 2 ? jump : valueAt(w, k, i, n, stride, step + 2) - high;
  const size = abs(jump);
  const sign = copysign<f64>(1, jump);
  const held = max<f64>(0, RATIO * min(sign * before, sign * after));
  const least = max(PECLET * smooth, LEAST_SHARE * max(abs(low), abs(high)));
  return sign * max<f64>(0, min(size - held, 2 * (size - least)));
}

/** h times the rate of change of w that the added viscosity gives, where c is the velocity along the line. */
export function frontViscosity(w: Field, c: Field, k: i32, i: i32, n: i32, stride: i32, walls: i32, smooth: f64): f64 {
  let sum: f64 = 0;
  for (let step = -1; step <= 0; step++) {
    const jump = unheldJump(w, k, i, n, stride, walls, step, smooth);
    if (jump === 0) continue;
    const speed = max(abs(valueAt(c, k, i, n, stride, step)), abs(valueAt(c, k, i, n, stride, step + 1)));
    sum += (step ? -0.5 : 0.5) * speed * jump;
  }
  return walls && (i === 0 || i === n - 1) ? 2 * sum : sum;
}
