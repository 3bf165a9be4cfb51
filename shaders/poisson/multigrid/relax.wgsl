// result = a x + b A x + c rhs.
fn run(i: i32, j: i32) {
  let k = j * args.nx + i;
  let here = x[k];
  var sum = args.a * here + args.b * laplacian(i, j, here);
#if ${rhs}
  sum += args.c * rhs[k];
#endif
  result[k] = sum;
}
