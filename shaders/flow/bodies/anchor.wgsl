// For each held point: anchor = w − given.
fn run(m: i32, unused: i32) {
  let k = i32(points[2 * m + 1]) * args.nx + i32(points[2 * m]);
#if ${given}
  anchors[m] = w[k] - given[m];
#else
  anchors[m] = w[k];
#endif
}
