// result[k] is the largest of the k-th group of `size` values.
fn run(k: i32, j: i32) {
  var largest = 0.0;
  for (var i = k * args.size; i < min((k + 1) * args.size, args.n); i++) { largest = max(largest, values[i]); }
  result[k] = largest;
}
