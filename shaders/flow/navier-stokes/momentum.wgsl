// A stage of the momentum equation at second order; src/flow/navier-stokes/momentum.ts describes the scheme.

const INTERIOR = 1;
const RIM = 2;

fn w(axis: i32, node: i32, centre: i32) -> f32 {
  if (axis == 0) { return u[face(0, node, centre)]; }
  return v[face(1, node, centre)];
}

// What a face on an open side carries, less w.
fn backflow(axis: i32, wall: i32, outward: f32, here: f32) -> f32 {
  return select(0.0, -0.5 * here * metric(axis, wall, OUTFLOW), outward < 0.0);
}

fn pressure(axis: i32, cell: i32, row: i32) -> f32 {
  let held = onLine(axis, cell, cells()[axis]);
  let value = p[select(held * args.nx + row, row * args.nx + held, axis == 0)];
  return select(0.0, value, WALLS[axis] == 0 || held == cell);
}

// The component along `axis`, at node a of that axis and centre b of the other.
fn momentum(axis: i32, a: i32, b: i32, source: f32) -> f32 {
  let side = 1 - axis;
  let k = face(axis, a, b);
  let nodes = cells()[axis] + WALLS[axis];
  let centres = cells()[side] + 2 * WALLS[side];
  let perNode = metric(axis, a, PER_NODE);
  let perCell = metric(side, b, PER_CELL);
  let here = w(axis, a, b);
  if (perNode == 0.0 || perCell == 0.0) { return args.inside * here; }

  // Differences to the neighbours: behind and ahead along axis, below and above across it.
  let along = vec2f(w(axis, onLine(axis, a - 1, nodes), b), w(axis, onLine(axis, a + 1, nodes), b)) - here;
  let across = vec2f(w(axis, a, onLine(side, b - 1, centres)), w(axis, a, onLine(side, b + 1, centres))) - here;

  // The velocities through the four faces of the control volume.
  let row = b - WALLS[side];
  let low = onLine(axis, a - 1 + WALLS[axis], nodes + WALLS[axis]);
  let high = a + WALLS[axis];
  let top = onLine(side, row + 1, centres);
  let share = metric(axis, a, LOW_SHARE);
  let through = here + 0.5 * along;
  let crossing = share * vec2f(w(side, row, low), w(side, top, low)) +
    (1.0 - share) * vec2f(w(side, row, high), w(side, top, high));

  // What they carry, less w.
  var carriedAlong = 0.5 * along;
  var carriedAcross = 0.5 * across;
#if ${MATCHED}
  let farAlong = vec2f(w(axis, onLine(axis, a - 2, nodes), b), w(axis, onLine(axis, a + 2, nodes), b)) - here;
  let farAcross = vec2f(w(axis, a, onLine(side, b - 2, centres)), w(axis, a, onLine(side, b + 2, centres))) - here;
  let wideAlong = vec2(WALLS[axis] == 0) | vec2(a >= 2 && a <= nodes - 2, a >= 1 && a <= nodes - 3);
  let wideAcross = vec2(WALLS[side] == 0) | vec2(b >= 3 && b <= centres - 3, b >= 2 && b <= centres - 4);
  carriedAlong -= select(vec2f(), args.matching / 12.0 * (farAlong - along + along.yx), wideAlong);
  carriedAcross -= select(vec2f(), args.matching / 12.0 * (farAcross - across + across.yx), wideAcross);
#endif
  if (WALLS[axis] == 1 && a == 0) { carriedAlong.x = backflow(axis, 0, -here, here); }
  if (WALLS[axis] == 1 && a == nodes - 1) { carriedAlong.y = backflow(axis, nodes, here, here); }
  if (WALLS[side] == 1 && b == 1) {
    carriedAcross.x = across.x + backflow(side, 0, -crossing.x, here);
  }
  if (WALLS[side] == 1 && b == centres - 2) {
    carriedAcross.y = across.y + backflow(side, b + 1, crossing.y, here);
  }

  let sides = vec2f(-1.0, 1.0);
  let advection = perNode * dot(sides, through * carriedAlong) + perCell * dot(sides, crossing * carriedAcross);
  let laplacian = dot(along, vec2f(metric(axis, a, NODE_LOWER), metric(axis, a, NODE_UPPER))) +
    dot(across, vec2f(metric(side, b, CENTRE_LOWER), metric(side, b, CENTRE_UPPER)));
  let gradient = perNode * (pressure(axis, a, row) - pressure(axis, a - 1, row));
  return stage(axis * args.startV + k, here, source - advection, laplacian, gradient);
}

