// Over the cells: the largest |∇ · u|, and the largest times the cell's shorter side.
fn term(i: i32, j: i32) -> vec4f {
  let size = magnitude(divergence(i, j));
  let per = perCell(i, j);
  return vec4f(0.0, 0.0, size, size / max(per.x, per.y));
}
