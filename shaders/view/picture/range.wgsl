// range = (low, high, least, greatest). The ends cover the values, and move only as far as they must to stay within
// `slack` times the span of them. A centred range is symmetric about 0, and reaches `clip` mean magnitudes at most.
fn run(i: i32, j: i32) {
  var total = vec3f(partials[0], partials[1], 0.0);
  for (var k = 0; k < 3 * args.width; k += 3) {
    total = vec3f(min(total.x, partials[k]), max(total.y, partials[k + 1]), total.z + partials[k + 2]);
  }
  var ends = total.xy;
#if ${CENTRED}
  ends = vec2f(-1.0, 1.0) * min(max(-total.x, total.y), args.clip * total.z / f32(args.count));
#endif
  if (ends.y <= ends.x) {
    ends += vec2f(-1.0, 1.0) * max(1.0, abs(ends.x));
  }
  let slack = args.slack * (ends.y - ends.x);
  range[0] = clamp(range[0], ends.x - slack, ends.x);
  range[1] = clamp(range[1], ends.y, ends.y + slack);
  range[2] = total.x;
  range[3] = total.y;
}
