// The stage of src/flow/scalars/kernels/stage.ts.
const KEEP_RATE = 1;
const KEEP_START = 2;

fn run(i: i32, j: i32) {
  let k = j * args.nx + i;
  let alongX = (fluxX[face(0, i + 1, j)] - fluxX[face(0, i, j)]) * entry(0, PER_WIDTH, i);
  let alongY = (fluxY[face(1, j + 1, i)] - fluxY[face(1, j, i)]) * entry(1, PER_WIDTH, j);
  var rate = -(alongX + alongY);
#if ${source}
  rate += source[k];
#endif
  var old = 0.0;
  if (OWN) { old = result[k]; }
  var change = args.gamma * rate;
#if ${previous}
  if (RECALL) { change += args.zeta * previous[k]; }
  if (KEEPS == KEEP_RATE) { previous[k] = rate; }
  if (KEEPS == KEEP_START) { previous[k] = old; }
#endif
  result[k] = args.own * old + change;
}
