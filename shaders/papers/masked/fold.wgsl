// A ring of n unknowns, folded in the order 0, n - 1, 1, n - 2, ... Entry (p, q) of its matrix lies at rowAt(p) + q.
fn placeOf(i: i32) -> i32 {
  return select(2 * (args.n - i) - 1, 2 * i, 2 * i < args.n);
}

fn unknownAt(p: i32) -> i32 {
  return select(p >> 1, args.n - 1 - (p >> 1), (p & 1) == 1);
}

fn rowAt(p: i32) -> i32 {
  return (4 * p + 2) * REACH;
}

