// A banded matrix applied along x or y: result[i] (+)= scale Σ weight[i][k] values[first[i] + k].
// A row of the table holds first[i] and then TAPS weights. `values2` and `result2` are a second field.
fn run(i: i32, j: i32) {
  let row = select(i, j, ALONG_Y) * (TAPS + 1);
  let first = i32(table[row]);
  let stride = select(1, args.nx, ALONG_Y);
  let start = select(j * args.columns, i, ALONG_Y);
  var sum = vec2f();
  for (var k = 0; k < TAPS; k++) {
    let column = first + k;
    let at = start + select(column, column - args.columns, column >= args.columns) * stride;
    let weight = table[row + 1 + k];
    sum.x += weight * values[at];
#if ${values2}
    sum.y += weight * values2[at];
#endif
  }
  sum *= args.scale;
  let to = j * args.nx + i;
#if ${ADD}
  sum.x += result[to];
#if ${values2}
  sum.y += result2[to];
#endif
#endif
  result[to] = sum.x;
#if ${values2}
  result2[to] = sum.y;
#endif
}