// The same on a uniform grid, away from the sides. Each pair holds the neighbours, or the faces, on the low and high side.
fn regular(k: i32, here: f32, along: vec2f, across: vec2f, crossing: vec2f, drop: f32, per: vec2f, source: f32) -> f32 {
  let ahead = along - here;
  let aside = across - here;
  let sides = vec2f(-0.5, 0.5);
  let advection = per.x * dot(sides, (here + 0.5 * ahead) * ahead) + per.y * dot(sides, crossing * aside);
  let laplacian = per.x * per.x * (ahead.x + ahead.y) + per.y * per.y * (aside.x + aside.y);
  return stage(k, here, source - advection, laplacian, per.x * drop);
}

fn sourceOf(axis: i32, k: i32) -> f32 {
#if ${sourceU}
  if (axis == 0) { return sourceU[k]; }
#endif
#if ${sourceV}
  if (axis == 1) { return sourceV[k]; }
#endif
  return 0.0;
}

// The faces to the left of a cell and below it, which share most of what they read.
fn interior(cell: vec2i) {
  let width = args.nx + WALLS.x * vec2i(1, 2);
  let a = face(0, cell.x, cell.y + WALLS.y);
  let b = face(1, cell.y, cell.x + WALLS.x);
  let c = cell.y * args.nx + cell.x;
  let rowU = vec3f(u[a - 1], u[a], u[a + 1]);
  let rowV = vec3f(v[b - 1], v[b], v[b + 1]);
  let belowU = u[a - width.x];
  let aboveV = v[b + width.y];
  let own = p[c];
  let per = vec2f(args.perX, args.perY);
#if ${resultU}
  let crossingV = 0.5 * vec2f(rowV.x + rowV.y, v[b + width.y - 1] + aboveV);
  resultU[a] = regular(a, rowU.y, rowU.xz, vec2f(belowU, u[a + width.x]), crossingV, own - p[c - 1], per, sourceOf(0, a));
#endif
#if ${resultV}
  let crossingU = 0.5 * vec2f(belowU + rowU.y, u[a - width.x + 1] + rowU.z);
  resultV[b] = regular(args.startV + b, rowV.y, vec2f(v[b - width.y], aboveV), rowV.xz, crossingU, own - p[c - args.nx], per.yx, sourceOf(1, b));
#endif
}

fn run(i: i32, j: i32) {
  var cell = vec2i(i, j) - WALLS;
  if (PART == RIM) {
    // The two outermost layers on each side: four rows, and then what is left of four columns.
    let along = j / 4;
    cell[along] = i - 1;
    cell[1 - along] = (j & 1) - 1 + ((j >> 1) & 1) * cells()[1 - along];
    if (any(cell < -WALLS) || (along == 1 && (cell.y < 1 || cell.y > args.ny - 2))) { return; }
  } else if (UNIFORM && !MATCHED && all(cell > vec2i()) && all(cell < cells() - 1)) {
    interior(cell);
    return;
  }
  if (PART != INTERIOR) { anywhere(cell, cell.x + WALLS.x, cell.y + WALLS.y); }
}

fn anywhere(cell: vec2i, i: i32, j: i32) {
  let nodes = cells() + WALLS;
  let centres = nodes + WALLS;
#if ${resultU}
  if (cell.x >= 0 && cell.x < nodes.x && j < centres.y) {
    resultU[face(0, cell.x, j)] = momentum(0, cell.x, j, sourceOf(0, face(0, cell.x, j)));
  }
#endif
#if ${resultV}
  if (cell.y >= 0 && cell.y < nodes.y && i < centres.x) {
    resultV[face(1, cell.y, i)] = momentum(1, cell.y, i, sourceOf(1, face(1, cell.y, i)));
  }
#endif
}
