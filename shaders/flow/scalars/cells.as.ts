// The twin of src/flow/scalars/kernels/cells.ts.
import { at, type Field, get, type Pair, put } from "../../simd.as";

export const MEAN: i32 = 0;
export const BIAS: i32 = 6;
export const CONDUCTED: i32 = 12;
export const PER_WIDTH: i32 = 18;
export const TO_FACE: i32 = 19;
const COLUMNS: i32 = 20;

export function within(a: i32, count: i32, walls: i32): i32 {
  return walls > 0 ? max(0, min(a, count - 1)) : (a + 2 * count) % count;
}

export function column(table: Field, axis: i32, name: i32, nx: i32, ny: i32): Field {
  return at(table, (axis * COLUMNS + name) * (max(nx, ny) + 1));
}

/** The faces along x of the row of cells j. */
export function facesX(field: Field, j: i32, nx: i32, wallsX: i32, wallsY: i32): Field {
  return at(field, (j + wallsY) * (nx + wallsX));
}

/** The faces along y below the row of cells j. */
export function facesY(field: Field, j: i32, nx: i32, ny: i32, wallsX: i32, wallsY: i32): Field {
  return at(field, (j % (ny + wallsY)) * (nx + 2 * wallsX) + wallsX);
}

/** Copies a row, with `reach` more values at each end. It returns where the row itself starts. */
export function padded(row: Field, to: Field, nx: i32, walls: i32, reach: i32): Field {
  const start = at(to, reach);
  for (let i = 0; i < nx; i += 2) put<Pair>(start, i, get<Pair>(row, i));
  for (let m = 0; m < reach; m++) {
    put<f64>(start, -1 - m, get<f64>(row, within(-1 - m, nx, walls)));
    put<f64>(start, nx + m, get<f64>(row, within(nx + m, nx, walls)));
  }
  return start;
}
