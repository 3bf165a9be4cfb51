// With d = x - y and the weight w = weights[i] weights[nx + j]: the sums of w d² and of w d (w |d| if ABSOLUTE),
// and the largest |d|.
fn term(i: i32, j: i32) -> vec4f {
  var d = x[j * args.nx + i];
#if ${y}
  d -= y[j * args.nx + i];
#endif
  var weighted = d;
#if ${weights}
  weighted *= weights[i] * weights[args.nx + j];
#endif
  return vec4f(weighted * d, select(weighted, abs(weighted), ABSOLUTE), magnitude(d), 0.0);
}
