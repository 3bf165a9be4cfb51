// For each held point: push = gain (given − w) + momentum × push, and w += push.
fn run(m: i32, unused: i32) {
  let k = i32(points[2 * m + 1]) * args.nx + i32(points[2 * m]);
  var lack = -w[k];
#if ${given}
  lack += given[m];
#endif
  pushes[m] = args.gain * lack + select(0.0, args.momentum * pushes[m], args.momentum > 0.0);
  w[k] += pushes[m];
}
