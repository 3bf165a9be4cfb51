// A stage of the component along AXIS; src/flow/navier-stokes/rotational/kernels.ts has the formulas.

// A second derivative of w, on the line of `count` points that starts at `start`, `stride` apart.
fn second(axis: i32, i: i32, row: i32, first: i32, count: i32, start: i32, stride: i32, here: f32) -> f32 {
  let four = window(axis, first, 5, count);
  let k = start + four * stride;
  let fifth = start + select(four.w + 1, 0, four.w + 1 == count) * stride;
  let rises = vec4f(w[k.x], w[k.y], w[k.z], w[k.w]) - here;
  return dot(fourWeights(axis, i, row), rises) + weight(axis, i, row + 4) * (w[fifth] - here);
}

fn run(i: i32, j: i32) {
  const SIDE = 1 - AXIS;
  let cells = vec2i(args.nx, args.ny);
  var shape = cells + WALLS;
  shape[SIDE] += WALLS[SIDE];
  if (i >= shape.x || j >= shape.y) { return; }
  let k = j * shape.x + i;
  let a = vec2i(i, j)[AXIS];
  let b = vec2i(i, j)[SIDE];
  let cell = b - WALLS[SIDE];
  let here = w[k];
  if (cell < 0 || cell == cells[SIDE] || weight(AXIS, a, STEPPED) == 0.0) {
    result[k] = args.inside * here;
    return;
  }
  let ofNodes = vec2i(1, args.nx + WALLS.x);
  let n = a * ofNodes[AXIS] + window(SIDE, cell - 1, 4, cells[SIDE] + WALLS[SIDE]) * ofNodes[SIDE];
  var mean = dot(fourWeights(SIDE, cell, MEAN), vec4f(force[n.x], force[n.y], force[n.z], force[n.w]));
#if ${source}
  mean += source[k];
#endif
  let strides = vec2i(1, shape.x);
  let laplacian = second(AXIS, a, ALONG, a - 2, shape[AXIS], b * strides[SIDE], strides[AXIS], here) +
    second(SIDE, cell, ACROSS, b - 2, shape[SIDE], a * strides[AXIS], strides[SIDE], here);
  let ofCells = vec2i(1, args.nx);
  let c = cell * ofCells[SIDE] + window(AXIS, a - 2, 4, cells[AXIS]) * ofCells[AXIS];
  let pressures = vec4f(p[c.x], p[c.y], p[c.z], p[c.w]);
  // The weights sum to INWARD.
  let gradient = dot(fourWeights(AXIS, a, GRADIENT), pressures - pressures.y) + weight(AXIS, a, INWARD) * pressures.y;
  result[k] = stage(k, here, mean, laplacian, gradient);
}
