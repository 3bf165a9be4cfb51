// x += the bilinear interpolant of `coarse`. For each fine column and then each fine row, `neighbours` holds the lower
// coarse cell and the weights of that cell and of the next, which wraps.
fn run(i: i32, j: i32) {
  let column = 3 * i;
  let row = 3 * (args.nx + j);
  let low = vec2i(i32(neighbours[column]), i32(neighbours[row]));
  let high = select(low + 1, vec2i(), low + 1 == vec2i(args.mx, args.my));
  let weights = vec2f(neighbours[column + 1], neighbours[column + 2]);
  let below = dot(weights, vec2f(coarse[low.y * args.mx + low.x], coarse[low.y * args.mx + high.x]));
  let above = dot(weights, vec2f(coarse[high.y * args.mx + low.x], coarse[high.y * args.mx + high.x]));
  x[j * args.nx + i] += neighbours[row + 1] * below + neighbours[row + 2] * above;
}
