// result[i] = (F(a) - F(b)) / (a - b) with F(u) = u^(POWER + 2) / ((POWER + 1)(POWER + 2)), summed as a polynomial.
// a is u + ahead delta at i + spread, and b is u + behind delta at i - spread.
fn run(i: i32, j: i32) {
  let east = (i + args.spread) % args.n;
  let west = (i + args.spread * (args.n - 1)) % args.n;
  var a = u[east];
  var b = u[west];
#if ${delta}
  a += args.ahead * delta[east];
  b += args.behind * delta[west];
#endif
  var sum = 1.0;
  var power = b;
  for (var m = 0; m <= POWER; m++) {
    sum = sum * a + power;
    power *= b;
  }
  result[i] = sum / f32((POWER + 1) * (POWER + 2));
}
