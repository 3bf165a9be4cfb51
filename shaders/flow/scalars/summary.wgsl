// The summary of src/flow/scalars/kernels/stage.ts.
fn zigzag(k: i32, stride: i32) -> f32 {
  let steps = vec3f(c[k + stride] - c[k], c[k + stride] - c[k + 2 * stride], c[k + 3 * stride] - c[k + 2 * stride]);
  return max(0.0, max(min(min(steps.x, steps.y), steps.z), -max(max(steps.x, steps.y), steps.z)));
}

fn term(i: i32, j: i32) -> vec4f {
  let k = j * args.nx + i;
  let area = 1.0 / (entry(0, PER_WIDTH, i) * entry(1, PER_WIDTH, j));
  var rough = 0.0;
  if (i + 3 < args.nx) { rough += zigzag(k, 1); }
  if (j + 3 < args.ny) { rough += zigzag(k, args.nx); }
  let size = magnitude(c[k] - c[0]);
  return vec4f(area * c[k], area * rough, select(vec2f(size, 0.0), vec2f(0.0, size), c[k] < c[0]));
}
