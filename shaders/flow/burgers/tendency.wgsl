// delta = gamma N + zeta N′ + span ν Δw for w = u and v, with N = source − (u · ∇) w, and 0 on the boundary.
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
  var advection = galerkin(axis, low, here, high);
#if ${MATCHED}
  if (periodic || (i > 1 && i < n - 2)) {
    let wide = 0.5 * galerkin(axis, at(k + shift(i, -2, n) * stride), here, at(k + shift(i, 2, n) * stride));
    advection += args.matching / 3.0 * (advection - wide);
  }
#endif
  return vec4f(advection, (high - here) - (here - low));
}

fn point(i: i32, j: i32, south: vec2f, here: vec2f, north: vec2f) {
  let k = j * args.nx + i;
  let x = along(0, k, i, args.nx, 1, PERIODIC_X, at(k + shift(i, -1, args.nx)), here, at(k + shift(i, 1, args.nx)));
  let y = along(1, k, j, args.ny, args.nx, PERIODIC_Y, south, here, north);
  var terms = -(x.xy * args.perX + y.xy * args.perY) / 6.0;
#if ${sourceU}
  terms.x += sourceU[k];
#endif
#if ${sourceV}
  terms.y += sourceV[k];
#endif
  let laplacian = x.zw * (args.perX * args.perX) + y.zw * (args.perY * args.perY);
  var delta = args.gamma * terms + (args.span * args.viscosity) * laplacian;
#if ${RECALL}
  delta += args.zeta * vec2f(previousU[k], previousV[k]);
#endif
  let inside = (PERIODIC_X || (i > 0 && i < args.nx - 1)) && (PERIODIC_Y || (j > 0 && j < args.ny - 1));
#if ${KEEP}
  previousU[k] = select(0.0, terms.x, inside);
  previousV[k] = select(0.0, terms.y, inside);
#endif
  deltaU[k] = select(0.0, delta.x, inside);
  deltaV[k] = select(0.0, delta.y, inside);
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
