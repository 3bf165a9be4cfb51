// Two batches of whole lines in one dispatch, each with its own field and matrices: in place of operands.wgsl and
// single.wgsl. The first `groups` workgroups take the first batch.
var<private> isSecond: bool;

fn planOf(group: i32) -> Plan {
  isSecond = group >= args.groups;
  if (group < args.groups) {
    return Plan(group, args.nodes, args.lines, args.step, args.pitch, args.hole, args.nodes, args.nodeStride, args.lineStride);
  }
  return Plan(group - args.groups, args.nodes2, args.lines2, args.step2, args.pitch2, args.hole2, args.nodes2, args.nodeStride2, args.lineStride2);
}

fn factor(at: i32) -> f32 {
  if (isSecond) { return factors2[at]; }
  return factors[at];
}

fn load(at: i32) -> vec2f {
  if (isSecond) { return vec2f(u2[at], 0.0); }
  return vec2f(u[at], 0.0);
}

fn store(at: i32, value: vec2f) {
  if (isSecond) { u2[at] = value.x; } else { u[at] = value.x; }
}

#if ${sumU}
fn add(at: i32, value: vec2f) {
  if (isSecond) { sumU2[at] += value.x; } else { sumU[at] += value.x; }
}
#endif
