// An item is a row of waves. A Pair holds two layers.
import { at, type Field, get, type Pair, put, spread } from "../../simd.as";

const PHI = 5;

/** φ₃(z), for |z| ≤ 1. */
function series(z: f64): f64 {
  let third: f64 = 1;
  const terms = abs(z) < 0.03 ? 10 : 19;
  for (let n = terms; n > 3; n--) third = 1 + third * (z / (n as f64));
  return third / 6;
}

/** φ₁(z) = (exp z − 1) / z, by halving z until the series holds, and doubling back. */
function firstPhi(z: f64): f64 {
  let small = z;
  let halvings = 0;
  for (; abs(small) >= 1 && halvings < 1100; halvings++) small *= 0.5;
  let value = 1 + small * (0.5 + small * series(small));
  for (; halvings > 0; halvings--, small *= 2) value *= 1 + 0.5 * small * value;
  return value;
}

function eighthPower(x: f64): f64 {
  const fourth = x * x * (x * x);
  return fourth * fourth;
}

export function phi(
  first: i32,
  end: i32,
  decay: Field,
  table: Field,
  mx: i32,
  my: i32,
  layers: i32,
  unitX: f64,
  unitY: f64,
  dt: f64,
  damping: f64,
): void {
  const wx = (mx + 1) >> 1;
  for (let j = first; j < end; j++) {
    const ky = unitY * (j as f64);
    const edgeY = eighthPower((j as f64) / (max(1, my >> 1) as f64));
    for (let i = 0; i < wx; i++) {
      const kx = unitX * (i as f64);
      const edge = damping * (eighthPower((i as f64) / (max(1, wx - 1) as f64)) + edgeY);
      for (let l = 0; l < layers; l++) {
        const lambda = get<f64>(decay, 2 * l) * (kx * kx + ky * ky) + get<f64>(decay, 2 * l + 1) + edge;
        const z = -lambda * dt;
        const half = firstPhi(0.5 * z);
        const whole = half * (1 + 0.25 * z * half);
        const isSmall = abs(z) < 1;
        const third = isSmall ? series(z) : ((whole - 1) / z - 0.5) / z;
        const entry = at(table, PHI * (j * wx + i) * layers + l);
        put<f64>(entry, 0, lambda);
        put<f64>(entry, layers, dt * half);
        put<f64>(entry, 2 * layers, dt * whole);
        put<f64>(entry, 3 * layers, dt * (isSmall ? 0.5 + z * third : (whole - 1) / z));
        put<f64>(entry, 4 * layers, dt * third);
      }
    }
  }
}

function weight<T>(factors: Field, entry: Field, layers: i32): T {
  return (
    spread<T>(factors, 0) * get<T>(entry, layers) +
    spread<T>(factors, 1) * get<T>(entry, 2 * layers) +
    spread<T>(factors, 2) * get<T>(entry, 3 * layers) +
    spread<T>(factors, 3) * get<T>(entry, 4 * layers)
  );
}

/** One mode, at k in the level's fields and at `place` in the state. */
function advance<T>(
  k: i32,
  place: i32,
  rate: Field,
  state: Field,
  opening: Field,
  sum: Field,
  next: Field,
  lambda: T,
  alpha: T,
  beta: T,
  gamma: T,
  isFirst: bool,
  LAST: bool,
  hasBeta: bool,
): void {
  const w = get<T>(state, place);
  const r = get<T>(rate, k) - lambda * w;
  const total = isFirst ? gamma * r : get<T>(sum, k) + gamma * r;
  if (isFirst) put<T>(opening, k, r);
  if (LAST) put<T>(state, place, w + total);
  else put<T>(sum, k, total);
  put<T>(next, k, w + (LAST ? total : hasBeta ? alpha * r + beta * get<T>(opening, k) : alpha * r));
}

/** Row j of the waves, for layer l. */
function row<T>(
  j: i32,
  l: i32,
  rate: Field,
  table: Field,
  factors: Field,
  state: Field,
  opening: Field,
  sum: Field,
  next: Field,
  mx: i32,
  layers: i32,
  pitch: i32,
  isFirst: bool,
  LAST: bool,
  hasBeta: bool,
): void {
  const start = 2 * j * mx * layers + l;
  const shift = (pitch - mx) * layers;
  let entry = at(table, PHI * j * ((pitch + 1) >> 1) * layers + l);
  for (let s = 0; s < mx; s += 2, entry = at(entry, PHI * layers)) {
    const lambda = get<T>(entry, 0);
    const gamma = weight<T>(at(factors, 8), entry, layers);
    const alpha = LAST ? gamma : weight<T>(factors, entry, layers);
    const beta = hasBeta ? weight<T>(at(factors, 4), entry, layers) : gamma;
    let k = start + s * layers;
    let place = k + 2 * j * shift;
    advance<T>(k, place, rate, state, opening, sum, next, lambda, alpha, beta, gamma, isFirst, LAST, hasBeta);
    if (s > 0)
      advance<T>(
        k - layers,
        place - layers,
        rate,
        state,
        opening,
        sum,
        next,
        lambda,
        alpha,
        beta,
        gamma,
        isFirst,
        LAST,
        hasBeta,
      );
    if (j === 0) continue;
    k -= mx * layers;
    place -= pitch * layers;
    advance<T>(k, place, rate, state, opening, sum, next, lambda, alpha, beta, gamma, isFirst, LAST, hasBeta);
    if (s > 0)
      advance<T>(
        k - layers,
        place - layers,
        rate,
        state,
        opening,
        sum,
        next,
        lambda,
        alpha,
        beta,
        gamma,
        isFirst,
        LAST,
        hasBeta,
      );
  }
}

export function stages(
  first: i32,
  end: i32,
  rate: Field,
  table: Field,
  scheme: Field,
  state: Field,
  opening: Field,
  sum: Field,
  next: Field,
  mx: i32,
  layers: i32,
  pitch: i32,
  stage: i32,
  LAST: bool,
): void {
  const factors = at(scheme, 12 * stage);
  const isFirst = stage === 0;
  let hasBeta = false;
  for (let p = 4; p < 8; p++) hasBeta = hasBeta || get<f64>(factors, p) !== 0;
  for (let j = first; j < end; j++) {
    for (let l = 0; l + 1 < layers; l += 2) {
      if (LAST)
        row<Pair>(j, l, rate, table, factors, state, opening, sum, next, mx, layers, pitch, isFirst, true, false);
      else if (hasBeta)
        row<Pair>(j, l, rate, table, factors, state, opening, sum, next, mx, layers, pitch, isFirst, false, true);
      else row<Pair>(j, l, rate, table, factors, state, opening, sum, next, mx, layers, pitch, isFirst, false, false);
    }
    if (layers & 1)
      row<f64>(
        j,
        layers - 1,
        rate,
        table,
        factors,
        state,
        opening,
        sum,
        next,
        mx,
        layers,
        pitch,
        isFirst,
        LAST,
        hasBeta,
      );
  }
}
