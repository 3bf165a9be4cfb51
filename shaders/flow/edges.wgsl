// Sets the outermost points of a field; src/flow/sides/kernel.ts has the rules. Row j of the threads is side j: left,
// right, bottom, top. `table` holds the four sides one after another.
const GIVEN = 1;
const MIRROR = 2;
const PUSHED = 3;

fn origin(at: i32) -> f32 {
#if ${base}
  return base[at];
#else
  return 0.0;
#endif
}

fn run(k: i32, side: i32) {
  let modes = vec4i(args.left, args.right, args.bottom, args.top);
  let mode = modes[side];
  let upright = side < 2;
  let count = select(args.nx, args.ny, upright);
  if (mode == 0 || k >= count) { return; }
  var inward = select(args.nx, 1, upright) * select(1, -1, (side & 1) == 1);
  if (k == 0 || k == count - 1) {
    let other = modes[select(0, 2, upright) + min(k, 1)];
    if ((other == GIVEN && mode != GIVEN) || (other == mode && !upright)) { return; }
    if ((mode == MIRROR && other == PUSHED) || (mode == PUSHED && other == MIRROR)) { return; }
    if (other == MIRROR) { inward += select(-args.nx, args.nx, k == 0); }
  }
  let across = select(0, select(args.ny, args.nx, upright) - 1, (side & 1) == 1);
  let at = select(across * args.nx + k, k * args.nx + across, upright);
  let entry = table[select(2 * args.ny + (side - 2) * args.nx, side * args.ny, upright) + k];
  if (mode == PUSHED) {
    values[at] += entry;
    // A mirrored corner follows a pushed point, so that point's thread writes it.
    if ((k == 1 || k == count - 2) && modes[select(0, 2, upright) + min(k - 1, 1)] == MIRROR) {
      let corner = at + select(1, args.nx, upright) * select(1, -1, k == 1);
      values[corner] = origin(corner) + (values[at] - origin(at));
    }
  } else if (mode == GIVEN) {
    values[at] = origin(at) + entry;
  } else {
    values[at] = origin(at) + (values[at + inward] - origin(at + inward));
  }
}
