// Each layer of w becomes three of the result: itself, ∂w/∂x and ∂w/∂y.
fn run(m: i32, q: i32) {
  let at = modeAt(m, q);
  for (var l = 0; l < args.layers; l++) {
    let k = at.here * args.layers + l;
    result[3 * k] = w[k];
    result[3 * k + 1] = at.kx * w[at.alongX * args.layers + l];
    result[3 * k + 2] = at.ky * w[at.alongY * args.layers + l];
  }
}
