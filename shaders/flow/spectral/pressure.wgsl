// p, from values that hold -(p + |u|² / 2).
fn run(k: i32, j: i32) {
  p[k] = -values[k] - 0.5 * (u[k] * u[k] + v[k] * v[k]);
}
