// result = a x + b y + c result, point by point. Without `accumulate`, result is only written.
fn run(i: i32, j: i32) {
  var sum = args.a * x[i];
#if ${y}
  sum += args.b * y[i];
#endif
#if ${accumulate}
  sum += args.c * result[i];
#endif
  result[i] = sum;
}
