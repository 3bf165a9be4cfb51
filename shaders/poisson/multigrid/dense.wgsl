// x = inverse rhs, with the matrix stored by columns.
fn run(i: i32, j: i32) {
  var sum = 0.0;
  for (var k = 0; k < args.count; k++) {
    sum += inverse[k * args.count + i] * rhs[k];
  }
  x[i] = sum;
}
