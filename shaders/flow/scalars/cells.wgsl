// The twin of src/flow/scalars/kernels/cells.ts.
const MEAN = 0;
const BIAS = 6;
const CONDUCTED = 12;
const PER_WIDTH = 18;
const TO_FACE = 19;
const COLUMNS = 20;

fn countOf(axis: i32) -> i32 { return select(args.ny, args.nx, axis == 0); }

fn wallsOf(axis: i32) -> i32 { return select(args.wallsY, args.wallsX, axis == 0); }

fn within(axis: i32, a: i32) -> i32 {
  let count = countOf(axis);
  // No stencil reaches further than twice round the shortest axis, and a division is slow.
  let once = a + select(0, count, a < 0) - select(0, count, a >= count);
  let twice = once + select(0, count, once < 0) - select(0, count, once >= count);
  return select(twice, clamp(a, 0, count - 1), wallsOf(axis) > 0);
}

fn cell(axis: i32, a: i32, row: i32) -> i32 {
  let along = within(axis, a);
  let across = within(1 - axis, row);
  return select(along * args.nx + across, across * args.nx + along, axis == 0);
}

fn face(axis: i32, a: i32, row: i32) -> i32 {
  let node = select(a, 0, a == countOf(axis) + wallsOf(axis));
  let centre = within(1 - axis, row) + wallsOf(1 - axis);
  return select(node * (args.nx + 2 * args.wallsX) + centre, centre * (args.nx + args.wallsX) + node, axis == 0);
}

fn entry(axis: i32, column: i32, a: i32) -> f32 {
  return table[(axis * COLUMNS + column) * (max(args.nx, args.ny) + 1) + a];
}

fn isFace(axis: i32, a: i32, row: i32) -> bool {
  return a < countOf(axis) + wallsOf(axis) && row < countOf(1 - axis);
}
