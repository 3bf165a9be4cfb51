import { all, type Field, get, type Pair, put } from "../simd.as";

function sumAt<T>(east: i32, west: i32, u: Field, delta: Field, ahead: T, behind: T, POWER: i32): T {
  const a = delta ? get<T>(u, east) + ahead * get<T>(delta, east) : get<T>(u, east);
  const b = delta ? get<T>(u, west) + behind * get<T>(delta, west) : get<T>(u, west);
  let sum = all<T>(1);
  let power = b;
  for (let m = 0; m <= POWER; m++) {
    sum = sum * a + power;
    power = power * b;
  }
  return sum;
}

export function quotient(
  first: i32,
  end: i32,
  u: Field,
  delta: Field,
  result: Field,
  n: i32,
  spread: i32,
  ahead: f64,
  behind: f64,
  POWER: i32,
): void {
  const factor = 1.0 / (((POWER + 1) * (POWER + 2)) as f64);
  const both = all<Pair>(factor);
  const bothAhead = all<Pair>(ahead);
  const bothBehind = all<Pair>(behind);
  const stop = min<i32>(end, n - spread);
  for (let i = first; i < end; i++) {
    for (; i >= spread && i + 2 < stop; i += 2) {
      put<Pair>(result, i, both * sumAt<Pair>(i + spread, i - spread, u, delta, bothAhead, bothBehind, POWER));
    }
    const west = (i + spread * (n - 1)) % n;
    put<f64>(result, i, factor * sumAt<f64>((i + spread) % n, west, u, delta, ahead, behind, POWER));
  }
}
