// Thomas's algorithm on points start to end of a line: y = L⁻¹ r going down, x = U⁻¹ y going up.
// src/banded/thomas.ts describes the factors.
const WIDTH = 2 * reach + 1 + 2 * border;
const COLUMNS = reach + 1;
const ROWS = COLUMNS + border;

// Where the inverse pivot of point i is.
fn pivot(i: i32, at: i32) -> i32 {
#if ${oneMatrix}
  return WIDTH * i + reach;
#else
  return WIDTH * at + reach;
#endif
}

fn run(line: i32, j: i32) {
  let step = args.step;
  let start = args.start;
  let end = args.end;
  let origin = line * args.pitch;
  let inner = args.n - border;
  let edge = origin + inner * step;
  var b0 = vec2f();
  var b1 = vec2f();
  if (border > 0) { b0 = load(edge); }
  if (border > 1) { b1 = load(edge + step); }

  if (args.down != 0) {
    var y1 = vec2f();
    var y2 = vec2f();
    if (start > 0) { y1 = load(origin + (start - 1) * step); }
    if (reach > 1 && start > 1) { y2 = load(origin + (start - 2) * step); }
    for (var i = start; i < end; i++) {
      let at = origin + i * step;
      let f = pivot(i, at);
      var y = factors[f] * load(at) - factors[f - 1] * y1;
      if (reach > 1) { y -= factors[f - 2] * y2; }
      if (border > 0) { b0 -= factors[f + ROWS] * y; }
      if (border > 1) { b1 -= factors[f + ROWS + 1] * y; }
      store(at, y);
      y2 = y1;
      y1 = y;
    }
    if (border > 0 && end == inner) {
      let r0 = b0;
      let f = pivot(inner, edge) + COLUMNS;
      b0 = factors[f] * r0;
      if (border > 1) {
        let g = pivot(inner + 1, edge + step) + COLUMNS;
        b0 += factors[f + 1] * b1;
        b1 = factors[g] * r0 + factors[g + 1] * b1;
        add(edge + step, b1);
      }
      add(edge, b0);
    }
    if (border > 0) { store(edge, b0); }
    if (border > 1) { store(edge + step, b1); }
  }

  if (args.up != 0) {
    var x1 = vec2f();
    var x2 = vec2f();
    if (end < inner) { x1 = load(origin + end * step); }
    if (reach > 1 && end + 1 < inner) { x2 = load(origin + (end + 1) * step); }
    for (var i = end - 1; i >= start; i--) {
      let at = origin + i * step;
      let f = pivot(i, at);
      var x = load(at) - factors[f + 1] * x1;
      if (reach > 1) { x -= factors[f + 2] * x2; }
      if (border > 0) { x -= factors[f + COLUMNS] * b0; }
      if (border > 1) { x -= factors[f + COLUMNS + 1] * b1; }
      store(at, x);
      add(at, x);
      x2 = x1;
      x1 = x;
    }
  }
}
