// A stage of exponential Runge-Kutta. With R = rate - λ state: next = state + α R + β opening, and sum += γ R.
fn weight(row: i32, phi: vec4f) -> f32 {
  let k = 12 * args.stage + 4 * row;
  return dot(vec4f(scheme[k], scheme[k + 1], scheme[k + 2], scheme[k + 3]), phi);
}

fn run(m: i32, q: i32) {
  let n = args.layers;
  let wave = ((q + 1) >> 1u) * ((args.pitch + 1) >> 1u) + ((m + 1) >> 1u);
  for (var l = 0; l < n; l++) {
    let k = (q * args.mx + m) * n + l;
    let place = (q * args.pitch + m) * n + l;
    let entry = 5 * wave * n + l;
    let phi = vec4f(table[entry + n], table[entry + 2 * n], table[entry + 3 * n], table[entry + 4 * n]);
    let w = state[place];
    let r = rate[k] - table[entry] * w;
    var total = weight(2, phi) * r;
    if (args.stage == 0) {
      opening[k] = r;
    } else {
      total += sum[k];
    }
    if (LAST) {
      state[place] = w + total;
      next[k] = w + total;
    } else {
      sum[k] = total;
      next[k] = w + (weight(0, phi) * r + weight(1, phi) * opening[k]);
    }
  }
}
