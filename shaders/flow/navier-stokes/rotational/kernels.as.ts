// Order 4; src/flow/navier-stokes/rotational/kernels.ts has the formulas. An item is a row. Each operator is applied to
// the whole of it, into scratch, and then the terms are put together.
import { all, at, type Field, get, type Pair, put, spread } from "../../../simd.as";
import { lanes, stage } from "../../stage.as";

const VALUE: i32 = 0;
const SLOPE: i32 = 4;
const MEAN: i32 = 8;
const GRADIENT: i32 = 12;
const ALONG: i32 = 16;
const ACROSS: i32 = 21;
const INWARD: i32 = 26;
const OUTFLOW: i32 = 27;
const STEPPED: i32 = 28;

/** Point k of the `taps` from `first` on, on a line of `count`: shifted inwards at a side, or wrapped. */
function tap(first: i32, k: i32, taps: i32, count: i32, walls: i32): i32 {
  if (walls) return max(0, min(first, count - taps)) + k;
  const index = first + k;
  if (index < 0) return index + count;
  return index >= count ? index - count : index;
}

/** One row of an operator along y, whose weights are `pitch` apart. It may write one value too many. @noinline */
// biome-ignore format: one line for each kind of argument
function down(
  result: Field, values: Field, width: i32, weights: Field, pitch: i32, first: i32, taps: i32, count: i32, walls: i32,
): void {
  const a = at(values, width * tap(first, 0, taps, count, walls));
  const b = at(values, width * tap(first, 1, taps, count, walls));
  const c = at(values, width * tap(first, 2, taps, count, walls));
  const d = at(values, width * tap(first, 3, taps, count, walls));
  const wa = spread<Pair>(weights, 0);
  const wb = spread<Pair>(weights, pitch);
  const wc = spread<Pair>(weights, 2 * pitch);
  const wd = spread<Pair>(weights, 3 * pitch);
  if (taps === 4) {
    for (let i = 0; i < width; i += 2) {
      put<Pair>(result, i, wa * get<Pair>(a, i) + wb * get<Pair>(b, i) + (wc * get<Pair>(c, i) + wd * get<Pair>(d, i)));
    }
    return;
  }
  const e = at(values, width * tap(first, 4, taps, count, walls));
  const we = spread<Pair>(weights, 4 * pitch);
  for (let i = 0; i < width; i += 2) {
    const four = wa * get<Pair>(a, i) + wb * get<Pair>(b, i) + (wc * get<Pair>(c, i) + wd * get<Pair>(d, i));
    put<Pair>(result, i, four + we * get<Pair>(e, i));
  }
}

/** The `size` entries of an operator along x, on one line. @noinline */
// biome-ignore format: one line for each kind of argument
function along(
  result: Field, line: Field, size: i32, weights: Field, pitch: i32, lead: i32, taps: i32, count: i32, walls: i32,
): void {
  const from = -lead;
  const to = from + (max(0, min(size, count - taps - lead + 1) - from) & ~1);
  const wb = at(weights, pitch);
  const wc = at(wb, pitch);
  const wd = at(wc, pitch);
  const we = at(wd, pitch);
  for (let i = from; i < to; i += 2) {
    const p = at(line, i + lead);
    let sum = get<Pair>(weights, i) * get<Pair>(p, 0) + get<Pair>(wb, i) * get<Pair>(p, 1);
    sum += get<Pair>(wc, i) * get<Pair>(p, 2) + get<Pair>(wd, i) * get<Pair>(p, 3);
    if (taps > 4) sum += get<Pair>(we, i) * get<Pair>(p, 4);
    put<Pair>(result, i, sum);
  }
  for (let i = 0; i < size; i++) {
    if (i === from) i = to;
    if (i >= size) break;
    let sum: f64 = 0;
    for (let k = 0; k < taps; k++) sum += get<f64>(weights, k * pitch + i) * get<f64>(line, tap(i + lead, k, taps, count, walls));
    put<f64>(result, i, sum);
  }
}

function forces<T>(i: i32, scratch: Field, room: i32, forceU: Field, forceV: Field, measure: bool): void {
  const u = get<T>(scratch, i);
  const v = get<T>(scratch, room + i);
  const omega = get<T>(scratch, 3 * room + i) - get<T>(scratch, 2 * room + i);
  put<T>(forceU, i, measure ? all<T>(0.5) * (u * u + v * v) : v * omega);
  put<T>(forceV, i, measure ? omega : -u * omega);
}

