// Copies rows of `width` values.
fn run(k: i32, unused: i32) {
  let j = k / args.width;
  let i = k - j * args.width;
  result[args.to + j * args.toPitch + i] = source[args.start + j * args.fromPitch + i];
}
