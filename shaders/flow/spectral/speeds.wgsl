// The sums of u² and of v², and the largest of |u| perX + |v| perY and of |u| and |v|.
fn term(i: i32, j: i32) -> vec4f {
  let a = u[j * args.nx + i];
  let b = v[j * args.nx + i];
  return vec4f(a * a, b * b, magnitude(abs(a) * args.perX + abs(b) * args.perY), max(magnitude(a), magnitude(b)));
}
