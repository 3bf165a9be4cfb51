// The linear flux of src/flow/scalars/kernels/fluxes.ts. An item is a row of faces along x, and one along y.
import { absolute, all, at, type Field, get, type Pair, put, spread } from "../../simd.as";
import { BIAS, CONDUCTED, column, facesX, facesY, MEAN, padded, TO_FACE, within } from "./cells.as";
import { evenRow, isEven, MARGIN } from "./even.as";
import { productsX, productsY } from "./product.as";

/** Along x the weights change from one face of a row to the next, and along y they do not. */
function tap<T>(weights: Field, i: i32, cells: Field, alongX: bool): T {
  return (alongX ? get<T>(weights, i) : spread<T>(weights, 0)) * get<T>(cells, i);
}

/** c0 to c5 are the rows of cells that the six weights go with. */
function weighted<T>(
  i: i32,
  weights: Field,
  stride: i32,
  c0: Field,
  c1: Field,
  c2: Field,
  c3: Field,
  c4: Field,
  c5: Field,
  reach: i32,
  alongX: bool,
): T {
  let sum = tap<T>(at(weights, 2 * stride), i, c2, alongX) + tap<T>(at(weights, 3 * stride), i, c3, alongX);
  if (reach > 1) sum += tap<T>(at(weights, stride), i, c1, alongX) + tap<T>(at(weights, 4 * stride), i, c4, alongX);
  if (reach > 2) sum += tap<T>(weights, i, c0, alongX) + tap<T>(at(weights, 5 * stride), i, c5, alongX);
  return sum;
}

function point<T>(
  i: i32,
  flux: Field,
  w: Field,
  table: Field,
  stride: i32,
  c0: Field,
  c1: Field,
  c2: Field,
  c3: Field,
  c4: Field,
  c5: Field,
  weight: T,
  reach: i32,
  alongX: bool,
  carries: bool,
  conducts: bool,
  adds: bool,
): void {
  let sum = all<T>(0);
  if (carries) {
    const speed = get<T>(w, i);
    sum = speed * weighted<T>(i, at(table, MEAN * stride), stride, c0, c1, c2, c3, c4, c5, reach, alongX);
    if (reach === 3)
      sum += absolute<T>(speed) * weighted<T>(i, at(table, BIAS * stride), stride, c0, c1, c2, c3, c4, c5, 3, alongX);
  }
  if (conducts)
    sum +=
      weight * weighted<T>(i, at(table, CONDUCTED * stride), stride, c0, c1, c2, c3, c4, c5, min(reach, 2), alongX);
  put<T>(flux, i, adds ? sum + get<T>(flux, i) : sum);
}

function row(
  count: i32,
  flux: Field,
  w: Field,
  table: Field,
  stride: i32,
  c0: Field,
  c1: Field,
  c2: Field,
  c3: Field,
  c4: Field,
  c5: Field,
  weight: f64,
  reach: i32,
  alongX: bool,
  carries: bool,
  conducts: bool,
  adds: bool,
): void {
  const both = all<Pair>(weight);
  let i = 0;
  for (; i + 1 < count; i += 2)
    point<Pair>(i, flux, w, table, stride, c0, c1, c2, c3, c4, c5, both, reach, alongX, carries, conducts, adds);
  if (i < count)
    point<f64>(i, flux, w, table, stride, c0, c1, c2, c3, c4, c5, weight, reach, alongX, carries, conducts, adds);
}

/** A loop without tests, for each variant that is hot. */
function variant(
  count: i32,
  flux: Field,
  w: Field,
  table: Field,
  stride: i32,
  c0: Field,
  c1: Field,
  c2: Field,
  c3: Field,
  c4: Field,
  c5: Field,
  weight: f64,
  reach: i32,
  alongX: bool,
  conducts: bool,
  adds: bool,
): void {
  if (w === 0 && adds)
    row(count, flux, w, table, stride, c0, c1, c2, c3, c4, c5, weight, reach, alongX, false, conducts, true);
  else if (w === 0)
    row(count, flux, w, table, stride, c0, c1, c2, c3, c4, c5, weight, reach, alongX, false, conducts, false);
  else if (conducts && !adds)
    row(count, flux, w, table, stride, c0, c1, c2, c3, c4, c5, weight, reach, alongX, true, true, false);
  else row(count, flux, w, table, stride, c0, c1, c2, c3, c4, c5, weight, reach, alongX, true, conducts, adds);
}

/** @noinline */
function alongX(
  count: i32,
  flux: Field,
  w: Field,
  table: Field,
  stride: i32,
  cells: Field,
  weight: f64,
  reach: i32,
  conducts: bool,
  adds: bool,
): void {
  const c0 = at(cells, -3);
  if (reach === 1)
    variant(
      count,
      flux,
      w,
      table,
      stride,
      c0,
      at(c0, 1),
      at(c0, 2),
      at(c0, 3),
      at(c0, 4),
      at(c0, 5),
      weight,
      1,
      true,
      conducts,
      adds,
    );
  else if (reach === 2)
    variant(
      count,
      flux,
      w,
      table,
      stride,
      c0,
      at(c0, 1),
      at(c0, 2),
      at(c0, 3),
      at(c0, 4),
      at(c0, 5),
      weight,
      2,
      true,
      conducts,
      adds,
    );
  else
    variant(
      count,
      flux,
      w,
      table,
      stride,
      c0,
      at(c0, 1),
      at(c0, 2),
      at(c0, 3),
      at(c0, 4),
      at(c0, 5),
      weight,
      3,
      true,
      conducts,
      adds,
    );
}

