// A x at a cell, in flux form. `stencil` holds the lower and upper coefficient of each column and then of each row.
// Beyond a bounded side x is 0; the coefficient there is 0 for a wall.
fn difference(i: i32, n: i32, k: i32, stride: i32, periodic: bool, table: i32, here: f32) -> f32 {
  let low = x[k + select(n - 1, -1, i > 0) * stride];
  let high = x[k + select(1 - n, 1, i < n - 1) * stride];
  return stencil[table] * (select(0.0, low, periodic || i > 0) - here) +
    stencil[table + 1] * (select(0.0, high, periodic || i < n - 1) - here);
}

fn laplacian(i: i32, j: i32, here: f32) -> f32 {
  let k = j * args.nx + i;
  return difference(i, args.nx, k, 1, PERIODIC_X, 2 * i, here) +
    difference(j, args.ny, k, args.nx, PERIODIC_Y, 2 * (args.nx + j), here);
}
