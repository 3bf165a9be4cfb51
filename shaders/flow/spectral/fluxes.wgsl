// (u² - v²) / 2 and u v, then u T and v T for each scalar T.
fn run(k: i32, j: i32) {
  let n = args.count;
  let u = values[k];
  let v = values[n + k];
  values[k] = 0.5 * (u * u - v * v);
  values[n + k] = u * v;
  for (var l = args.layers - 1; l >= 2; l--) {
    let scalar = values[l * n + k];
    values[(2 * l - 2) * n + k] = u * scalar;
    values[(2 * l - 1) * n + k] = v * scalar;
  }
}
