// The limited flux of src/flow/scalars/kernels/fluxes.ts, through the two lower faces of a cell.

// The share of its fluid that the cell (i, j) loses in a unit of time.
fn outflow(i: i32, j: i32) -> f32 {
  let alongX = max(u[face(0, i + 1, j)], 0.0) - min(u[face(0, i, j)], 0.0);
  let alongY = max(v[face(1, j + 1, i)], 0.0) - min(v[face(1, j, i)], 0.0);
  return alongX * entry(0, PER_WIDTH, i) + alongY * entry(1, PER_WIDTH, j);
}

fn fluxAt(axis: i32, node: i32, row: i32, speed: f32) -> f32 {
  let a = within(axis, node - i32(speed > 0.0));
  let lost = args.span * outflow(select(row, a, axis == 0), select(a, row, axis == 0));
  let most = max(0.0, 1.0 / max(lost, 0.5) - 1.0);
  let here = c[cell(axis, a, row)];
  let below = here - c[cell(axis, a - 1, row)];
  let above = c[cell(axis, a + 1, row)] - here;
  let central = entry(axis, TO_FACE, a) * (below + above);
  let rise = max(0.0, min(most * min(below, above), central)) + min(0.0, max(most * max(below, above), central));
  return speed * (here + sign(speed) * rise);
}

fn run(i: i32, j: i32) {
  if (isFace(0, i, j)) {
    let k = face(0, i, j);
    fluxX[k] = fluxAt(0, i, j, u[k]);
  }
  if (isFace(1, j, i)) {
    let k = face(1, j, i);
    fluxY[k] = fluxAt(1, j, i, v[k]);
  }
}
