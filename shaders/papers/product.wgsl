// result (+)= scale x y, point by point.
fn run(i: i32, j: i32) {
#if ${ADD}
  result[i] += args.scale * x[i] * y[i];
#else
  result[i] = args.scale * x[i] * y[i];
#endif
}
