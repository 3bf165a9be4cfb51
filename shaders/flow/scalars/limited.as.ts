// The limited flux of src/flow/scalars/kernels/fluxes.ts. An item is a row of faces along x, and one along y. Each cell's
// lines are found once, and give the values on all four of its faces.
import { all, at, type Field, get, larger, type Pair, put, smaller } from "../../simd.as";
import { column, facesX, facesY, PER_WIDTH, padded, TO_FACE, within } from "./cells.as";

function rise(below: Pair, above: Pair, most: Pair, toFace: Pair): Pair {
  const zero = all<Pair>(0);
  const central = toFace * (below + above);
  const highest = larger<Pair>(zero, most * smaller<Pair>(below, above));
  const lowest = smaller<Pair>(zero, most * larger<Pair>(below, above));
  return larger<Pair>(lowest, smaller<Pair>(central, highest));
}

/** μ for each cell of a row. Like `lines`, it may do one cell too many. @noinline */
function limits(
  nx: i32,
  u: Field,
  south: Field,
  north: Field,
  perWidth: Field,
  perHeight: f64,
  span: f64,
  most: Field,
): void {
  const zero = all<Pair>(0);
  const one = all<Pair>(1);
  for (let i = 0; i < nx; i += 2) {
    const alongX = larger<Pair>(zero, get<Pair>(u, i + 1)) - smaller<Pair>(zero, get<Pair>(u, i));
    const alongY = larger<Pair>(zero, get<Pair>(north, i)) - smaller<Pair>(zero, get<Pair>(south, i));
    const lost = all<Pair>(span) * (alongX * get<Pair>(perWidth, i) + alongY * all<Pair>(perHeight));
    put<Pair>(most, i, larger<Pair>(zero, one / larger<Pair>(all<Pair>(0.5), lost) - one));
  }
}

/** The values on the lower and upper faces of a row of cells. `toFace` moves on by `step` a cell. @noinline */
function lines(
  nx: i32,
  before: Field,
  here: Field,
  after: Field,
  most: Field,
  toFace: Field,
  step: i32,
  lower: Field,
  upper: Field,
): void {
  for (let i = 0; i < nx; i += 2) {
    const value = get<Pair>(here, i);
    const change = rise(
      value - get<Pair>(before, i),
      get<Pair>(after, i) - value,
      get<Pair>(most, i),
      get<Pair>(toFace, i * step),
    );
    put<Pair>(lower, i, value - change);
    put<Pair>(upper, i, value + change);
  }
}

function upwind<T>(i: i32, flux: Field, w: Field, forward: Field, backward: Field): void {
  const speed = get<T>(w, i);
  const zero = all<T>(0);
  put<T>(flux, i, larger<T>(zero, speed) * get<T>(forward, i) + smaller<T>(zero, speed) * get<T>(backward, i));
}

/** @noinline */
function carry(count: i32, flux: Field, w: Field, forward: Field, backward: Field): void {
  let i = 0;
  for (; i + 1 < count; i += 2) upwind<Pair>(i, flux, w, forward, backward);
  if (i < count) upwind<f64>(i, flux, w, forward, backward);
}

export function limited(
  first: i32,
  end: i32,
  table: Field,
  c: Field,
  u: Field,
  v: Field,
  fluxX: Field,
  fluxY: Field,
  nx: i32,
  ny: i32,
  wallsX: i32,
  wallsY: i32,
  span: f64,
  scratch: Field,
): void {
  const length = nx + 4;
  const most = at(scratch, length);
  const lower = at(scratch, 2 * length);
  const upper = at(scratch, 3 * length + 1);
  const toFace = at(scratch, 4 * length);
  let north = at(scratch, 5 * length);
  let northBefore = at(scratch, 6 * length);
  const last = min(end, ny + wallsY);
  // The row before the first is done for its upper faces alone.
  for (let item = first - 1; item < last; item++) {
    const j = within(item, ny, wallsY);
    const here = at(c, j * nx);
    const speeds = facesX(u, j, nx, wallsX, wallsY);
    const closed = wallsX > 0 ? speeds : padded(speeds, scratch, nx, 0, 1);
    const perHeight = get<f64>(column(table, 1, PER_WIDTH, nx, ny), j);
    const south = facesY(v, j, nx, ny, wallsX, wallsY);
    limits(
      nx,
      closed,
      south,
      facesY(v, j + 1, nx, ny, wallsX, wallsY),
      column(table, 0, PER_WIDTH, nx, ny),
      perHeight,
      span,
      most,
    );
    put<Pair>(toFace, 0, all<Pair>(get<f64>(column(table, 1, TO_FACE, nx, ny), j)));
    lines(
      nx,
      at(c, nx * within(j - 1, ny, wallsY)),
      here,
      at(c, nx * within(j + 1, ny, wallsY)),
      most,
      toFace,
      0,
      lower,
      north,
    );
    if (item >= first)
      carry(
        nx,
        facesY(fluxY, item, nx, ny, wallsX, wallsY),
        facesY(v, item, nx, ny, wallsX, wallsY),
        northBefore,
        lower,
      );
    const spare = northBefore;
    northBefore = north;
    north = spare;
    if (item < first || item === ny) continue;

    const row = padded(here, scratch, nx, wallsX, 1);
    lines(nx, at(row, -1), row, at(row, 1), most, column(table, 0, TO_FACE, nx, ny), 1, lower, upper);
    put<f64>(upper, -1, get<f64>(upper, within(-1, nx, wallsX)));
    put<f64>(lower, nx, get<f64>(lower, nx - 1));
    carry(nx + wallsX, facesX(fluxX, j, nx, wallsX, wallsY), speeds, at(upper, -1), lower);
  }
}
