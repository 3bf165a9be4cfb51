// A stage of Burgers' equation; src/flow/burgers/kernels.ts describes the scheme.
// Differences are formed before they are scaled, which keeps f32 accurate on fine grids.

// Rows that one thread takes, so that it reads each value of its column once. kernels.ts has the same constant.
const ROWS = 4;

fn at(k: i32) -> vec2f {
  return vec2f(u[k], v[k]);
}

// 6 h times the Galerkin form of c ∂w along one axis, where the carrier c is component `axis` of w.
fn galerkin(axis: i32, low: vec2f, here: vec2f, high: vec2f) -> vec2f {
  return (2.0 * here[axis] + high[axis]) * (high - here) + (2.0 * here[axis] + low[axis]) * (here - low);
}

// How far the point `offset` places from point i of a line of n is; the line wraps.
fn shift(i: i32, offset: i32, n: i32) -> i32 {
  return offset + select(0, n, i + offset < 0) - select(0, n, i + offset >= n);
}

// The advection (xy) and the second difference (zw) along one axis.
fn along(axis: i32, k: i32, i: i32, n: i32, stride: i32, periodic: bool, low: vec2f, here: vec2f, high: vec2f) -> vec4f {
  if (!periodic && (i == 0 || i == n - 1)) {
    let inner = select(low, high, i == 0);
    let outward = select(1.0, -1.0, i == 0);
    let carried = 2.0 * outward * (2.0 * here[axis] + inner[axis]) * (here - inner);
    return vec4f(select(vec2f(), carried, outward * here[axis] > 0.0), 2.0 * (inner - here));
  }
  var advection = galerkin(axis, low, here, high);
  var second = (high - here) - (here - low);
#if ${MATCHED}
  if (n > 2 && (periodic || (i > 1 && i < n - 2))) {
    let farLow = at(k + shift(i, -2, n) * stride);
    let farHigh = at(k + shift(i, 2, n) * stride);
    advection += args.matching / 3.0 * (advection - 0.5 * galerkin(axis, farLow, here, farHigh));
    second += args.fourth / 3.0 * (second - 0.25 * ((farHigh - here) - (here - farLow)));
  }
#endif
  return vec4f(advection, second);
}

fn point(i: i32, j: i32, south: vec2f, here: vec2f, north: vec2f) {
  let k = j * args.nx + i;
  let sidesX = select(i32(i == 0) + 2 * i32(i == args.nx - 1), 0, PERIODIC_X);
  let sidesY = select(i32(j == 0) + 2 * i32(j == args.ny - 1), 0, PERIODIC_Y);
  var result = args.inside * here;
  if (((sidesX + 4 * sidesY) & ~OPEN) == 0) {
    let x = along(0, k, i, args.nx, 1, PERIODIC_X, at(k + shift(i, -1, args.nx)), here, at(k + shift(i, 1, args.nx)));
    let y = along(1, k, j, args.ny, args.nx, PERIODIC_Y, south, here, north);
    var force = -(x.xy * args.perX + y.xy * args.perY) / 6.0;
#if ${sourceU}
    force.x += sourceU[k];
#endif
#if ${sourceV}
    force.y += sourceV[k];
#endif
    let laplacian = x.zw * (args.perX * args.perX) + y.zw * (args.perY * args.perY);
    result.x = stage(k, here.x, force.x, laplacian.x, 0.0);
    result.y = stage(args.nx * args.ny + k, here.y, force.y, laplacian.y, 0.0);
  }
  resultU[k] = result.x;
  resultV[k] = result.y;
}

fn run(i: i32, band: i32) {
  let first = band * ROWS;
  var south = at((first + shift(first, -1, args.ny)) * args.nx + i);
  var here = at(first * args.nx + i);
  for (var j = first; j < min(first + ROWS, args.ny); j++) {
    let north = at((j + shift(j, 1, args.ny)) * args.nx + i);
    point(i, j, south, here, north);
    south = here;
    here = north;
  }
}
