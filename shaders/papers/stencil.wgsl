// result (+)= scale (taps[REACH] x[i] + Σ taps[REACH + m] (x[i + m] - x[i])) along one axis, and 0 on every wall.
// Beyond a wall, x is its mirror image if EVEN, and minus that if not.
fn run(i: i32, j: i32) {
  let k = j * args.nx + i;
  if ((WALLS_X && (i == 0 || i == args.nx - 1)) || (WALLS_Y && (j == 0 || j == args.ny - 1))) {
    result[k] = 0.0;
    return;
  }
  let place = select(i, j, ALONG_Y);
  let n = select(args.nx, args.ny, ALONG_Y);
  let stride = select(1, args.nx, ALONG_Y);
  let period = select(n, 2 * (n - 1), select(WALLS_X, WALLS_Y, ALONG_Y));
  let centre = x[k];
  var sum = taps[REACH] * centre;
  for (var m = -REACH; m <= REACH; m++) {
    var at = place + m;
    if (at < 0 || at >= period) { at = (at + REACH * period) % period; }
    let mirrored = at >= n;
    let value = x[k + (select(at, period - at, mirrored) - place) * stride];
    sum += taps[REACH + m] * (select(value, -value, mirrored && !EVEN) - centre);
  }
#if ${ADD}
  result[k] += args.scale * sum;
#else
  result[k] = args.scale * sum;
#endif
}
