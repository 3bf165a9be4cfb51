// The trapezoidal sums of Σ coefficients[m] uᵐ and of |∇u|², and the largest slope, by forward differences.
fn term(i: i32, j: i32) -> vec4f {
  let k = j * args.nx + i;
  let last = vec2i(i, j) == vec2i(args.nx, args.ny) - 1;
  let east = select(1, select(-i, 0, WALLS_X), last.x);
  let north = select(args.nx, select(-j * args.nx, 0, WALLS_Y), last.y);
  let slope = vec2f(magnitude((u[k + east] - u[k]) * args.perX), magnitude((u[k + north] - u[k]) * args.perY));
  let weight = select(vec2f(1.0), vec2f(0.5), vec2(WALLS_X && (i == 0 || last.x), WALLS_Y && (j == 0 || last.y)));
  var sum = 0.0;
  for (var m = args.terms - 1; m >= 0; m--) { sum = sum * u[k] + coefficients[m]; }
  return vec4f(weight.x * weight.y * sum, dot(weight.yx, slope * slope), slope.x + slope.y, 0.0);
}
