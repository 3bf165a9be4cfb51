// The row of unknown i in I - weight M A M, where M is the mask and `taps` holds the even and the odd row of A.
fn run(i: i32, unused: i32) {
  if (changed[0] == 0.0) { return; }
  let p = placeOf(i);
  for (var q = p - 2 * REACH; q <= p + 2 * REACH; q++) { factors[rowAt(p) + q] = f32(q == p); }
  if (mask[i] == 0.0) { return; }
  for (var m = 0; m <= 2 * REACH; m++) {
    let j = (i + m + REACH * (args.n - 1)) % args.n;
    factors[rowAt(p) + placeOf(j)] -= args.weight * mask[j] * taps[(i & 1) * (2 * REACH + 1) + m];
  }
}
