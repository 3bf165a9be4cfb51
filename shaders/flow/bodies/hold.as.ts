// The form of holdKernel. src/flow/bodies/kernels.ts has the formulas and the record of the fringe.
import { at, type Field, get, put } from "../../simd.as";

/** The held points of a stage, which are most of the work. @noinline */
function holdStill(
  first: i32,
  end: i32,
  points: Field,
  given: Field,
  w: Field,
  delta: Field,
  nx: i32,
  inside: f64,
): void {
  const width = nx as f64;
  for (let m = first; m < end; m++) {
    const k = (get<f64>(points, 2 * m + 1) * width + get<f64>(points, 2 * m)) as i32;
    const here = get<f64>(w, k);
    const value = given ? get<f64>(given, m) : 0.0;
    put<f64>(delta, k, inside * here + (value - here));
  }
}

export function hold(
  first: i32,
  end: i32,
  points: Field,
  fringe: Field,
  given: Field,
  speeding: Field,
  anchors: Field,
  w: Field,
  delta: Field,
  nx: i32,
  ny: i32,
  held: i32,
  solid: i32,
  weight: f64,
  inside: f64,
  RATE: bool,
): void {
  const rest = RATE || anchors ? first : max<i32>(first, min<i32>(end, held));
  holdStill(first, rest, points, given, w, delta, nx, inside);
  for (let m = rest; m < end; m++) {
    const i = get<f64>(points, 2 * m) as i32;
    const j = get<f64>(points, 2 * m + 1) as i32;
    const k = j * nx + i;
    const here = get<f64>(w, k);
    const value = given ? get<f64>(given, m) : 0.0;
    const rate = speeding ? get<f64>(speeding, m) : 0.0;
    let change = 0.0;
    if (m < held) {
      const anchor = anchors ? get<f64>(anchors, m) : 0.0;
      change = RATE ? rate : value + anchor - here;
    } else if (m >= solid) {
      const record = at(fringe, 6 * (m - solid));
      const stiffness = get<f64>(record, 0);
      const west = get<f64>(record, 2);
      const east = get<f64>(record, 3);
      const south = get<f64>(record, 4);
      const north = get<f64>(record, 5);
      const alongX = west * get<f64>(w, i > 0 ? k - 1 : k + nx - 1) + east * get<f64>(w, i + 1 === nx ? k - i : k + 1);
      const below = j > 0 ? k - nx : k + (ny - 1) * nx;
      const alongY = south * get<f64>(w, below) + north * get<f64>(w, j + 1 === ny ? i : k + nx);
      const whole = get<f64>(delta, k) - inside * here + weight * (value - stiffness * here - alongX - alongY);
      if (RATE) change = rate + get<f64>(record, 1) * (whole - rate);
      else change = whole / (1.0 + weight * (stiffness + west + east + south + north));
    }
    put<f64>(delta, k, inside * here + change);
  }
}
