// Thomas's algorithm on points start to end of a line: y = L⁻¹ r going down, x = U⁻¹ y going up.
// src/banded/thomas.ts describes the factors. A thread takes a bundle of up to four lines that share them. They lie
// LANES apart, so that neighbouring threads take neighbouring lines.
const WIDTH = 2 * reach + 1 + 2 * border;
const COLUMNS = reach + 1;
const ROWS = COLUMNS + border;

// A column for each line of the bundle, and a row for each field.
alias Bundle = mat4x2f;

fn gather(at: vec4i) -> Bundle {
  var values = Bundle();
  values[0] = load(at.x);
  if (bundle > 1) { values[1] = load(at.y); }
  if (bundle > 2) { values[2] = load(at.z); values[3] = load(at.w); }
  return values;
}

fn scatter(at: vec4i, values: Bundle) {
  store(at.x, values[0]);
  if (bundle > 1) { store(at.y, values[1]); }
  if (bundle > 2) { store(at.z, values[2]); store(at.w, values[3]); }
}

// A bundle that reaches past the last line repeats its first, which must be added only once.
fn accumulate(at: vec4i, values: Bundle) {
  add(at.x, values[0]);
  if (bundle > 1 && at.y != at.x) { add(at.y, values[1]); }
  if (bundle > 2 && at.z != at.x) { add(at.z, values[2]); }
  if (bundle > 2 && at.w != at.x) { add(at.w, values[3]); }
}

// Where the inverse pivot of point i is.
fn pivot(i: i32, at: vec4i) -> i32 {
  return WIDTH * select(at.x, i, oneMatrix) + reach;
}

fn run(group: i32, j: i32, lane: i32) {
  let line = bundle * group * LANES + lane;
  if (line >= args.lines) { return; }
  let step = args.step;
  let start = args.start;
  let end = args.end;
  let lines = line + LANES * vec4i(0, 1, 2, 3);
  let origin = select(vec4i(line), lines, lines < vec4i(args.lines)) * args.pitch;
  let inner = args.n - border;
  let edge = origin + inner * step;
  var b0 = Bundle();
  var b1 = Bundle();
  if (border > 0) { b0 = gather(edge); }
  if (border > 1) { b1 = gather(edge + step); }

  if (args.down != 0) {
    var y1 = Bundle();
    var y2 = Bundle();
    if (start > 0) { y1 = gather(origin + (start - 1) * step); }
    if (reach > 1 && start > 1) { y2 = gather(origin + (start - 2) * step); }
    for (var i = start; i < end; i++) {
      let at = origin + i * step;
      let f = pivot(i, at);
      var y = factors[f] * gather(at) - factors[f - 1] * y1;
      if (reach > 1) { y -= factors[f - 2] * y2; }
      if (border > 0) { b0 -= factors[f + ROWS] * y; }
      if (border > 1) { b1 -= factors[f + ROWS + 1] * y; }
      scatter(at, y);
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
        accumulate(edge + step, b1);
      }
      accumulate(edge, b0);
    }
    if (border > 0) { scatter(edge, b0); }
    if (border > 1) { scatter(edge + step, b1); }
  }

  if (args.up != 0) {
    var x1 = Bundle();
    var x2 = Bundle();
    if (end < inner) { x1 = gather(origin + end * step); }
    if (reach > 1 && end + 1 < inner) { x2 = gather(origin + (end + 1) * step); }
    for (var i = end - 1; i >= start; i--) {
      let at = origin + i * step;
      let f = pivot(i, at);
      var x = gather(at) - factors[f + 1] * x1;
      if (reach > 1) { x -= factors[f + 2] * x2; }
      if (border > 0) { x -= factors[f + COLUMNS] * b0; }
      if (border > 1) { x -= factors[f + COLUMNS + 1] * b1; }
      scatter(at, x);
      accumulate(at, x);
      x2 = x1;
      x1 = x;
    }
  }
}
