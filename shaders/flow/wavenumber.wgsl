// The sums of the squares of w's fourth and fifth differences along x and y, away from the outermost points.
fn differences(k: i32, stride: i32) -> vec2f {
  let rises = vec4f(w[k + stride], w[k + 2 * stride], w[k + 3 * stride], w[k + 4 * stride]) - w[k];
  let fourth = dot(rises, vec4f(-4, 6, -4, 1));
  let fifth = dot(rises, vec4f(5, -10, 10, -5)) + (w[k + 5 * stride] - w[k]);
  return vec2f(fourth * fourth, fifth * fifth);
}

fn term(i: i32, j: i32) -> vec4f {
  var sums = vec2f();
  if (i > 0 && i + 6 < args.nx) { sums += differences(j * args.nx + i, 1); }
  if (j > 0 && j + 6 < args.ny) { sums += differences(j * args.nx + i, args.nx); }
  return vec4f(sums, 0.0, 0.0);
}
