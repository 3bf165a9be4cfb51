// Order 4's linear flux among equal cells, away from the sides. There all faces share their weights, and those of a
// pair of cells at one distance from the face are equal or opposite.
import { absolute, at, type Field, get, type Pair, put, spread } from "../../simd.as";
import { BIAS, CONDUCTED, MEAN, PER_WIDTH } from "./cells.as";

/** The faces next to a side whose weights are their own. */
export const MARGIN: i32 = 3;

/** Whether the table of an axis is that of equal cells, with room between the margins. */
export function isEven(table: Field, stride: i32, cells: i32): bool {
  return (
    cells > 2 * MARGIN + 2 && get<f64>(table, PER_WIDTH * stride) === get<f64>(table, PER_WIDTH * stride + cells / 2)
  );
}

function weightOf(table: Field, stride: i32, column: i32, distance: i32): Pair {
  return spread<Pair>(table, (column + 3 + distance) * stride + MARGIN);
}

/** An even `count` of faces, whose six cells lie `step` apart from `c` on. @noinline */
export function evenRow(
  count: i32,
  flux: Field,
  w: Field,
  table: Field,
  stride: i32,
  c: Field,
  step: i32,
  weight: f64,
): void {
  const mean0 = weightOf(table, stride, MEAN, 0);
  const mean1 = weightOf(table, stride, MEAN, 1);
  const mean2 = weightOf(table, stride, MEAN, 2);
  const bias0 = weightOf(table, stride, BIAS, 0);
  const bias1 = weightOf(table, stride, BIAS, 1);
  const bias2 = weightOf(table, stride, BIAS, 2);
  const conducted0 = f64x2.splat(weight) * weightOf(table, stride, CONDUCTED, 0);
  const conducted1 = f64x2.splat(weight) * weightOf(table, stride, CONDUCTED, 1);
  for (let i = 0; i < count; i += 2) {
    const cells = at(c, i);
    const below0 = get<Pair>(cells, 2 * step);
    const above0 = get<Pair>(cells, 3 * step);
    const below1 = get<Pair>(cells, step);
    const above1 = get<Pair>(cells, 4 * step);
    const below2 = get<Pair>(cells, 0);
    const above2 = get<Pair>(cells, 5 * step);
    const mean = mean0 * (above0 + below0) + mean1 * (above1 + below1) + mean2 * (above2 + below2);
    const bias = bias0 * (above0 - below0) + bias1 * (above1 - below1) + bias2 * (above2 - below2);
    const conducted = conducted0 * (above0 - below0) + conducted1 * (above1 - below1);
    const speed = get<Pair>(w, i);
    put<Pair>(flux, i, speed * mean + absolute<Pair>(speed) * bias + conducted);
  }
}
