// The weighted sums of u² + v² and of the squares of the jumps that the grid cannot hold; the largest
// |u| / hx + |v| / hy; and the largest component.
fn term(i: i32, j: i32) -> vec4f {
  let k = j * args.nx + i;
  let size = vec2f(magnitude(u[k]), magnitude(v[k]));
  let per = vec2f(args.perX, args.perY);
  let alongX = unheldJump(placeAlong(0, i, j), 0, args.viscosity * per.x);
  let alongY = unheldJump(placeAlong(1, i, j), 0, args.viscosity * per.y);
  let sums = vec2f(dot(size, size), dot(alongX, alongX) * per.x + dot(alongY, alongY) * per.y);
  return vec4f(weights[i] * weights[args.nx + j] * sums, dot(size, per), max(size.x, size.y));
}
