// values = keep × values + gain × (a stencil along x or y), from one lattice of points to another.
// src/hierarchy/lift.ts describes the stencil.
fn source(at: i32) -> f32 {
#if ${others}
  return others[at];
#else
  return values[at];
#endif
}

fn run(i: i32, j: i32) {
  let k = select(i, j, alongY);
  let origin = args.fromOrigin + select(j * args.fromY, i * args.fromX, alongY);
  let step = select(args.fromX, args.fromY, alongY);
  var point = clamp(k - args.shift, 0, args.size - args.taps);
  var row = k - point;
  if (args.wraps != 0) {
    point = (k + args.size - args.shift % args.size) % args.size;
    row = args.shift;
  }
  var sum = 0.0;
  for (var m = 0; m < args.taps; m++) {
    sum += weights[row * args.taps + m] * source(origin + point * step);
    point = select(point + 1, 0, point + 1 == args.size);
  }
  let at = args.toOrigin + i * args.toX + j * args.toY;
  sum *= args.gain;
  if (args.keep != 0.0) { sum += args.keep * values[at]; }
  values[at] = sum;
}
