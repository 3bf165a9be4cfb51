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
  return metrics[which * (args.nx + args.ny + 4) + axis * (args.nx + 2) + index];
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
