// values[i, j] += a[i] b[j] + c[i] d[j], where `factors` holds a, b, c and d in a row.
fn run(i: i32, j: i32) {
  let second = args.nx + args.ny;
  values[j * args.nx + i] += factors[i] * factors[args.nx + j] + factors[second + i] * factors[second + args.nx + j];
}
