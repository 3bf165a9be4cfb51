// Periodic values on all the corners of the cells. A stream function gets the mean flow's part, and is 0 at the first.
fn run(i: i32, j: i32) {
  var value = values[(j % args.ny) * args.nx + i % args.nx];
#if ${modes}
  value += modes[0] * f32(j) * args.dy - modes[1] * f32(i) * args.dx - values[0];
#endif
  result[j * (args.nx + 1) + i] = value;
}
