// The sum of weight (u² + v²), the largest |u| / hx + |v| / hy, and the largest component.
fn term(i: i32, j: i32) -> vec4f {
  let k = j * args.nx + i;
  let size = vec2f(magnitude(u[k]), magnitude(v[k]));
  let weight = weights[i] * weights[args.nx + j];
  return vec4f(weight * dot(size, size), 0.0, size.x * args.perX + size.y * args.perY, max(size.x, size.y));
}
