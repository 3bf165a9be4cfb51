// The damping of order 4; src/flow/navier-stokes/rotational/damping.ts has the formula. An item is a row.
import { absolute, all, at, type Field, get, high, larger, low, type Pair, put, spread } from "../../../simd.as";
import { endOfRun, lanes, offset } from "../../stage.as";

const REACH: i32 = 3;
const PER: i32 = 7;

/** The largest magnitude among `count` values. @noinline */
function largest(values: Field, count: i32): f64 {
  let most = all<Pair>(abs(get<f64>(values, count - 1)));
  for (let i = 0; i + 1 < count; i += 2) most = larger<Pair>(most, absolute<Pair>(get<Pair>(values, i)));
  return max(low(most), high(most));
}

function isPositive<T>(value: T): bool {
  return isVector<T>() ? max(low(value as Pair), high(value as Pair)) > 0 : (value as f64) > 0;
}

/** The term along x, or along y, at the point that `here` starts with: point i of a line of `count`. */
function term<T>(
  here: Field,
  table: Field,
  pitch: i32,
  alongX: bool,
  i: i32,
  count: i32,
  stride: i32,
  speed: T,
  least: f64,
): T {
  const per = alongX ? get<T>(table, PER * pitch + i) : spread<T>(table, PER * pitch + i);
  const excess = larger<T>(all<T>(0), speed - all<T>(least) * per);
  let sum = all<T>(0);
  if (!isPositive<T>(excess)) return sum;
  for (let step = -REACH; step <= REACH; step++) {
    const k = (REACH + step) * pitch + i;
    // Beyond a side the weight is 0, so the line may wrap there too.
    let to = i + step;
    if (to < 0 || to >= count) to = (to + REACH * count) % count;
    sum += (alongX ? get<T>(table, k) : spread<T>(table, k)) * get<T>(here, (to - i) * stride);
  }
  return excess * per * sum;
}

/** Points `from` to `to` of row j. They share the offsets of their nearest neighbours. @noinline */
// biome-ignore format: one line for each kind of argument
function run<T>(
  j: i32, from: i32, to: i32, metrics: Field, w: Field, other: Field, previous: Field, result: Field,
  nx: i32, ny: i32, wx: i32, wy: i32, gamma: f64, least: f64, axis: i32,
): void {
  const pitch = nx + ny + 4;
  const width = nx + wx + axis * wx;
  const height = ny + wy + (1 - axis) * wy;
  const otherWidth = nx + 2 * wx - axis * wx;
  const behind = axis ? offset(j, -1, height, wy) * width : offset(from, -1, width, wx);
  const ahead = axis ? offset(j, 1, height, wy) * width : offset(from, 1, width, wx);
  // The four faces of the other component: the one at `base`, and its neighbours along x and y.
  const base = axis ? (j + wy) * otherWidth - wx : (j - wy) * otherWidth + wx;
  const stepX = axis ? offset(from - wx, 1, otherWidth, wx) : offset(from + wx, -1, otherWidth, wx);
  const stepY = otherWidth * (axis ? offset(j + wy, -1, ny + 2 * wy, wy) : offset(j - wy, 1, ny + wy, wy));
  for (let i = from; i < to; i += lanes<T>()) {
    const k = j * width + i;
    const here = at(w, k);
    const face = at(other, base + i);
    const own = larger<T>(absolute<T>(get<T>(here, 0)), larger<T>(absolute<T>(get<T>(here, behind)), absolute<T>(get<T>(here, ahead))));
    const crossing = larger<T>(
      larger<T>(absolute<T>(get<T>(face, 0)), absolute<T>(get<T>(face, stepX))),
      larger<T>(absolute<T>(get<T>(face, stepY)), absolute<T>(get<T>(face, stepX + stepY))),
    );
    const damping =
      term<T>(here, metrics, pitch, true, i, width, 1, axis ? crossing : own, least) +
      term<T>(here, at(metrics, nx + 2), pitch, false, j, height, width, axis ? own : crossing, least);
    put<T>(result, k, get<T>(result, k) - all<T>(gamma) * damping);
    if (previous) put<T>(previous, k, get<T>(previous, k) - damping);
  }
}

// biome-ignore format: one line for each kind of argument
export function damping(
  first: i32, end: i32, metrics: Field, w: Field, other: Field, previous: Field, result: Field,
  nx: i32, ny: i32, PERIODIC_X: bool, PERIODIC_Y: bool, gamma: f64, least: f64, KEEP: bool, AXIS: i32,
): void {
  const wx = i32(!PERIODIC_X);
  const wy = i32(!PERIODIC_Y);
  const pitch = nx + ny + 4;
  const width = nx + wx + AXIS * wx;
  const otherWidth = nx + 2 * wx - AXIS * wx;
  const ofRows = at(metrics, nx + 2);
  const from = i32(get<f64>(metrics, REACH * pitch) === 0);
  const last = width - i32(get<f64>(metrics, REACH * pitch + width - 1) === 0);
  // The widest cells are in the middle.
  const leastX = least * get<f64>(metrics, PER * pitch + (width - 1) / 2);
  for (let j = first; j < end; j++) {
    if (get<f64>(ofRows, REACH * pitch + j) === 0) continue;
    const leastY = least * get<f64>(ofRows, PER * pitch + j);
    let own = largest(at(w, j * width), width);
    const row = AXIS ? j + wy : j - wy;
    const next = row + (AXIS ? offset(row, -1, ny + 2 * wy, wy) : offset(row, 1, ny + wy, wy));
    const crossing = max(largest(at(other, row * otherWidth), otherWidth), largest(at(other, next * otherWidth), otherWidth));
    for (let step = -1; AXIS && step <= 1; step += 2) {
      own = max(own, largest(at(w, (j + offset(j, step, ny + wy, wy)) * width), width));
    }
    if (AXIS ? own <= leastY && crossing <= leastX : own <= leastX && crossing <= leastY) continue;
    for (let i = from, to = from; i < last; i = to) {
      to = endOfRun(i, width, REACH);
      if (to - i > 1) run<Pair>(j, i, to, metrics, w, other, KEEP ? previous : 0, result, nx, ny, wx, wy, gamma, least, AXIS);
      else run<f64>(j, i, to, metrics, w, other, KEEP ? previous : 0, result, nx, ny, wx, wy, gamma, least, AXIS);
    }
  }
}
