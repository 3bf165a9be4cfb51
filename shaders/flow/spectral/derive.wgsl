// The velocity's curl or else its divergence; with INVERT, -Δ⁻¹ of that.
fn run(m: i32, q: i32) {
  let at = modeAt(m, q);
  let x = at.alongX * args.layers;
  let y = at.alongY * args.layers;
  var value = select(at.kx * w[x] + at.ky * w[y + 1], at.kx * w[x + 1] - at.ky * w[y], CURL);
  if (INVERT && at.here > 0) {
    value /= at.kx * at.kx + at.ky * at.ky;
  }
  result[at.here] = value;
}
