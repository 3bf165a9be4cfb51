// The linear flux of src/flow/scalars/kernels/fluxes.ts, through the two lower faces of a cell.
#if ${u}
fn speedAt(axis: i32, k: i32) -> f32 {
  if (axis == 0) { return u[k]; }
  return v[k];
}
#endif

fn twice(axis: i32, a: i32, row: i32) -> f32 {
  return c[cell(axis, a - 1, row)] + c[cell(axis, a, row)];
}

fn fluxAt(axis: i32, a: i32, row: i32) -> f32 {
  var mean = 0.0;
  var bias = 0.0;
  var conducted = 0.0;
  for (var m = 3 - REACH; m < 3 + REACH; m++) {
    let value = c[cell(axis, a + m - 3, row)];
    mean += entry(axis, MEAN + m, a) * value;
    if (REACH == 3) { bias += entry(axis, BIAS + m, a) * value; }
    if (CONDUCTS && m > 0 && m < 5) { conducted += entry(axis, CONDUCTED + m, a) * value; }
  }
  var sum = 0.0;
#if ${u}
  let speed = speedAt(axis, face(axis, a, row));
  sum = speed * mean;
  if (REACH == 3) {
    let toFace = entry(1 - axis, TO_FACE, row);
    let shear = speedAt(axis, face(axis, a, row + 1)) - speedAt(axis, face(axis, a, row - 1));
    sum += abs(speed) * bias + toFace * toFace / 6.0 * shear * (twice(axis, a, row + 1) - twice(axis, a, row - 1));
  }
#endif
  return sum + args.weight * conducted;
}

fn run(i: i32, j: i32) {
#if ${fluxX}
  if (isFace(0, i, j)) {
    let k = face(0, i, j);
    if (ADD) { fluxX[k] += fluxAt(0, i, j); } else { fluxX[k] = fluxAt(0, i, j); }
  }
#endif
#if ${fluxY}
  if (isFace(1, j, i)) {
    let k = face(1, j, i);
    if (ADD) { fluxY[k] += fluxAt(1, j, i); } else { fluxY[k] = fluxAt(1, j, i); }
  }
#endif
}
