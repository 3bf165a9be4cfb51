// coarse = the mean of rhs − A x over each coarse cell. For each coarse column and then each coarse row, `overlaps`
// holds the first fine cell under it, and the shares of three.
fn run(i: i32, j: i32) {
  let column = 4 * i;
  let row = 4 * (args.mx + j);
  let first = vec2i(i32(overlaps[column]), i32(overlaps[row]));
  var sum = 0.0;
  for (var b = 0; b < TAPS_Y; b++) {
    for (var a = 0; a < TAPS_X; a++) {
      let cell = min(first + vec2i(a, b), vec2i(args.nx, args.ny) - 1);
      let k = cell.y * args.nx + cell.x;
      sum += overlaps[column + 1 + a] * overlaps[row + 1 + b] * (rhs[k] - laplacian(cell.x, cell.y, x[k]));
    }
  }
  coarse[j * args.mx + i] = sum;
}
