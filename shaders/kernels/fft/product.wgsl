// result = M source along lines, as src/kernels/fft/product.ts describes. An invocation sums a panel of four rows for
// four lines, so that each value that it loads serves four products.
fn readLines(k: i32, line: i32) -> vec4f {
  let at = k * args.fromStep + min(line + vec4i(0, 1, 2, 3), vec4i(args.lines - 1)) * args.fromPitch;
  return vec4f(source[at.x], source[at.y], source[at.z], source[at.w]);
}

fn writeLines(k: i32, line: i32, values: vec4f) {
  let at = k * args.toStep + line * args.toPitch;
  result[at] = values.x;
  if (line + 1 < args.lines) { result[at + args.toPitch] = values.y; }
  if (line + 2 < args.lines) { result[at + 2 * args.toPitch] = values.z; }
  if (line + 3 < args.lines) { result[at + 3 * args.toPitch] = values.w; }
}

fn products(at: i32, values: vec4f) -> mat4x4f {
  return mat4x4f(matrix[at] * values, matrix[at + 1] * values, matrix[at + 2] * values, matrix[at + 3] * values);
}

fn finish(row: i32, line: i32, even: vec4f, odd: vec4f) {
  if (row >= args.rows) { return; }
  if (FOLD && args.rows + row < args.outputs) { writeLines(args.rows + row, line, odd); }
  if (UNFOLD) { writeLines(args.outputs - 1 - row, line, even - odd); }
  writeLines(row, line, select(even, even + odd, UNFOLD));
}

fn run(i: i32, j: i32) {
  let first = 4 * i * args.columns;
  let second = 4 * args.extent.x * args.columns;
  var even = mat4x4f();
  var odd = mat4x4f();
  let used = i32(lengths[i]);
  for (var k = 0; k < used; k++) {
    let own = readLines(k, 4 * j);
#if ${FOLD}
    let other = readLines(args.inputs - 1 - k, 4 * j);
    even += products(first + 4 * k, own + other);
    odd += products(second + first + 4 * k, own - other);
#elif ${UNFOLD}
    even += products(first + 4 * k, own);
    odd += products(second + first + 4 * k, readLines(min(args.columns + k, args.inputs - 1), 4 * j));
#else
    even += products(first + 4 * k, own);
#endif
  }
  finish(4 * i, 4 * j, even[0], odd[0]);
  finish(4 * i + 1, 4 * j, even[1], odd[1]);
  finish(4 * i + 2, 4 * j, even[2], odd[2]);
  finish(4 * i + 3, 4 * j, even[3], odd[3]);
}
