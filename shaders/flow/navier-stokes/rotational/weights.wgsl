// The table of src/flow/navier-stokes/rotational/weights.ts.
const VALUE = 0;
const SLOPE = 4;
const MEAN = 8;
const GRADIENT = 12;
const ALONG = 16;
const ACROSS = 21;
const INWARD = 26;
const OUTFLOW = 27;
const STEPPED = 28;

const WALLS = vec2i(i32(!PERIODIC_X), i32(!PERIODIC_Y));

fn weight(axis: i32, i: i32, row: i32) -> f32 {
  return weights[row * (args.nx + args.ny + 4) + axis * (args.nx + 2) + i];
}

fn fourWeights(axis: i32, i: i32, row: i32) -> vec4f {
  return vec4f(weight(axis, i, row), weight(axis, i, row + 1), weight(axis, i, row + 2), weight(axis, i, row + 3));
}

// The first four of the `taps` points from `first` on, on a line of `count`: shifted inwards at a side, or wrapped.
fn window(axis: i32, first: i32, taps: i32, count: i32) -> vec4i {
  if (WALLS[axis] == 1) { return clamp(first, 0, count - taps) + vec4i(0, 1, 2, 3); }
  let at = first + vec4i(0, 1, 2, 3);
  return at + select(vec4i(), vec4i(count), at < vec4i()) - select(vec4i(), vec4i(count), at >= vec4i(count));
}
