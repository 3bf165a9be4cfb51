// result = √(result² + other²), point by point.
fn run(i: i32, j: i32) {
  result[i] = length(vec2f(result[i], other[i]));
}
