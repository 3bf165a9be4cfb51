// p −= (u² + v²) / 2.
fn run(k: i32, unused: i32) {
  p[k] -= 0.5 * (u[k] * u[k] + v[k] * v[k]);
}