/** @noinline */
function alongY(
  count: i32,
  flux: Field,
  w: Field,
  table: Field,
  stride: i32,
  c0: Field,
  c1: Field,
  c2: Field,
  c3: Field,
  c4: Field,
  c5: Field,
  weight: f64,
  reach: i32,
  conducts: bool,
  adds: bool,
): void {
  if (reach === 1) variant(count, flux, w, table, stride, c0, c1, c2, c3, c4, c5, weight, 1, false, conducts, adds);
  else if (reach === 2)
    variant(count, flux, w, table, stride, c0, c1, c2, c3, c4, c5, weight, 2, false, conducts, adds);
  else variant(count, flux, w, table, stride, c0, c1, c2, c3, c4, c5, weight, 3, false, conducts, adds);
}

function cellRow(c: Field, j: i32, nx: i32, ny: i32, wallsY: i32): Field {
  return at(c, nx * within(j, ny, wallsY));
}

export function linear(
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
  weight: f64,
  REACH: i32,
  CONDUCTS: bool,
  ADD: bool,
  scratch: Field,
): void {
  const stride = max(nx, ny) + 1;
  const second = at(scratch, nx + 8);
  const third = at(second, nx + 8);
  const isFourth = REACH === 3 && u !== 0;
  const tableY = column(table, 1, 0, nx, ny);
  const evenX = isFourth && !ADD && isEven(table, stride, nx) ? (nx + 1 - 2 * MARGIN) & ~1 : 0;
  const isEvenY = isFourth && !ADD && isEven(tableY, stride, ny);
  const conduction = CONDUCTS ? weight : 0;
  for (let j = first; j < end; j++) {
    const below = cellRow(c, j - 1, nx, ny, wallsY);
    const here = cellRow(c, j, nx, ny, wallsY);
    const above = cellRow(c, j + 1, nx, ny, wallsY);
    if (fluxX !== 0 && j < ny) {
      const flux = facesX(fluxX, j, nx, wallsX, wallsY);
      const w = u === 0 ? u : facesX(u, j, nx, wallsX, wallsY);
      const cells = padded(here, scratch, nx, wallsX, REACH);
      const rest = evenX > 0 ? MARGIN + evenX : 0;
      if (evenX > 0) {
        alongX(MARGIN, flux, w, table, stride, cells, weight, REACH, CONDUCTS, ADD);
        evenRow(evenX, at(flux, MARGIN), at(w, MARGIN), table, stride, at(cells, MARGIN - 3), 1, conduction);
      }
      alongX(
        nx + wallsX - rest,
        at(flux, rest),
        at(w, rest),
        at(table, rest),
        stride,
        at(cells, rest),
        weight,
        REACH,
        CONDUCTS,
        ADD,
      );
      if (isFourth) {
        const before = facesX(u, within(j - 1, ny, wallsY), nx, wallsX, wallsY);
        const after = facesX(u, within(j + 1, ny, wallsY), nx, wallsX, wallsY);
        const toFace = get<f64>(column(table, 1, TO_FACE, nx, ny), j);
        productsX(
          nx + wallsX,
          flux,
          toFace,
          before,
          after,
          padded(below, second, nx, wallsX, 1),
          padded(above, third, nx, wallsX, 1),
        );
      }
    }
    if (fluxY !== 0 && j < ny + wallsY) {
      const flux = facesY(fluxY, j, nx, ny, wallsX, wallsY);
      const w = v === 0 ? v : facesY(v, j, nx, ny, wallsX, wallsY);
      const weights = at(tableY, j);
      const c0 = cellRow(c, j - 3, nx, ny, wallsY);
      const c1 = cellRow(c, j - 2, nx, ny, wallsY);
      const c5 = cellRow(c, j + 2, nx, ny, wallsY);
      const done = isEvenY && j >= MARGIN && j <= ny - MARGIN ? nx & ~1 : 0;
      if (done > 0) evenRow(done, flux, w, tableY, stride, c0, nx, conduction);
      alongY(
        nx - done,
        at(flux, done),
        at(w, done),
        weights,
        stride,
        at(c0, done),
        at(c1, done),
        at(below, done),
        at(here, done),
        at(above, done),
        at(c5, done),
        weight,
        REACH,
        CONDUCTS,
        ADD,
      );
      if (isFourth) {
        const speeds = padded(w, scratch, nx, wallsX, 1);
        const toFace = column(table, 0, TO_FACE, nx, ny);
        productsY(nx, flux, toFace, speeds, padded(below, second, nx, wallsX, 1), padded(here, third, nx, wallsX, 1));
      }
    }
  }
}
