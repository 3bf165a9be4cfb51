// The centre of each coarse cell gains `gain` times the mean of its lower left and upper right corners.
fn run(i: i32, j: i32) {
  let corner = 2 * args.stride * vec2i(i, j);
  let centre = corner + args.stride;
  let opposite = (centre + args.stride) % vec2i(args.nx, args.ny);
  let mean = 0.5 * (values[corner.y * args.nx + corner.x] + values[opposite.y * args.nx + opposite.x]);
  values[centre.y * args.nx + centre.x] += args.gain * mean;
}
