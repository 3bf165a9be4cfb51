// For each wave and layer: its rate of decay λ, then dt φ₁(z / 2), dt φ₁(z), dt φ₂(z) and dt φ₃(z), where z = -λ dt.
fn phi(z: f32) -> vec3f {
  if (abs(z) >= 1.0) {
    let first = (exp(max(z, -80.0)) - 1.0) / z;
    return vec3f(first, (first - 1.0) / z, ((first - 1.0) / z - 0.5) / z);
  }
  var third = 1.0;
  for (var n = 12; n > 3; n--) {
    third = 1.0 + z * third / f32(n);
  }
  let second = 0.5 + z * third / 6.0;
  return vec3f(1.0 + z * second, second, third / 6.0);
}

fn run(i: i32, j: i32) {
  let waves = vec2i(args.mx + 1, args.my + 1) / 2;
  let wave = vec2f(f32(i), f32(j));
  let k = wave * vec2f(args.unitX, args.unitY);
  let s = wave / vec2f(max(waves - 1, vec2i(1)));
  let edge = args.damping * dot(s * s * s * s, s * s * s * s);
  for (var l = 0; l < args.layers; l++) {
    let lambda = decay[2 * l] * dot(k, k) + decay[2 * l + 1] + edge;
    let entry = 5 * (j * waves.x + i) * args.layers + l;
    let weights = args.dt * vec4f(phi(-0.5 * lambda * args.dt).x, phi(-lambda * args.dt));
    table[entry] = lambda;
    for (var p = 0; p < 4; p++) {
      table[entry + (p + 1) * args.layers] = weights[p];
    }
  }
}