// biome-ignore format: one line for each kind of argument
export function nodes(
  first: i32, end: i32, weights: Field, u: Field, v: Field, forceU: Field, forceV: Field, scratch: Field,
  nx: i32, ny: i32, PERIODIC_X: bool, PERIODIC_Y: bool, MEASURE: bool,
): void {
  const wx = i32(!PERIODIC_X);
  const wy = i32(!PERIODIC_Y);
  const pitch = nx + ny + 4;
  const width = nx + wx;
  const room = nx + 2;
  for (let j = first; j < end; j++) {
    const ofRow = at(weights, room + j);
    const line = at(v, j * (width + wx));
    const toU = at(forceU, j * width);
    const toV = at(forceV, j * width);
    down(scratch, u, width, at(ofRow, VALUE * pitch), pitch, j - 2 + wy, 4, ny + 2 * wy, wy);
    along(at(scratch, room), line, width, at(weights, VALUE * pitch), pitch, wx - 2, 4, nx + 2 * wx, wx);
    down(at(scratch, 2 * room), u, width, at(ofRow, SLOPE * pitch), pitch, j - 2 + wy, 4, ny + 2 * wy, wy);
    along(at(scratch, 3 * room), line, width, at(weights, SLOPE * pitch), pitch, wx - 2, 4, nx + 2 * wx, wx);
    for (let i = 0; i + 1 < width; i += 2) forces<Pair>(i, scratch, room, toU, toV, MEASURE);
    if (width & 1) forces<f64>(width - 1, scratch, room, toU, toV, MEASURE);

    // What the open sides add: on the whole row if it is one, else at its two ends.
    const inY = get<f64>(ofRow, INWARD * pitch);
    for (let i = 0; !MEASURE && i < width; i += inY ? 1 : nx) {
      const a = get<f64>(scratch, i);
      const b = get<f64>(scratch, room + i);
      const inX = get<f64>(weights, INWARD * pitch + i);
      const backX = get<f64>(weights, OUTFLOW * pitch + i) * max<f64>(0, inX * a);
      const backY = get<f64>(ofRow, OUTFLOW * pitch) * max<f64>(0, inY * b);
      const energy = 0.5 * (a * a + b * b);
      put<f64>(toU, i, get<f64>(toU, i) + inX * energy - (0.5 * backX + 0.75 * backY) * a);
      put<f64>(toV, i, get<f64>(toV, i) + inY * energy - (0.5 * backY + 0.75 * backX) * b);
    }
  }
}

/** The points `from` to `to` of a row, from its terms in scratch: the mean force, two second derivatives, the gradient. */
// biome-ignore format: one line for each kind of argument
function finish<T>(
  from: i32, to: i32, scratch: Field, room: i32, w: Field, source: Field, previous: Field, result: Field,
  gamma: f64, zeta: f64, span: f64, viscosity: f64, drag: f64, inside: bool, recall: bool, keep: bool,
): void {
  const alongX = at(scratch, room);
  const alongY = at(scratch, 2 * room);
  const gradient = at(scratch, 3 * room);
  const nu = all<T>(viscosity);
  const g = all<T>(gamma);
  const z = all<T>(zeta);
  const s = all<T>(span);
  for (let i = from; i < to; i += lanes<T>()) {
    const force = source ? get<T>(scratch, i) + get<T>(source, i) : get<T>(scratch, i);
    const diffusion = nu * (get<T>(alongX, i) + get<T>(alongY, i));
    put<T>(result, i, stage<T>(previous, i, get<T>(w, i), force, diffusion, get<T>(gradient, i), g, z, s, drag, inside, recall, keep));
  }
}

// biome-ignore format: one line for each kind of argument
export function faces(
  first: i32, end: i32, weights: Field, w: Field, p: Field, force: Field, source: Field, previous: Field, result: Field,
  scratch: Field, nx: i32, ny: i32, PERIODIC_X: bool, PERIODIC_Y: bool, AXIS: i32,
  gamma: f64, zeta: f64, span: f64, viscosity: f64, drag: f64, inside: f64, RECALL: bool, KEEP: bool,
): void {
  const wx = i32(!PERIODIC_X);
  const wy = i32(!PERIODIC_Y);
  const pitch = nx + ny + 4;
  const room = nx + 2;
  const width = nx + wx + AXIS * wx;
  const from = AXIS ? wx : 1 - i32(get<f64>(weights, STEPPED * pitch));
  const last = AXIS ? nx + wx : width - 1 + i32(get<f64>(weights, STEPPED * pitch + width - 1));
  for (let j = first; j < end; j++) {
    const k = j * width;
    const line = at(w, k);
    const index = AXIS ? j : j - wy;
    const ofRow = at(weights, room + index);
    const isStepped = AXIS ? get<f64>(ofRow, STEPPED * pitch) !== 0 : index >= 0 && index !== ny;
    const to = isStepped ? last : from;
    for (let i = 0; i < from; i++) put<f64>(result, k + i, inside * get<f64>(line, i));
    for (let i = to; i < width; i++) put<f64>(result, k + i, inside * get<f64>(line, i));
    if (!isStepped) continue;
    if (AXIS) {
      along(at(scratch, wx), at(force, j * (nx + wx)), nx, at(weights, MEAN * pitch), pitch, -1, 4, nx + wx, wx);
      along(at(scratch, room + wx), line, nx, at(weights, ACROSS * pitch), pitch, wx - 2, 5, width, wx);
      down(at(scratch, 2 * room), w, width, at(ofRow, ALONG * pitch), pitch, j - 2, 5, ny + wy, wy);
      down(at(scratch, 3 * room + wx), p, nx, at(ofRow, GRADIENT * pitch), pitch, j - 2, 4, ny, wy);
    } else {
      down(scratch, force, width, at(ofRow, MEAN * pitch), pitch, index - 1, 4, ny + wy, wy);
      along(at(scratch, room), line, width, at(weights, ALONG * pitch), pitch, -2, 5, width, wx);
      down(at(scratch, 2 * room), w, width, at(ofRow, ACROSS * pitch), pitch, j - 2, 5, ny + 2 * wy, wy);
      along(at(scratch, 3 * room), at(p, index * nx), width, at(weights, GRADIENT * pitch), pitch, -2, 4, nx, wx);
    }
    const paired = to - ((to - from) & 1);
    const own = source ? at(source, k) : 0;
    finish<Pair>(from, paired, scratch, room, line, own, at(previous, k), at(result, k),
      gamma, zeta, span, viscosity, drag, inside !== 0, RECALL, KEEP);
    finish<f64>(paired, to, scratch, room, line, own, at(previous, k), at(result, k),
      gamma, zeta, span, viscosity, drag, inside !== 0, RECALL, KEEP);
  }
}
