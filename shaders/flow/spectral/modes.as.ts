// An item is a row of modes, and in `rates` a row of waves. A Pair holds u and v of one mode.
import { all, at, type Field, get, type Pair, pair, put, spread, swapped } from "../../simd.as";

function turns(m: i32): f64 {
  return (m & 1 ? (m + 1) >> 1 : -(m >> 1)) as f64;
}

function partner(m: i32): i32 {
  return m & 1 ? m + 1 : max(m - 1, 0);
}

/** The force and the buoyancy on u and v in one mode. */
function pushOn(force: Field, place: i32, w: Field, here: i32, buoyancy: Field, layers: i32): Pair {
  let sum = force ? get<Pair>(force, place * layers) : all<Pair>(0);
  if (buoyancy) for (let l = 2; l < layers; l++) sum += get<Pair>(buoyancy, 2 * l) * spread<Pair>(w, here * layers + l);
  return sum;
}

/** The velocity's rate in a row of waves. A wave's modes are cc, sc, cs and ss; where it has no sine, they coincide. */
function velocityRow(
  j: i32,
  products: Field,
  w: Field,
  force: Field,
  buoyancy: Field,
  rate: Field,
  mx: i32,
  layers: i32,
  unitX: f64,
  ky: f64,
  pitch: i32,
  FLUXES: bool,
  PROJECT: bool,
): void {
  const count = FLUXES ? 2 * layers - 2 : layers;
  const low = max(2 * j - 1, 0);
  const high = 2 * j;
  const signed = pair(-ky, ky);
  const zero = all<Pair>(0);
  let wave: f64 = 0;
  for (let s = 0, c = 0; s < mx; c = s + 1, s += 2, wave += 1) {
    const kx = unitX * wave;
    let cc = zero;
    let sc = zero;
    let cs = zero;
    let ss = zero;
    if (products) {
      const a = get<Pair>(products, (low * mx + c) * count);
      const b = get<Pair>(products, (low * mx + s) * count);
      const d = get<Pair>(products, (high * mx + c) * count);
      const e = get<Pair>(products, (high * mx + s) * count);
      const both = all<Pair>(kx);
      cc = FLUXES ? signed * swapped(d) - both * b : zero - a;
      sc = FLUXES ? signed * swapped(e) + both * a : zero - b;
      cs = FLUXES ? zero - signed * swapped(a) - both * e : zero - d;
      ss = FLUXES ? both * d - signed * swapped(b) : zero - e;
    }
    if (force | buoyancy) {
      cc += pushOn(force, low * pitch + c, w, low * mx + c, buoyancy, layers);
      sc += pushOn(force, low * pitch + s, w, low * mx + s, buoyancy, layers);
      cs += pushOn(force, high * pitch + c, w, high * mx + c, buoyancy, layers);
      ss += pushOn(force, high * pitch + s, w, high * mx + s, buoyancy, layers);
    }
    let own = all<Pair>(1);
    let other = zero;
    if (PROJECT && j + s > 0) {
      const per = 1 / (kx * kx + ky * ky);
      own = pair(ky * ky * per, kx * kx * per);
      other = all<Pair>(kx * ky * per);
    }
    put<Pair>(rate, (low * mx + c) * layers, own * cc + other * swapped(ss));
    put<Pair>(rate, (low * mx + s) * layers, own * sc - other * swapped(cs));
    put<Pair>(rate, (high * mx + c) * layers, own * cs - other * swapped(sc));
    put<Pair>(rate, (high * mx + s) * layers, own * ss + other * swapped(cc));
  }
}

export function rates(
  first: i32,
  end: i32,
  products: Field,
  w: Field,
  force: Field,
  buoyancy: Field,
  rate: Field,
  mx: i32,
  layers: i32,
  unitX: f64,
  unitY: f64,
  pitch: i32,
  FLUXES: bool,
  PROJECT: bool,
): void {
  const count = 2 * layers - 2;
  for (let j = first; j < end; j++) {
    const wavenumber = unitY * (j as f64);
    if (FLUXES && PROJECT && layers === 2)
      velocityRow(j, products, w, force, 0, rate, mx, 2, unitX, wavenumber, pitch, true, true);
    else velocityRow(j, products, w, force, buoyancy, rate, mx, layers, unitX, wavenumber, pitch, FLUXES, PROJECT);
    for (let q = max(2 * j - 1, 0); q <= 2 * j && layers > 2; q++) {
      const ky = unitY * turns(q);
      for (let m = 0; m < mx; m++) {
        const kx = unitX * turns(m);
        const alongX = at(products, (q * mx + partner(m)) * count);
        const alongY = at(products, (partner(q) * mx + m) * count);
        for (let l = 2, k = (q * mx + m) * layers + 2; l < layers; l++, k++) {
          let sum = force ? get<f64>(force, (q * pitch + m) * layers + l) : 0;
          if (FLUXES) sum -= kx * get<f64>(alongX, 2 * l - 2) + ky * get<f64>(alongY, 2 * l - 1);
          else if (products) sum -= get<f64>(products, k);
          put<f64>(rate, k, sum);
        }
      }
    }
  }
}

export function gradient(
  first: i32,
  end: i32,
  w: Field,
  result: Field,
  mx: i32,
  layers: i32,
  unitX: f64,
  unitY: f64,
): void {
  for (let q = first; q < end; q++) {
    const ky = unitY * turns(q);
    for (let m = 0; m < mx; m++) {
      const kx = unitX * turns(m);
      const alongX = at(w, (q * mx + partner(m)) * layers);
      const alongY = at(w, (partner(q) * mx + m) * layers);
      for (let l = 0, k = (q * mx + m) * layers; l < layers; l++, k++) {
        put<f64>(result, 3 * k, get<f64>(w, k));
        put<f64>(result, 3 * k + 1, kx * get<f64>(alongX, l));
        put<f64>(result, 3 * k + 2, ky * get<f64>(alongY, l));
      }
    }
  }
}

export function derive(
  first: i32,
  end: i32,
  w: Field,
  result: Field,
  mx: i32,
  layers: i32,
  unitX: f64,
  unitY: f64,
  CURL: bool,
  INVERT: bool,
): void {
  for (let q = first; q < end; q++) {
    const ky = unitY * turns(q);
    for (let m = 0; m < mx; m++) {
      const kx = unitX * turns(m);
      const x = at(w, (q * mx + partner(m)) * layers);
      const y = at(w, (partner(q) * mx + m) * layers);
      const value = CURL ? kx * get<f64>(x, 1) - ky * get<f64>(y, 0) : kx * get<f64>(x, 0) + ky * get<f64>(y, 1);
      put<f64>(result, q * mx + m, INVERT && q + m > 0 ? value / (kx * kx + ky * ky) : value);
    }
  }
}
