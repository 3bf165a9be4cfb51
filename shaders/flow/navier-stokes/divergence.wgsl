// result = ∇ · (u, v), on the cells.
fn run(i: i32, j: i32) {
  result[j * args.nx + i] = divergence(i, j);
}
