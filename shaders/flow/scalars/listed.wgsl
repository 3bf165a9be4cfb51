// The kernel of src/flow/scalars/kernels/listed.ts.
const HEAD = 4;
const TERM = 5;

fn indexAt(k: i32) -> i32 { return 4096 * i32(list[k]) + i32(list[k + 1]); }

fn weightAt(k: i32, speed: f32) -> f32 {
  return speed * list[select(k + 3, k + 2, speed > 0.0)] + select(0.0, list[k + 4], CONDUCTS);
}

fn run(entry: i32, unused: i32) {
  let head = entry * (HEAD + TERM * (1 + args.terms));
  let point = indexAt(head);
  let axis = i32(list[head + 2]);
  var speed = 0.0;
#if ${u}
  if (axis == 0) { speed = u[point]; }
  if (axis == 1) { speed = v[point]; }
#endif
  var sum = 0.0;
  if (list[head + 3] > 0.0) {
    if (axis == 0) { sum = fluxX[point]; } else { sum = fluxY[point]; }
  }
  sum += weightAt(head + HEAD, speed) * given[indexAt(head + HEAD)];
  for (var m = 1; m <= args.terms; m++) {
    let k = head + HEAD + TERM * m;
    sum += weightAt(k, speed) * c[indexAt(k)];
  }
  if (axis == 0) { fluxX[point] = sum; }
  if (axis == 1) { fluxY[point] = sum; }
  passed[entry] = sum;
  passed[args.count + entry] += args.share * sum;
}
