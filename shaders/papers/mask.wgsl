// `large` is 1 at the even points, and at the odd ones within `neighbours` details of one that reaches the threshold.
// `small` is 1 at the rest. `moved` is 1 at the points that change from one to the other.
fn run(i: i32, j: i32) {
  var kept = i % 2 == 0;
  for (var m = -args.neighbours; m <= args.neighbours; m++) {
    kept = kept || abs(values[(i + 2 * m + args.neighbours * args.n) % args.n]) >= args.threshold;
  }
  moved[i] = f32(large[i] != f32(kept));
  large[i] = f32(kept);
  small[i] = f32(!kept);
}
