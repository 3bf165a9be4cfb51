// The forces on the nodes; src/flow/navier-stokes/rotational/kernels.ts has the formulas.
fn run(i: i32, j: i32) {
  let width = args.nx + WALLS.x;
  let ku = window(1, j - 2 + WALLS.y, 4, args.ny + 2 * WALLS.y) * width + i;
  let kv = window(0, i - 2 + WALLS.x, 4, args.nx + 2 * WALLS.x) + j * (width + WALLS.x);
  let column = vec4f(u[ku.x], u[ku.y], u[ku.z], u[ku.w]);
  let row = vec4f(v[kv.x], v[kv.y], v[kv.z], v[kv.w]);
  // Differences are formed before they are weighed, which keeps f32 accurate on fine grids.
  let w = vec2f(column.y + dot(fourWeights(1, j, VALUE), column - column.y), row.y + dot(fourWeights(0, i, VALUE), row - row.y));
  let omega = dot(fourWeights(0, i, SLOPE), row - row.y) - dot(fourWeights(1, j, SLOPE), column - column.y);
  let energy = 0.5 * dot(w, w);
  var force = omega * vec2f(w.y, -w.x);
  if (MEASURE) {
    force = vec2f(energy, omega);
  } else if (WALLS.x + WALLS.y > 0) {
    let inward = vec2f(weight(0, i, INWARD), weight(1, j, INWARD));
    let back = vec2f(weight(0, i, OUTFLOW), weight(1, j, OUTFLOW)) * max(vec2f(), inward * w);
    force += inward * energy - (0.5 * back + 0.75 * back.yx) * w;
  }
  forceU[j * width + i] = force.x;
  forceV[j * width + i] = force.y;
}
