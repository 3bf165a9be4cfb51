// delta = gamma N + zeta N′ + span (ν Δw − ∂p) for the component w along AXIS, with N = source − (u · ∇) w.
// The point is node a along AXIS and centre b along the other axis.
const ACROSS = 1 - AXIS;

// What a face on an open side carries, less w. Flow that comes back in brings no energy with it.
fn backflow(outward: f32, here: f32) -> f32 {
  return select(0.0, -0.5 * here, outward < 0.0);
}

fn pressure(cell: i32, row: i32) -> f32 {
  let held = onLine(AXIS, cell, cells()[AXIS]);
  let value = p[select(held * args.nx + row, row * args.nx + held, AXIS == 0)];
  return select(0.0, value, WALLS[AXIS] == 0 || held == cell);
}

fn run(i: i32, j: i32) {
  let a = select(j, i, AXIS == 0);
  let b = select(i, j, AXIS == 0);
  let k = face(AXIS, a, b);
  let nodes = cells()[AXIS] + WALLS[AXIS];
  let centres = cells()[ACROSS] + 2 * WALLS[ACROSS];
  let perNode = metric(AXIS, a, PER_NODE);
  let perCell = metric(ACROSS, b, PER_CELL);
  if (perNode == 0.0 || perCell == 0.0) {
    delta[k] = 0.0;
    if (KEEP) { previous[k] = 0.0; }
    return;
  }

  // Differences to the neighbours: behind and ahead along AXIS, below and above across it.
  let here = w[k];
  let along = vec2f(w[face(AXIS, onLine(AXIS, a - 1, nodes), b)], w[face(AXIS, onLine(AXIS, a + 1, nodes), b)]) - here;
  let across = vec2f(w[face(AXIS, a, onLine(ACROSS, b - 1, centres))], w[face(AXIS, a, onLine(ACROSS, b + 1, centres))]) - here;

  // The velocities through the four faces of the control volume.
  let row = b - WALLS[ACROSS];
  let low = onLine(AXIS, a - 1 + WALLS[AXIS], nodes + WALLS[AXIS]);
  let high = a + WALLS[AXIS];
  let top = onLine(ACROSS, row + 1, centres);
  let share = metric(AXIS, a, LOW_SHARE);
  let through = here + 0.5 * along;
  let crossing = share * vec2f(other[face(ACROSS, row, low)], other[face(ACROSS, top, low)]) +
    (1.0 - share) * vec2f(other[face(ACROSS, row, high)], other[face(ACROSS, top, high)]);

  // What they carry, less w.
  var carriedAlong = 0.5 * along;
  var carriedAcross = 0.5 * across;
#if ${MATCHED}
  let farAlong = vec2f(w[face(AXIS, onLine(AXIS, a - 2, nodes), b)], w[face(AXIS, onLine(AXIS, a + 2, nodes), b)]) - here;
  let farAcross = vec2f(w[face(AXIS, a, onLine(ACROSS, b - 2, centres))], w[face(AXIS, a, onLine(ACROSS, b + 2, centres))]) - here;
  let wideAlong = vec2(WALLS[AXIS] == 0) | vec2(a >= 2 && a <= nodes - 2, a >= 1 && a <= nodes - 3);
  let wideAcross = vec2(WALLS[ACROSS] == 0) | vec2(b >= 3 && b <= centres - 3, b >= 2 && b <= centres - 4);
  carriedAlong -= select(vec2f(), args.matching / 12.0 * (farAlong - along + along.yx), wideAlong);
  carriedAcross -= select(vec2f(), args.matching / 12.0 * (farAcross - across + across.yx), wideAcross);
#endif
  if (WALLS[AXIS] == 1 && a == 0) { carriedAlong.x = backflow(-here, here); }
  if (WALLS[AXIS] == 1 && a == nodes - 1) { carriedAlong.y = backflow(here, here); }
  if (WALLS[ACROSS] == 1 && b == 1) {
    carriedAcross.x = across.x + metric(ACROSS, 0, FOLLOWS) * backflow(-crossing.x, here);
  }
  if (WALLS[ACROSS] == 1 && b == centres - 2) {
    carriedAcross.y = across.y + metric(ACROSS, b + 1, FOLLOWS) * backflow(crossing.y, here);
  }

  let sides = vec2f(-1.0, 1.0);
  var terms = -perNode * dot(sides, through * carriedAlong) - perCell * dot(sides, crossing * carriedAcross);
#if ${source}
  terms += source[k];
#endif
  let laplacian = dot(along, vec2f(metric(AXIS, a, NODE_LOWER), metric(AXIS, a, NODE_UPPER))) +
    dot(across, vec2f(metric(ACROSS, b, CENTRE_LOWER), metric(ACROSS, b, CENTRE_UPPER)));
  let gradient = perNode * (pressure(a, row) - pressure(a - 1, row));
  var change = args.gamma * terms + args.span * (args.viscosity * laplacian - gradient);
  if (RECALL) { change += args.zeta * previous[k]; }
  if (KEEP) { previous[k] = terms; }
  delta[k] = change;
}
