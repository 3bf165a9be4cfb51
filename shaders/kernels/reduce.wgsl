// The first pass of a reduction. The shader that precedes this defines `term(i, j)`, of which x and y are summed and
// z and w maximised. A thread folds one column of a band of rows, so that neighbours read neighbours.

// |value|, or HUGE if that is larger or not a number. It goes by the bits, since shaders may assume there is no NaN.
fn magnitude(value: f32) -> f32 {
  return bitcast<f32>(min(bitcast<u32>(value) & 0x7fffffffu, bitcast<u32>(1e18f)));
}

fn run(i: i32, band: i32) {
  var total = vec4f();
  for (var j = band * 32; j < min(band * 32 + 32, args.ny); j++) {
    let next = term(i, j);
    total = vec4f(total.xy + next.xy, max(total.zw, next.zw));
  }
  let k = 4 * (band * args.nx + i);
  partials[k] = total.x;
  partials[k + 1] = total.y;
  partials[k + 2] = total.z;
  partials[k + 3] = total.w;
}
