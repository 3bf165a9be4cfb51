// The least value, the greatest, and the sum of the magnitudes, of every `width`-th value from the i-th on.
fn run(i: i32, j: i32) {
  var total = vec3f(values[i], values[i], 0.0);
  for (var k = i; k < args.count; k += args.width) {
    let value = values[k];
    total = vec3f(min(total.x, value), max(total.y, value), total.z + abs(value));
  }
  partials[3 * i] = total.x;
  partials[3 * i + 1] = total.y;
  partials[3 * i + 2] = total.z;
}
