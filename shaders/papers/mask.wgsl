// `large` is 1 at the even points, and at the odd ones within `neighbours` details of one that reaches the threshold.
// `small` is 1 at the rest. Every thread that changes its point writes the same 1 to changed[0].
fn run(i: i32, j: i32) {
  var kept = i % 2 == 0;
  for (var m = -args.neighbours; m <= args.neighbours; m++) {
    kept = kept || abs(values[(i + 2 * m + args.neighbours * args.n) % args.n]) >= args.threshold;
  }
  if (large[i] != f32(kept)) { changed[0] = 1.0; }
  large[i] = f32(kept);
  small[i] = f32(!kept);
}
