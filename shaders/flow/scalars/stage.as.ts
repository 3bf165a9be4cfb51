// The stage of src/flow/scalars/kernels/stage.ts. An item is a row.
import { all, at, type Field, get, type Pair, put } from "../../simd.as";
import { column, facesX, facesY, PER_WIDTH } from "./cells.as";

const KEEP_RATE: i32 = 1;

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

/** `faces` counts those along x, after which they wrap. */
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

/** A loop without tests, for each variant that a step runs when there is no source. @noinline */
function variant(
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
  const kind = source !== 0 || keeps > KEEP_RATE ? -1 : 4 * i32(owns) + 2 * i32(recalls) + keeps;
  if (kind === 1)
    row(nx, faces, west, south, north, perWidth, perHeight, 0, previous, result, own, gamma, zeta, false, false, 1);
  else if (kind === 2)
    row(nx, faces, west, south, north, perWidth, perHeight, 0, previous, result, own, gamma, zeta, false, true, 0);
  else if (kind === 3)
    row(nx, faces, west, south, north, perWidth, perHeight, 0, previous, result, own, gamma, zeta, false, true, 1);
  else if (kind === 4)
    row(nx, faces, west, south, north, perWidth, perHeight, 0, previous, result, own, gamma, zeta, true, false, 0);
  else if (kind === 5)
    row(nx, faces, west, south, north, perWidth, perHeight, 0, previous, result, own, gamma, zeta, true, false, 1);
  else if (kind === 6)
    row(nx, faces, west, south, north, perWidth, perHeight, 0, previous, result, own, gamma, zeta, true, true, 0);
  else if (kind === 7)
    row(nx, faces, west, south, north, perWidth, perHeight, 0, previous, result, own, gamma, zeta, true, true, 1);
  else
    row(
      nx,
      faces,
      west,
      south,
      north,
      perWidth,
      perHeight,
      source,
      previous,
      result,
      own,
      gamma,
      zeta,
      owns,
      recalls,
      keeps,
    );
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
    variant(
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
