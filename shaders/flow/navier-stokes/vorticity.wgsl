// result = ω, on all the corners of the cells.
fn run(i: i32, j: i32) {
  result[j * (args.nx + 1) + i] = vorticity(i, j);
}
