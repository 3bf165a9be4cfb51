// scale (u ∂w/∂x + v ∂w/∂y) for each layer w. The values hold each layer with its two derivatives.
fn run(k: i32, j: i32) {
  let n = args.count;
  let u = args.scale * values[k];
  let v = args.scale * values[3 * n + k];
  for (var l = 0; l < args.layers; l++) {
    values[l * n + k] = u * values[(3 * l + 1) * n + k] + v * values[(3 * l + 2) * n + k];
  }
}
