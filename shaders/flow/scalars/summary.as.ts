// The summary of src/flow/scalars/kernels/stage.ts. An item is a band of rows.
import {
  all,
  at,
  BAND,
  type Field,
  get,
  high,
  ifBelow,
  larger,
  low,
  magnitude,
  type Pair,
  put,
  smaller,
} from "../../simd.as";
import { column, PER_WIDTH } from "./cells.as";

function zigzag<T>(c: Field, stride: i32): T {
  const first = get<T>(c, stride) - get<T>(c, 0);
  const second = get<T>(c, stride) - get<T>(c, 2 * stride);
  const third = get<T>(c, 3 * stride) - get<T>(c, 2 * stride);
  const zero = all<T>(0);
  return larger<T>(
    larger<T>(zero, smaller<T>(smaller<T>(first, second), third)),
    zero - larger<T>(larger<T>(first, second), third),
  );
}

/** Folds a column of cells, or two, into `totals`: four values of T. */
function fold<T>(
  c: Field,
  reference: f64,
  perWidth: T,
  perHeight: Field,
  first: i32,
  end: i32,
  nx: i32,
  ny: i32,
  hasRoom: bool,
  totals: Field,
): void {
  const zero = all<T>(0);
  let amount = zero;
  let rough = zero;
  let above = zero;
  let below = zero;
  for (let j = first; j < end; j++) {
    const cell = at(c, j * nx);
    const height = all<T>(1 / get<f64>(perHeight, j));
    const change = get<T>(cell, 0) - all<T>(reference);
    amount += height * get<T>(cell, 0);
    if (hasRoom) rough += height * zigzag<T>(cell, 1);
    if (j + 3 < ny) rough += height * zigzag<T>(cell, nx);
    above = larger<T>(above, ifBelow<T>(change, zero, zero, magnitude<T>(change)));
    below = larger<T>(below, ifBelow<T>(change, zero, magnitude<T>(change), zero));
  }
  report<T>(totals, 0, amount / perWidth);
  report<T>(totals, 1, rough / perWidth);
  report<T>(totals, 2, above);
  report<T>(totals, 3, below);
}

function report<T>(totals: Field, k: i32, value: T): void {
  if (isVector<T>()) {
    put<f64>(totals, k, low(value as Pair));
    put<f64>(totals, k + 4, high(value as Pair));
  } else put<T>(totals, k, value);
}

export function summary(first: i32, end: i32, table: Field, c: Field, partials: Field, nx: i32, ny: i32): void {
  const perWidth = column(table, 0, PER_WIDTH, nx, ny);
  const perHeight = column(table, 1, PER_WIDTH, nx, ny);
  const reference = get<f64>(c, 0);
  for (let band = first; band < end; band++) {
    const top = min(band * BAND + BAND, ny);
    const totals = at(partials, 4 * band * nx);
    let i = 0;
    for (; i + 4 < nx; i += 2)
      fold<Pair>(
        at(c, i),
        reference,
        get<Pair>(perWidth, i),
        perHeight,
        band * BAND,
        top,
        nx,
        ny,
        true,
        at(totals, 4 * i),
      );
    for (; i < nx; i++)
      fold<f64>(
        at(c, i),
        reference,
        get<f64>(perWidth, i),
        perHeight,
        band * BAND,
        top,
        nx,
        ny,
        i + 3 < nx,
        at(totals, 4 * i),
      );
  }
}
