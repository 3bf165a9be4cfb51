// LU without pivoting, in place, for the pivots from `start` up to `end`. One thread does it all.
fn run(i: i32, j: i32) {
  if (changed[0] == 0.0) { return; }
  for (var p = args.start; p < args.end; p++) {
    let last = min(args.n - 1, p + 2 * REACH);
    for (var below = p + 1; below <= last; below++) {
      let multiplier = factors[rowAt(below) + p] / factors[rowAt(p) + p];
      factors[rowAt(below) + p] = multiplier;
      if (multiplier == 0.0) { continue; }
      for (var q = p + 1; q <= last; q++) { factors[rowAt(below) + q] -= multiplier * factors[rowAt(p) + q]; }
    }
  }
}
