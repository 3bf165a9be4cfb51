// result = scale (viscosity Δu - g(v) + source), and 0 on the walls. v is `reactant` if that is bound, else u.
fn run(i: i32, j: i32) {
  let k = j * args.nx + i;
  if ((WALLS_X && (i == 0 || i == args.nx - 1)) || (WALLS_Y && (j == 0 || j == args.ny - 1))) {
    result[k] = 0.0;
    return;
  }
  let centre = u[k];
  let west = u[k + select(-1, args.nx - 1, i == 0)] - centre;
  let east = u[k + select(1, -i, i == args.nx - 1)] - centre;
  let south = u[k + select(-1, args.ny - 1, j == 0) * args.nx] - centre;
  let north = u[k + select(1, -j, j == args.ny - 1) * args.nx] - centre;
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
