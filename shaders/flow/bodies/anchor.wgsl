// For each held point: anchor = w − given, and the anchor's rate = delta.
fn run(m: i32, unused: i32) {
  let k = i32(points[2 * m + 1]) * args.nx + i32(points[2 * m]);
#if ${given}
  anchors[2 * m] = w[k] - given[m];
#else
  anchors[2 * m] = w[k];
#endif
  anchors[2 * m + 1] = delta[k];
}
