// The square and the magnitude of a level's coefficient. Among details, the points of the coarser grid count as zero.
fn term(i: i32, j: i32) -> vec4f {
  if (args.details != 0 && ((i | j) & 1) == 0) { return vec4f(); }
  let size = magnitude(values[args.stride * (j * args.pitch + i)]);
  return vec4f(size * size, 0.0, size, 0.0);
}
