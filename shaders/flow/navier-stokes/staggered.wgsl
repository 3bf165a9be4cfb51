// The staggered grid of nx × ny cells; src/flow/navier-stokes/metrics.ts describes it, and this table.
const PER_NODE = 0;
const NODE_LOWER = 1;
const NODE_UPPER = 2;
const LOW_SHARE = 3;
const PER_CELL = 4;
const CENTRE_LOWER = 5;
const CENTRE_UPPER = 6;
const FOLLOWS = 7;
const GAP = 8;
const OUTFLOW = 9;

// 1 along a bounded axis, which has an extra node, and a centre on each wall.
const WALLS = vec2i(i32(!PERIODIC_X), i32(!PERIODIC_Y));

fn cells() -> vec2i {
  return vec2i(args.nx, args.ny);
}

fn metric(axis: i32, index: i32, which: i32) -> f32 {
  if (EVEN != 0) { return evenMetric(axis, index, which); }
  return metrics[which * (args.nx + args.ny + 4) + axis * (args.nx + 2) + index];
}

// The table's entry on equal cells. A side's type is 0 for velocity, 1 for slip, 2 for outflow and 3 for pressure.
fn evenMetric(axis: i32, index: i32, which: i32) -> f32 {
  let per = vec2f(args.perX, args.perY)[axis];
  let n = cells()[axis];
  let side = (EVEN >> u32(4 * axis + 2 * min(index, 1))) & 3;
  let first = WALLS[axis] == 1 && index == 0;
  let last = WALLS[axis] == 1 && index == n;
  let onWall = first || (WALLS[axis] == 1 && index > n);
  // A node on an open side has half a cell.
  let perNode = select(per, select(0.0, 2.0 * per, side >= 2), first || last);
  switch (which) {
    case PER_NODE: { return perNode; }
    case NODE_LOWER: { return select(per * perNode, 0.0, first); }
    case NODE_UPPER: { return select(per * perNode, 0.0, last); }
    case LOW_SHARE: { return 0.5 * (1.0 + f32(last) - f32(first)); }
    case PER_CELL: { return select(per, 0.0, onWall); }
    case CENTRE_LOWER: { return per * per * select(1.0, 2.0, WALLS[axis] == 1 && index == 1); }
    case CENTRE_UPPER: { return per * per * select(1.0, 2.0, last); }
    case FOLLOWS: { return f32(!onWall || side > 0); }
    case GAP: { return select(1.0, 0.5, first || last) / per; }
    default: { return f32(onWall && side == 2); }
  }
}

// An index on a line of `count` points: wrapped if the axis is periodic, else held on the line.
fn onLine(axis: i32, index: i32, count: i32) -> i32 {
  if (WALLS[axis] == 1) { return clamp(index, 0, count - 1); }
  return index + select(0, count, index < 0) - select(0, count, index >= count);
}

// Where the component along `axis` is stored, at a node of that axis and a centre of the other.
fn face(axis: i32, node: i32, centre: i32) -> i32 {
  return select(node * (args.nx + 2 * WALLS.x) + centre, centre * (args.nx + WALLS.x) + node, axis == 0);
}
