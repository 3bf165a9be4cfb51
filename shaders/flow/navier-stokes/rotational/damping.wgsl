// The damping of the component along AXIS; src/flow/navier-stokes/rotational/damping.ts has the formula.
const REACH = 3;
const PER = 7;

// Along one axis, at point i of a line of `count` points that starts at `start`, `stride` apart.
fn term(axis: i32, i: i32, count: i32, start: i32, stride: i32, speed: f32) -> f32 {
  let per = metric(axis, i, PER);
  let excess = speed - args.least * per;
  if (excess <= 0.0) { return 0.0; }
  var sum = 0.0;
  for (var step = -REACH; step <= REACH; step++) {
    // Beyond a side the weight is 0, so the line may wrap there too.
    sum += metric(axis, i, REACH + step) * (w[start + (i + step + REACH * count) % count * stride] - w[start + i * stride]);
  }
  return excess * per * sum;
}

fn run(i: i32, j: i32) {
  const SIDE = 1 - AXIS;
  let nodes = cells() + WALLS;
  let centres = nodes + WALLS;
  let a = vec2i(i, j)[AXIS];
  let b = vec2i(i, j)[SIDE];
  let row = b - WALLS[SIDE];
  if (a >= nodes[AXIS] || row < 0 || row >= cells()[SIDE] || metric(AXIS, a, REACH) == 0.0) { return; }
  let k = face(AXIS, a, b);
  let behind = w[face(AXIS, onLine(AXIS, a - 1, nodes[AXIS]), b)];
  let ahead = w[face(AXIS, onLine(AXIS, a + 1, nodes[AXIS]), b)];
  let high = a + WALLS[AXIS];
  let low = onLine(AXIS, high - 1, centres[AXIS]);
  let top = onLine(SIDE, row + 1, nodes[SIDE]);
  let crossing = abs(vec4f(other[face(SIDE, row, low)], other[face(SIDE, row, high)], other[face(SIDE, top, low)],
    other[face(SIDE, top, high)]));
  let damping = term(AXIS, a, nodes[AXIS], face(AXIS, 0, b), face(AXIS, 1, 0), max(abs(w[k]), max(abs(behind), abs(ahead)))) +
    term(SIDE, b, centres[SIDE], face(AXIS, a, 0), face(AXIS, 0, 1), max(max(crossing.x, crossing.y), max(crossing.z, crossing.w)));
  if (damping == 0.0) { return; }
  result[k] -= args.gamma * damping;
  if (KEEP) { previous[k] -= damping; }
}
