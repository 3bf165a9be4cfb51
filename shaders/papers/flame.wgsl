// result = scale (source - viscosity Δ²u - theta (Δu + |∇u|² / 2)) on a periodic plane, at second order.
// Each vector holds a quantity along x and along y.
fn run(i: i32, j: i32) {
  let size = vec2i(args.nx, args.ny);
  let here = vec2i(i, j);
  let behind = select(here - 1, size - 1, here == vec2i());
  let ahead = select(here + 1, vec2i(), here == size - 1);
  let farBehind = select(behind - 1, size - 1, behind == vec2i());
  let farAhead = select(ahead + 1, vec2i(), ahead == size - 1);
  let c = at(i, j);
  let low = vec2f(at(behind.x, j), at(i, behind.y)) - c;
  let high = vec2f(at(ahead.x, j), at(i, ahead.y)) - c;
  let far = (vec2f(at(farBehind.x, j), at(i, farBehind.y)) - c) + (vec2f(at(farAhead.x, j), at(i, farAhead.y)) - c);
  let corners = (vec2f(at(behind.x, behind.y), at(ahead.x, behind.y)) - c) + (vec2f(at(ahead.x, ahead.y), at(behind.x, ahead.y)) - c);
  let near = low + high;
  let per = vec2f(args.perX * args.perX, args.perY * args.perY);
  let fourth = dot(per * per, far - 4.0 * near) + 2.0 * per.x * per.y * (corners.x + corners.y - 2.0 * (near.x + near.y));
  var rate = -args.viscosity * fourth - args.theta * dot(per, near + (high - low) * (high - low) / 8.0);
#if ${source}
  rate += source[j * args.nx + i];
#endif
  result[j * args.nx + i] = args.scale * rate;
}

fn at(i: i32, j: i32) -> f32 {
  return u[j * args.nx + i];
}
