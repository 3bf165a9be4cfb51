// A dispatch of tile.wgsl on one batch.
fn planOf(group: i32) -> Plan {
  return Plan(group, args.nodes, args.lines, args.step, args.pitch, args.hole, args.span, args.nodeStride, args.lineStride);
}

fn factor(at: i32) -> f32 {
  return factors[at];
}
