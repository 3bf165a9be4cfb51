// A later pass of a reduction: thread i folds the partial results i, i + width, i + 2 width and so on.
fn run(i: i32, j: i32) {
  var total = vec4f();
  for (var k = 4 * i; k < 4 * args.count; k += 4 * args.width) {
    let next = vec4f(partials[k], partials[k + 1], partials[k + 2], partials[k + 3]);
    total = vec4f(total.xy + next.xy, max(total.zw, next.zw));
  }
  let k = 4 * (args.offset + i);
  folded[k] = total.x;
  folded[k + 1] = total.y;
  folded[k + 2] = total.z;
  folded[k + 3] = total.w;
}
