// y[target] = scale Σ weight x[source], plus y[target] if ADD. An index is two digits in base 4096.
fn inRows(k: i32) -> i32 { return 4096 * i32(rows[k]) + i32(rows[k + 1]); }

fn run(row: i32, unused: i32) {
  var sum = 0.0;
  for (var k = inRows(4 * row + 2); k < inRows(4 * row + 6); k++) {
    let source = 4096 * i32(entries[3 * k]) + i32(entries[3 * k + 1]);
#if ${x}
    sum += entries[3 * k + 2] * x[source];
#else
    sum += entries[3 * k + 2] * y[source];
#endif
  }
  let at = inRows(4 * row);
  y[at] = select(0.0, y[at], ADD) + args.scale * sum;
}
