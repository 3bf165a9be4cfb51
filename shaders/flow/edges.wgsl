// Sets the outermost points of a field. Row j of the threads is side j: left, right, bottom, top. A side's mode is
// 0 to leave it, GIVEN to take it from `table` (the four sides one after another), or MIRROR to copy its neighbour.
// Where two sides meet, a given one has the corner, and of two given ones the left or right.
const GIVEN = 1;
const MIRROR = 2;

fn run(k: i32, side: i32) {
  let modes = vec4i(args.left, args.right, args.bottom, args.top);
  let mode = modes[side];
  let upright = side < 2;
  let count = select(args.nx, args.ny, upright);
  if (mode == 0 || k >= count) { return; }
  if (k == 0 || k == count - 1) {
    let other = modes[select(0, 2, upright) + min(k, 1)];
    if (other == GIVEN && (mode != GIVEN || !upright)) { return; }
  }
  let across = select(0, select(args.ny, args.nx, upright) - 1, (side & 1) == 1);
  let at = select(across * args.nx + k, k * args.nx + across, upright);
  if (mode == GIVEN) {
    values[at] = table[select(2 * args.ny + (side - 2) * args.nx, side * args.ny, upright) + k];
  } else {
    values[at] = values[at + select(args.nx, 1, upright) * select(1, -1, (side & 1) == 1)];
  }
}
