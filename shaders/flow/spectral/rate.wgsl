// rate = force + buoyancy - advection - ∇p. With FLUXES the advection is the divergence of the products.
fn unprojected(m: i32, q: i32, l: i32) -> f32 {
  let at = modeAt(m, q);
  var sum = 0.0;
#if ${FLUXES}
  let count = 2 * args.layers - 2;
  let x = select(2 * l - 2, l, l < 2);
  let ky = select(at.ky, -at.ky, l == 1);
  sum = -(at.kx * products[at.alongX * count + x] + ky * products[at.alongY * count + (x ^ 1)]);
#elif ${products}
  sum = -products[at.here * args.layers + l];
#endif
#if ${force}
  sum += force[(q * args.pitch + m) * args.layers + l];
#endif
#if ${buoyancy}
  for (var s = 2; s < args.layers && l < 2; s++) {
    sum += buoyancy[2 * s + l] * w[at.here * args.layers + s];
  }
#endif
  return sum;
}

fn run(m: i32, q: i32) {
  let at = modeAt(m, q);
  for (var l = 0; l < args.layers; l++) {
    var value = unprojected(m, q, l);
    if (PROJECT && l < 2 && at.here > 0) {
      let across = select(at.kx, at.ky, l == 0);
      let other = unprojected(partner(m), partner(q), 1 - l);
      value = (across * across * value + at.kx * at.ky * other) / (at.kx * at.kx + at.ky * at.ky);
    }
    rate[at.here * args.layers + l] = value;
  }
}
