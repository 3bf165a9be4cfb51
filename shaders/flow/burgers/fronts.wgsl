// The nodes of Burgers' grid, and the switch of src/flow/burgers/fronts.ts.
const PECLET = 2.0;
const LEAST_SHARE = 0.02;
const RATIO = 2.0;

// Point k is point i of a line of n points, `stride` apart.
struct Place { k: i32, i: i32, n: i32, stride: i32, periodic: bool }

fn placeAlong(axis: i32, i: i32, j: i32) -> Place {
  let k = j * args.nx + i;
  if (axis == 0) { return Place(k, i, args.nx, 1, PERIODIC_X); }
  return Place(k, j, args.ny, args.nx, PERIODIC_Y);
}

// u and v, `step` places on. The line wraps.
fn valueAt(place: Place, step: i32) -> vec2f {
  var to = place.i + step;
  if (to < 0 || to >= place.n) { to = (to + 4 * place.n) % place.n; }
  let k = place.k + (to - place.i) * place.stride;
  return vec2f(u[k], v[k]);
}

fn reaches(place: Place, step: i32) -> bool {
  return place.periodic || (place.i + step >= 0 && place.i + step < place.n);
}

fn isSteep(jump: vec2f, gentle: f32) -> bool {
  return max(abs(jump.x), abs(jump.y)) > PECLET * gentle;
}

fn unheldJump(place: Place, step: i32, gentle: f32) -> vec2f {
  let low = valueAt(place, step);
  let high = valueAt(place, step + 1);
  let jump = high - low;
  if (!reaches(place, step) || !reaches(place, step + 1) || !isSteep(jump, gentle)) { return vec2f(); }
  let before = select(jump, low - valueAt(place, step - 1), reaches(place, step - 1));
  let after = select(jump, valueAt(place, step + 2) - high, reaches(place, step + 2));
  let size = abs(jump);
  let held = max(vec2f(), RATIO * min(sign(jump) * before, sign(jump) * after));
  let least = max(vec2f(PECLET * gentle), LEAST_SHARE * max(abs(low), abs(high)));
  return sign(jump) * max(vec2f(), min(size - held, 2.0 * (size - least)));
}
