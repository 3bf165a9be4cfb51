// Over the cells: the sums of area × kinetic energy and of area × ω² / 2 at their lower left corners and at those on
// the far walls; the largest |u| / hx + |v| / hy; and the largest component.
fn enstrophy(i: i32, j: i32) -> f32 {
  let omega = vorticity(i, j);
  return 0.5 * omega * metric(0, i, GAP) * omega * metric(1, j, GAP);
}

fn term(i: i32, j: i32) -> vec4f {
  let w = faces(i, j);
  let size = vec4f(magnitude(w.x), magnitude(w.y), magnitude(w.z), magnitude(w.w));
  let per = perCell(i, j);
  let last = vec2i(vec2i(i, j) == cells() - 1) * WALLS;
  var spin = 0.0;
  for (var corner = 0; corner <= last.x + 2 * last.y; corner++) {
    if ((corner & 1) <= last.x) { spin += enstrophy(i + (corner & 1), j + (corner >> 1)); }
  }
  let largest = max(size.xz, size.yw);
  return vec4f(dot(size, size) / (4.0 * per.x * per.y), spin, dot(largest, per), max(largest.x, largest.y));
}
