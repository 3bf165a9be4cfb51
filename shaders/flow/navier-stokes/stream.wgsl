// result = ψ on all the corners of the cells: −v summed along the bottom from 0, then u summed up each column.
fn run(i: i32, unused: i32) {
  var psi = 0.0;
  for (var centre = WALLS.x; centre < i + WALLS.x; centre++) {
    psi -= v[face(1, 0, centre)] / metric(0, centre, PER_CELL);
  }
  result[i] = psi;
  let node = onLine(0, i, args.nx + WALLS.x);
  for (var j = 0; j < args.ny; j++) {
    psi += u[face(0, node, j + WALLS.y)] / metric(1, j + WALLS.y, PER_CELL);
    result[(j + 1) * (args.nx + 1) + i] = psi;
  }
}
