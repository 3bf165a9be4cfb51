// Cyclic reduction of one tile in workgroup memory. src/banded/tiles.ts describes the passes and the factors.
const TO_LEFT = 0;
const TO_RIGHT = 1;
const DIAGONAL = 2;
const LOWER = 3;
const UPPER = 4;

// A workgroup's batch, and its place in that batch.
struct Plan { group: i32, nodes: i32, lines: i32, step: i32, pitch: i32, hole: i32, span: i32, nodeStride: i32, lineStride: i32 }

// A column for each unknown of a node, and a row for each field.
alias Node = mat2x2f;

#if ${v}
var<workgroup> cells: array<vec2f, room>;
fn peek(k: i32) -> vec2f { return cells[k]; }
fn poke(k: i32, value: vec2f) { cells[k] = value; }
#else
var<workgroup> cells: array<f32, room>;
fn peek(k: i32) -> vec2f { return vec2f(cells[k], 0.0); }
fn poke(k: i32, value: vec2f) { cells[k] = value.x; }
#endif

// A gap after every 32 cells spreads the power-of-two strides over the banks.
fn cell(slot: i32, line: i32) -> i32 {
  let k = slot * wide + line;
  return k + (k >> 5);
}

fn fetch(node: i32, line: i32) -> Node {
  var value = Node(peek(cell(node * size, line)), vec2f());
  if (size > 1) { value[1] = peek(cell(node * size + 1, line)); }
  return value;
}

fn put(node: i32, line: i32, value: Node) {
  poke(cell(node * size, line), value[0]);
  if (size > 1) { poke(cell(node * size + 1, line), value[1]); }
}

fn times(record: i32, block: i32, value: Node) -> Node {
  let f = record + block * size * size;
  if (size == 1) { return factor(f) * value; }
  return value * mat2x2f(factor(f), factor(f + 1), factor(f + 2), factor(f + 3));
}

// The slot and the line of the k-th value of a tile, in the order of memory.
fn locate(plan: Plan, k: i32, slots: i32) -> vec2i {
  if (wide == 1 || plan.step > 1) { return vec2i(k / wide, k % wide); }
  return vec2i(k % slots, k / slots);
}

fn address(plan: Plan, slot: i32, line: i32) -> i32 {
  return line * plan.pitch + (slot - i32(slot > plan.hole)) * plan.step;
}

#if ${edgesU}
fn loadEdge(at: i32) -> vec2f {
#if ${edgesV}
  return vec2f(edgesU[at], edgesV[at]);
#else
  return vec2f(edgesU[at], 0.0);
#endif
}

fn storeEdge(at: i32, value: vec2f) {
  edgesU[at] = value.x;
#if ${edgesV}
  edgesV[at] = value.y;
#endif
}
#endif

fn run(index: i32, j: i32, lane: i32) {
  let plan = planOf(index);
  let group = plan.group;
  let tiles = (plan.nodes + plan.span - 1) / plan.span;
  let bundles = (plan.lines + wide - 1) / wide;
  // Neighbouring workgroups take neighbouring memory.
  let tile = select(group % tiles, group / bundles, plan.step > 1);
  let firstLine = wide * select(group / tiles, group % bundles, plan.step > 1);
  let base = tile * plan.span;
  let count = min(plan.span, plan.nodes - base);
  let slots = count * size;
  // LANES is a multiple of `wide`, so a lane keeps to one line while it reduces.
  let own = lane % wide;
  let line = min(firstLine + own, plan.lines - 1);
  let records = line * plan.lineStride + base * plan.nodeStride;

  for (var k = lane; k < slots * wide; k += LANES) {
    let place = locate(plan, k, slots);
    let slot = base * size + place.x;
    var value = vec2f();
    if (slot != plan.hole && firstLine + place.y < plan.lines) {
      let at = address(plan, slot, firstLine + place.y);
      value = load(at);
      if (args.carry > 0) { value += load(at + args.carry); }
    }
    poke(cell(place.x, place.y), value);
  }
  if (lane < wide) { put(count, own, Node()); }
  workgroupBarrier();

  var stride = 1;
  for (; stride < count; stride *= 2) {
    // Each node that stays gathers from the two that go. The tile's far end stands in for the first node past it.
    for (var i = 2 * stride * (lane / wide); i - stride < count; i += 2 * stride * (LANES / wide)) {
      var r = fetch(min(i, count), own);
      if (i > 0) { r -= times(records + (i - stride) * plan.nodeStride, TO_RIGHT, fetch(i - stride, own)); }
      if (i + stride < count) { r -= times(records + (i + stride) * plan.nodeStride, TO_LEFT, fetch(i + stride, own)); }
      put(min(i, count), own, r);
    }
    workgroupBarrier();
  }

  if (lane < wide && firstLine + own < plan.lines) {
#if ${edgesU}
    let left = (line * tiles + tile) * size;
    let right = (line * tiles + (tile + 1) % tiles) * size;
    for (var k = 0; k < size; k++) {
      if (args.finish != 0) {
        poke(cell(k, own), loadEdge(left + k));
        poke(cell(slots + k, own), loadEdge(right + k));
      } else {
        storeEdge(left + k, peek(cell(k, own)));
        storeEdge(plan.lines * tiles * size + right + k, peek(cell(slots + k, own)));
      }
    }
#else
    let x = times(records, DIAGONAL, fetch(0, own) + fetch(count, own));
    put(0, own, x);
    put(count, own, x);
#endif
  }
  if (args.finish == 0) { return; }
  workgroupBarrier();

  for (stride /= 2; stride > 0; stride /= 2) {
    for (var i = stride * (2 * (lane / wide) + 1); i < count; i += 2 * stride * (LANES / wide)) {
      let record = records + i * plan.nodeStride;
      let sides = times(record, LOWER, fetch(i - stride, own)) + times(record, UPPER, fetch(min(i + stride, count), own));
      put(i, own, times(record, DIAGONAL, fetch(i, own)) - sides);
    }
    workgroupBarrier();
  }

  for (var k = lane; k < slots * wide; k += LANES) {
    let place = locate(plan, k, slots);
    let slot = base * size + place.x;
    if (slot != plan.hole && firstLine + place.y < plan.lines) {
#if ${sumU}
      add(address(plan, slot, firstLine + place.y), peek(cell(place.x, place.y)));
#else
      store(address(plan, slot, firstLine + place.y), peek(cell(place.x, place.y)));
#endif
    }
  }
}
