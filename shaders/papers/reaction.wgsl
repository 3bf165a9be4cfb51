// result = scale (viscosity Δu - g(v) + source), and 0 on the sides of GIVEN_SIDES. v is `reactant` if that is bound,
// else u. Beyond a wall u is its own mirror image.
fn run(i: i32, j: i32) {
  let k = j * args.nx + i;
  let ends = vec4(i == 0, i == args.nx - 1, j == 0, j == args.ny - 1);
  if ((dot(vec4i(ends), vec4i(1, 2, 4, 8)) & GIVEN_SIDES) != 0) {
    result[k] = 0.0;
    return;
  }
  let beyond = select(vec2i(args.nx, args.ny) - 1, vec2i(1), vec2(WALLS_X, WALLS_Y));
  let centre = u[k];
  let west = u[k + select(-1, beyond.x, ends[0])] - centre;
  let east = u[k + select(1, -beyond.x, ends[1])] - centre;
  let south = u[k + select(-1, beyond.y, ends[2]) * args.nx] - centre;
  let north = u[k + select(1, -beyond.y, ends[3]) * args.nx] - centre;
#if ${reactant}
  let v = reactant[k];
#else
  let v = centre;
#endif
  var reaction = 0.0;
  for (var m = TERMS - 1; m >= 0; m--) { reaction = reaction * v + g[m]; }
  var rate = args.viscosity * (args.perX * args.perX * (west + east) + args.perY * args.perY * (south + north)) - reaction;
#if ${source}
  rate += source[k];
#endif
  result[k] = args.scale * rate;
}
