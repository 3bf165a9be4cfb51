// A stage of Burgers' equation; src/flow/burgers/kernels.ts describes the scheme.
// Differences are formed before they are scaled, which keeps f32 accurate on fine grids.

// Rows that one thread takes, so that it reads each value of its column once. kernels.ts has the same constant.
const ROWS = 4;

// 6 h times the Galerkin form of c ∂w along one axis, where the carrier c is component `axis` of w.
fn galerkin(axis: i32, low: vec2f, here: vec2f, high: vec2f) -> vec2f {
  return (2.0 * here[axis] + high[axis]) * (high - here) + (2.0 * here[axis] + low[axis]) * (here - low);
}

// 6 h times the advection (xy), and the second difference (zw), at a node on an open side.
fn onSide(axis: i32, place: Place, here: vec2f) -> vec4f {
  let inward = select(-1, 1, place.i == 0);
  let inner = valueAt(place, inward);
  var terms = vec4f(2.0 * f32(inward) * (2.0 * here[axis] + inner[axis]) * (inner - here), 2.0 * (inner - here));
  if (FOURTH) {
    let rises = mat4x2f(inner - here, valueAt(place, 2 * inward) - here, valueAt(place, 3 * inward) - here,
      valueAt(place, 4 * inward) - here);
    terms = vec4f(f32(inward) * here[axis] * (rises * vec4f(18, -9, 2, 0)), rises * vec4f(-8, 42, -24, 5) / 12.0);
  }
  return vec4f(select(vec2f(), terms.xy, f32(inward) * here[axis] < 0.0), terms.zw);
}

// The same at a node next to a side, at order 4.
fn besideSide(axis: i32, place: Place, here: vec2f) -> vec4f {
  let inward = select(-1, 1, place.i == 1);
  let rises = mat4x2f(valueAt(place, -inward) - here, valueAt(place, inward) - here, valueAt(place, 2 * inward) - here,
    valueAt(place, 3 * inward) - here);
  return vec4f(f32(inward) * here[axis] * (rises * vec4f(-2, 6, -1, 0)), rises * vec4f(11, 6, 4, -1) / 12.0);
}

// The same at any node, with the viscosity of fronts taken as advection.
fn along(axis: i32, place: Place, gentle: f32, low: vec2f, here: vec2f, high: vec2f) -> vec4f {
  let room = select(min(place.i, place.n - 1 - place.i), 2, place.periodic);
  var terms = vec4f(galerkin(axis, low, here, high), (high - here) - (here - low));
  if (room == 0) {
    terms = onSide(axis, place, here);
  } else if (room == 1) {
    if (FOURTH) { terms = besideSide(axis, place, here); }
  } else if (MATCHED) {
    let farLow = valueAt(place, -2);
    let farHigh = valueAt(place, 2);
    let far = vec4f(0.5 * galerkin(axis, farLow, here, farHigh), 0.25 * ((farHigh - here) - (here - farLow)));
    terms += vec4f(vec2f(args.matching), vec2f(f32(FOURTH))) / 3.0 * (terms - far);
  }
  if (isSteep(high - here, gentle) || isSteep(here - low, gentle)) {
    let ahead = max(abs(here[axis]), abs(high[axis])) * unheldJump(place, 0, gentle);
    let behind = max(abs(here[axis]), abs(low[axis])) * unheldJump(place, -1, gentle);
    terms -= vec4f(select(3.0, 6.0, room == 0) * (ahead - behind), 0.0, 0.0);
  }
  return terms;
}

fn point(i: i32, j: i32, south: vec2f, here: vec2f, north: vec2f) {
  let k = j * args.nx + i;
  let sidesX = select(i32(i == 0) + 2 * i32(i == args.nx - 1), 0, PERIODIC_X);
  let sidesY = select(i32(j == 0) + 2 * i32(j == args.ny - 1), 0, PERIODIC_Y);
  var result = args.inside * here;
  if (((sidesX + 4 * sidesY) & ~OPEN) == 0) {
    let row = placeAlong(0, i, j);
    let x = along(0, row, args.holding * args.perX, valueAt(row, -1), here, valueAt(row, 1));
    let y = along(1, placeAlong(1, i, j), args.holding * args.perY, south, here, north);
    var force = -(x.xy * args.perX + y.xy * args.perY) / 6.0;
#if ${sourceU}
    force.x += sourceU[k];
#endif
#if ${sourceV}
    force.y += sourceV[k];
#endif
    let laplacian = x.zw * (args.perX * args.perX) + y.zw * (args.perY * args.perY);
    result.x = stage(k, here.x, force.x, laplacian.x, 0.0);
    result.y = stageV(k, here.y, force.y, laplacian.y, 0.0);
  }
  resultU[k] = result.x;
  resultV[k] = result.y;
}

fn run(i: i32, band: i32) {
  let first = band * ROWS;
  var south = valueAt(placeAlong(1, i, first), -1);
  var here = valueAt(placeAlong(1, i, first), 0);
  for (var j = first; j < min(first + ROWS, args.ny); j++) {
    let north = valueAt(placeAlong(1, i, j), 1);
    point(i, j, south, here, north);
    south = here;
    here = north;
  }
}
