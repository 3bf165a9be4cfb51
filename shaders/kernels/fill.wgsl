// result = value.
fn run(i: i32, j: i32) {
  result[i] = args.value;
}
