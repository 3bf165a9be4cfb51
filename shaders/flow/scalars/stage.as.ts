// The kernels of src/flow/scalars/kernels/stage.ts. An item is a row, or for the summary a band of rows.
import {
  all,
  at,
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
import { column, facesX, facesY, PER_WIDTH } from "./cells.as";

const KEEP_RATE: i32 = 1;
/** Rows in a band of a reduction, as in src/kernels/reduce.ts. */
const BAND: i32 = 32;

function point<T>(
  i: i32,
  alongX: T,
  south: Field,
  north: Field,
  perHeight: T,
  source: Field,
  previous: Field,
  result: Field,
  own: T,
  gamma: T,
  zeta: T,
  owns: bool,
  recalls: bool,
  keeps: i32,
): void {
  let rate = all<T>(0);
  if (source !== 0) rate = get<T>(source, i);
  rate -= alongX + (get<T>(north, i) - get<T>(south, i)) * perHeight;
  let change = gamma * rate;
  if (recalls) change += zeta * get<T>(previous, i);
  const old = owns ? get<T>(result, i) : all<T>(0);
  put<T>(result, i, own * old + change);
  if (keeps > 0) put<T>(previous, i, keeps === KEEP_RATE ? rate : old);
}

/** `faces` counts those along x, after which they wrap. @noinline */
function row(
  nx: i32,
  faces: i32,
  west: Field,
  south: Field,
  north: Field,
  perWidth: Field,
  perHeight: f64,
  source: Field,
  previous: Field,
  result: Field,
  own: f64,
  gamma: f64,
  zeta: f64,
  owns: bool,
  recalls: bool,
  keeps: i32,
): void {
  let i = 0;
  for (; i + 2 < faces; i += 2) {
    const alongX = (get<Pair>(west, i + 1) - get<Pair>(west, i)) * get<Pair>(perWidth, i);
    point<Pair>(
      i,
      alongX,
      south,
      north,
      all<Pair>(perHeight),
      source,
      previous,
      result,
      all<Pair>(own),
      all<Pair>(gamma),
      all<Pair>(zeta),
      owns,
      recalls,
      keeps,
    );
  }
  for (; i < nx; i++) {
    const alongX = (get<f64>(west, (i + 1) % faces) - get<f64>(west, i)) * get<f64>(perWidth, i);
    point<f64>(i, alongX, south, north, perHeight, source, previous, result, own, gamma, zeta, owns, recalls, keeps);
  }
}

export function stage(
  first: i32,
  end: i32,
  table: Field,
  fluxX: Field,
  fluxY: Field,
  source: Field,
  previous: Field,
  result: Field,
  nx: i32,
  ny: i32,
  wallsX: i32,
  wallsY: i32,
  own: f64,
  gamma: f64,
  zeta: f64,
  OWN: bool,
  RECALL: bool,
  KEEPS: i32,
): void {
  const perWidth = column(table, 0, PER_WIDTH, nx, ny);
  for (let j = first; j < end; j++) {
    const west = facesX(fluxX, j, nx, wallsX, wallsY);
    const south = facesY(fluxY, j, nx, ny, wallsX, wallsY);
    const north = facesY(fluxY, j + 1, nx, ny, wallsX, wallsY);
    const perHeight = get<f64>(column(table, 1, PER_WIDTH, nx, ny), j);
    const sources = source === 0 ? source : at(source, j * nx);
    row(
      nx,
      nx + wallsX,
      west,
      south,
      north,
      perWidth,
      perHeight,
      sources,
      at(previous, j * nx),
      at(result, j * nx),
      own,
      gamma,
      zeta,
      OWN,
      RECALL,
      KEEPS,
    );
  }
}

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
