// The velocities on the west, east, south and north faces of a cell.
fn faces(i: i32, j: i32) -> vec4f {
  let east = onLine(0, i + 1, args.nx + WALLS.x);
  let north = onLine(1, j + 1, args.ny + WALLS.y);
  return vec4f(
    u[face(0, i, j + WALLS.y)], u[face(0, east, j + WALLS.y)],
    v[face(1, j, i + WALLS.x)], v[face(1, north, i + WALLS.x)]);
}

fn perCell(i: i32, j: i32) -> vec2f {
  return vec2f(metric(0, i + WALLS.x, PER_CELL), metric(1, j + WALLS.y, PER_CELL));
}

fn divergence(i: i32, j: i32) -> f32 {
  let w = faces(i, j);
  return dot(w.yw - w.xz, perCell(i, j));
}

// ∂v/∂x − ∂u/∂y at a corner of the cells.
fn vorticity(i: i32, j: i32) -> f32 {
  let count = cells() + 2 * WALLS;
  let node = vec2i(onLine(0, i, args.nx + WALLS.x), onLine(1, j, args.ny + WALLS.y));
  let low = vec2i(onLine(0, i - 1 + WALLS.x, count.x), onLine(1, j - 1 + WALLS.y, count.y));
  let high = node + WALLS;
  return (v[face(1, node.y, high.x)] - v[face(1, node.y, low.x)]) / metric(0, i, GAP) -
    (u[face(0, node.x, high.y)] - u[face(0, node.x, low.y)]) / metric(1, j, GAP);
}
