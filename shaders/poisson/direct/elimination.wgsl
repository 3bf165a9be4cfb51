// Solves (Δ − λ[m]) x = rhs down every column m, as src/poisson/direct/elimination.ts describes. A column is cut into
// PARTS. Each lane eliminates all but the last cell of its part, and those last cells form a small ring of the same kind.
const COLUMNS = LANES / PARTS;

// A cell: its tie to the cell that stays, its leak and its source; and what has passed to the cell that stays.
struct Front { a: f32, own: vec2f, passed: vec2f }

// Eliminates the front's cell, which is linked to the next by b. Gives r / d, a / d and b / d.
fn eliminate(front: ptr<function, Front>, b: f32) -> vec3f {
  let cell = *front;
  let shares = vec3f(cell.own.y, cell.a, b) / (cell.a + b + cell.own.x);
  *front = Front(cell.a * shares.z, cell.own * shares.z, cell.passed + cell.own * shares.y);
  return shares;
}

// The value of the one cell that is left of a ring.
fn last(front: Front) -> f32 {
  let cell = front.own + front.passed;
  return cell.y / cell.x;
}

#if ${SHARED}
var<workgroup> fronts: array<Front, LANES>;
var<workgroup> values: array<f32, LANES>;

fn ahead(lane: i32, parts: i32) -> i32 {
  return (lane + parts * COLUMNS) % LANES;
}

fn total(lane: i32, own: f32) -> f32 {
  values[lane] = own;
  workgroupBarrier();
  var sum = 0.0;
  for (var p = 0; p < PARTS; p++) { sum += values[p * COLUMNS]; }
  return sum;
}

// The values of the last cells of the part before and of this one. Each lane goes round the ring to its own.
fn ends(lane: i32, own: Front) -> vec2f {
  fronts[lane] = own;
  workgroupBarrier();
  var part = fronts[ahead(lane, 1)];
  var front = Front(part.a, vec2f(), vec2f());
  for (var p = 1; p <= PARTS; p++) {
    let next = fronts[ahead(lane, p + 1)];
    front.own += part.own + next.passed;
    if (p < PARTS) { _ = eliminate(&front, next.a); }
    part = next;
  }
  values[lane] = last(front);
  workgroupBarrier();
  return vec2f(values[ahead(lane, PARTS - 1)], values[lane]);
}
#else
fn total(lane: i32, own: f32) -> f32 {
  return own;
}

fn ends(lane: i32, own: Front) -> vec2f {
  return vec2f(last(own));
}
#endif

// Between the two sweeps, a cell's shares wait in registers or in the fields.
#if ${HELD}
var<private> held: array<vec3f, HELD>;

fn keep(k: i32, at: i32, shares: vec3f) {
  held[k] = shares;
}

fn kept(k: i32, at: i32) -> vec3f {
  return held[k];
}
#else
fn keep(k: i32, at: i32, shares: vec3f) {
  rhs[at] = shares.x;
  x[at] = shares.z;
#if ${spikes}
  spikes[at] = shares.y;
#endif
}

fn kept(k: i32, at: i32) -> vec3f {
#if ${spikes}
  return vec3f(rhs[at], spikes[at], x[at]);
#else
  return vec3f(rhs[at], 0.0, x[at]);
#endif
}
#endif

fn run(i: i32, j: i32, lane: i32) {
  let m = i * COLUMNS + lane % COLUMNS;
  let part = lane / COLUMNS;
  let first = part * args.n / PARTS;
  let count = select(0, (part + 1) * args.n / PARTS - first, m < args.modes);
  var sum = 0.0;
  for (var k = first; m == 0 && k < first + count; k++) { sum += chain[3 * k] * rhs[k * args.modes]; }
  let mean = select(0.0, args.perLength, m == 0) * total(lane, sum);

  let eigenvalue = eigenvalues[min(m, args.modes - 1)];
  var front = Front(chain[3 * ((first + args.n - 1) % args.n) + 1], vec2f(), vec2f());
  // A singular mode has lost its mean, so nothing flows through a leak in the last cell: it only holds that cell at 0.
  if (m == 0 && part == 0) { front.passed.x = args.perLength * f32(args.n); }
  // With a constant number of turns a driver can unroll the sweeps, and so keep `held` in registers.
  let turns = select(count, HELD, HELD > 0);
  for (var k = 0; k < turns; k++) {
    if (k >= count) { continue; }
    let cell = 3 * (first + k);
    let at = (first + k) * args.modes + m;
    front.own += chain[cell] * vec2f(eigenvalue, mean - rhs[at]) + vec2f(chain[cell + 2], 0.0);
    if (k < count - 1) { keep(k, at, eliminate(&front, chain[cell + 1])); }
  }
  let end = ends(lane, front);
  var value = end.y;
  for (var k = turns - 1; k >= 0; k--) {
    if (k >= count) { continue; }
    let at = (first + k) * args.modes + m;
    if (k < count - 1) { value = dot(kept(k, at), vec3f(1.0, end.x, value)); }
    x[at] = value;
  }
}
