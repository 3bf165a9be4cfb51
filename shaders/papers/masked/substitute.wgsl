// Substitution for the places from `start` up to `end`: with L in that order, or if UPPER with U in the other.
fn run(unused: i32, j: i32) {
  for (var k = args.start; k < args.end; k++) {
    let p = select(k, args.start + args.end - 1 - k, UPPER);
    let i = unknownAt(p);
    if (mask[i] == 0.0) { continue; }
    let last = select(p - 1, min(args.n - 1, p + 2 * REACH), UPPER);
    var sum = values[i];
    for (var q = select(max(0, p - 2 * REACH), p + 1, UPPER); q <= last; q++) {
      sum -= factors[rowAt(p) + q] * values[unknownAt(q)];
    }
    values[i] = select(sum, sum / factors[rowAt(p) + p], UPPER);
  }
}
