// Zeroes a detail that is under epsilon, if its neighbours of the same level and kind are too. Working in place is
// safe: a neighbour that another thread zeroes was under epsilon already.
fn run(i: i32, j: i32) {
  let bits = i | j | args.coarsest;
  let stride = bits & -bits;
  if (stride == args.coarsest || abs(values[j * args.nx + i]) >= args.epsilon) { return; }
  let size = vec2i(args.nx, args.ny);
  for (var k = 0; k < 9; k++) {
    var point = vec2i(i, j) + 2 * stride * vec2i(k % 3 - 1, k / 3 - 1);
    point = select(point, (point + size) % size, vec2i(args.wrapsX, args.wrapsY) != vec2i());
    if (all(point >= vec2i()) && all(point < size) && abs(values[point.y * args.nx + point.x]) >= args.epsilon) { return; }
  }
  values[j * args.nx + i] = 0.0;
}
