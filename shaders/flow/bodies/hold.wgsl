// Turns what the empty box gives for one component into what the bodies allow: held points, idle points, the fringe.
// src/flow/bodies/kernels.ts has the formulas and the record of the fringe.
fn run(m: i32, unused: i32) {
  let i = i32(points[2 * m]);
  let j = i32(points[2 * m + 1]);
  let nx = args.nx;
  let ny = args.ny;
  let k = j * nx + i;
  var value = 0.0;
  var rate = 0.0;
#if ${given}
  value = given[m];
#endif
#if ${speeding}
  rate = speeding[m];
#endif
  var change = 0.0;
  if (m < args.held) {
#if ${anchors}
    value += anchors[m];
#endif
    change = select(value - w[k], rate, RATE);
  } else if (m >= args.solid) {
    let record = 6 * (m - args.solid);
    let stiffness = fringe[record];
    let c = vec4f(fringe[record + 2], fringe[record + 3], fringe[record + 4], fringe[record + 5]);
    let neighbours = vec4f(
      w[j * nx + (i + nx - 1) % nx], w[j * nx + (i + 1) % nx], w[(j + ny - 1) % ny * nx + i], w[(j + 1) % ny * nx + i]);
    let whole = delta[k] - args.inside * w[k] + args.weight * (value - stiffness * w[k] - dot(c, neighbours));
    let implicit = whole / (1.0 + args.weight * (stiffness + c.x + c.y + c.z + c.w));
    change = select(implicit, rate + fringe[record + 1] * (whole - rate), RATE);
  }
  delta[k] = args.inside * w[k] + change;
}
