// Copies `before`, but zeroes a detail that is under epsilon, if its neighbours of the same level and kind are too.
fn run(i: i32, j: i32) {
  let bits = i | j | args.coarsest;
  let stride = bits & -bits;
  let size = vec2i(args.nx, args.ny);
  var kept = stride == args.coarsest;
  for (var k = 0; k < 9 && !kept; k++) {
    var point = vec2i(i, j) + 2 * stride * vec2i(k % 3 - 1, k / 3 - 1);
    point = select(point, (point + size) % size, vec2i(args.wrapsX, args.wrapsY) != vec2i());
    kept = all(point >= vec2i()) && all(point < size) && abs(before[point.y * args.nx + point.x]) >= args.epsilon;
  }
  values[j * args.nx + i] = select(0.0, before[j * args.nx + i], kept);
}
