import { all, type Field, get, put } from "../simd.as";

/** The points that a T holds. */
export function lanes<T>(): i32 {
  return isVector<T>() ? 2 : 1;
}

/** How far the point `step` places from point i is, on a line of `count` that wraps unless it has walls. */
export function offset(i: i32, step: i32, count: i32, walls: i32): i32 {
  const to = i + step;
  if (to >= 0 && to < count) return step;
  return walls ? 0 : step + (to < 0 ? count : -count);
}

/** Where the run that starts at point i of a row ends: pairs between the margins, and single points elsewhere. */
export function endOfRun(i: i32, width: i32, margin: i32): i32 {
  return i < margin || i + 2 > width - margin ? i + 1 : i + ((width - margin - i) & ~1);
}

/** One stage at one point; src/flow/tendency.ts has the formula. `diffusion` is ν Δw. */
// biome-ignore format: one line for each kind of argument
export function stage<T>(
  previous: Field, k: i32, w: T, force: T, diffusion: T, gradient: T,
  gamma: T, zeta: T, span: T, drag: f64, inside: bool, recall: bool, keep: bool,
): T {
  let terms = inside ? force + diffusion : force;
  if (drag) terms -= all<T>(drag) * w;
  let change = gamma * terms + span * (inside ? -gradient : diffusion - gradient);
  if (recall) change += zeta * get<T>(previous, k);
  if (keep) put<T>(previous, k, terms);
  return inside ? w + change : change;
}
