// Copies rows that are `pitch` apart to rows without gaps.
fn run(i: i32, j: i32) {
  result[args.offset + j * args.width + i] = source[args.start + j * args.pitch + i];
}
