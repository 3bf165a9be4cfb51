// Burgers' stage where the whole stencil exists. u and v go together, since they share the velocities that carry them.
import { absolute, all, at, type Field, get, high, larger, low, type Pair, put, settle } from "../../simd.as";
import { lanes, offset, stage } from "../stage.as";

/** 6 h times the Galerkin form of c ∂w, with `behind` and `ahead` for 2 c + its neighbour. */
function galerkin<T>(behind: T, ahead: T, w: T, low: T, high: T): T {
  return ahead * (high - w) - behind * (low - w);
}

function second<T>(w: T, low: T, high: T): T {
  return high - w + (low - w);
}

function rise<T>(u: T, uNext: T, v: T, vNext: T): T {
  return larger<T>(absolute<T>(uNext - u), absolute<T>(vNext - v));
}

// biome-ignore format: one line for each kind of argument
function run<T>(
  j: i32, from: i32, to: i32, u: Field, v: Field, sourceU: Field, sourceV: Field, previous: Field, previousV: Field, resultU: Field, resultV: Field,
  nx: i32, ny: i32, perX: f64, perY: f64, gamma: f64, zeta: f64, span: f64, viscosity: f64, drag: f64, inside: bool,
  matched: bool, matching: f64, fourth: bool, recall: bool, keep: bool,
): T {
  const south = offset(j, -1, ny, 0) * nx;
  const north = offset(j, 1, ny, 0) * nx;
  const farSouth = offset(j, -2, ny, 0) * nx;
  const farNorth = offset(j, 2, ny, 0) * nx;
  const near = matched ? 1 + matching : 1;
  const nearSecond = matched && fourth ? 4.0 / 3 : 1;
  const carryX = all<T>(-near * perX * (1.0 / 6));
  const carryY = all<T>(-near * perY * (1.0 / 6));
  const spreadX = all<T>(nearSecond * viscosity * perX * perX);
  const spreadY = all<T>(nearSecond * viscosity * perY * perY);
  // The weights of the stencil at twice the spacing.
  const farX = all<T>(matching * perX * (1.0 / 12));
  const farY = all<T>(matching * perY * (1.0 / 12));
  const farSpreadX = all<T>(-1.0 / 16) * spreadX;
  const farSpreadY = all<T>(-1.0 / 16) * spreadY;
  const gammas = all<T>(gamma);
  const zetas = all<T>(zeta);
  const spans = all<T>(span);
  const zero = all<T>(0);
  let steepX = zero;
  let steepY = zero;
  for (let k = j * nx + from; k < j * nx + to; k += lanes<T>()) {
    const atU = at(u, k);
    const atV = at(v, k);
    const u0 = get<T>(atU, 0);
    const v0 = get<T>(atV, 0);

    const uW = get<T>(atU, -1);
    const uE = get<T>(atU, 1);
    const vW = get<T>(atV, -1);
    const vE = get<T>(atV, 1);
    const toWest = carryX * (u0 + u0 + uW);
    const toEast = carryX * (u0 + u0 + uE);
    let forceU = settle<T>(resultU, k, galerkin<T>(toWest, toEast, u0, uW, uE));
    let forceV = settle<T>(resultU, k, galerkin<T>(toWest, toEast, v0, vW, vE));
    let diffusionU = settle<T>(resultU, k, spreadX * second<T>(u0, uW, uE));
    let diffusionV = settle<T>(resultU, k, spreadX * second<T>(v0, vW, vE));
    steepX = settle<T>(resultU, k, larger<T>(steepX, rise<T>(u0, uE, v0, vE)));

    const uS = get<T>(atU, south);
    const uN = get<T>(atU, north);
    const vS = get<T>(atV, south);
    const vN = get<T>(atV, north);
    const toSouth = carryY * (v0 + v0 + vS);
    const toNorth = carryY * (v0 + v0 + vN);
    forceU = settle<T>(resultU, k, forceU + galerkin<T>(toSouth, toNorth, u0, uS, uN));
    forceV = settle<T>(resultU, k, forceV + galerkin<T>(toSouth, toNorth, v0, vS, vN));
    diffusionU = settle<T>(resultU, k, diffusionU + spreadY * second<T>(u0, uS, uN));
    diffusionV = settle<T>(resultU, k, diffusionV + spreadY * second<T>(v0, vS, vN));
    steepY = settle<T>(resultU, k, larger<T>(steepY, larger<T>(rise<T>(u0, uS, v0, vS), rise<T>(u0, uN, v0, vN))));

    if (matched) {
      const uWW = get<T>(atU, -2);
      const uEE = get<T>(atU, 2);
      const vWW = get<T>(atV, -2);
      const vEE = get<T>(atV, 2);
      const toFarWest = farX * (u0 + u0 + uWW);
      const toFarEast = farX * (u0 + u0 + uEE);
      forceU = settle<T>(resultU, k, forceU + galerkin<T>(toFarWest, toFarEast, u0, uWW, uEE));
      forceV = settle<T>(resultU, k, forceV + galerkin<T>(toFarWest, toFarEast, v0, vWW, vEE));
      const uSS = get<T>(atU, farSouth);
      const uNN = get<T>(atU, farNorth);
      const vSS = get<T>(atV, farSouth);
      const vNN = get<T>(atV, farNorth);
      const toFarSouth = farY * (v0 + v0 + vSS);
      const toFarNorth = farY * (v0 + v0 + vNN);
      forceU = settle<T>(resultU, k, forceU + galerkin<T>(toFarSouth, toFarNorth, u0, uSS, uNN));
      forceV = settle<T>(resultU, k, forceV + galerkin<T>(toFarSouth, toFarNorth, v0, vSS, vNN));
      if (fourth) {
        diffusionU = settle<T>(resultU, k, diffusionU + farSpreadX * second<T>(u0, uWW, uEE) + farSpreadY * second<T>(u0, uSS, uNN));
        diffusionV = settle<T>(resultU, k, diffusionV + farSpreadX * second<T>(v0, vWW, vEE) + farSpreadY * second<T>(v0, vSS, vNN));
      }
    }

    if (sourceU) forceU += get<T>(sourceU, k);
    if (sourceV) forceV += get<T>(sourceV, k);
    put<T>(resultU, k, stage<T>(previous, k, u0, forceU, diffusionU, zero, gammas, zetas, spans, drag, inside, recall, keep));
    put<T>(resultV, k, stage<T>(previousV, k, v0, forceV, diffusionV, zero, gammas, zetas, spans, drag, inside, recall, keep));
  }
  return larger<T>(all<T>(perY) * steepX, all<T>(perX) * steepY);
}

// biome-ignore format: one line for each kind of argument
/** Points `from` to `to` of row j, without fronts. Gives their largest jump, over the spacing across it. @noinline */
export function interior(
  j: i32, from: i32, to: i32, u: Field, v: Field, sourceU: Field, sourceV: Field, previous: Field, previousV: Field, resultU: Field, resultV: Field,
  nx: i32, ny: i32, perX: f64, perY: f64, gamma: f64, zeta: f64, span: f64, viscosity: f64, drag: f64, inside: bool,
  matched: bool, matching: f64, fourth: bool, recall: bool, keep: bool,
): f64 {
  const even = to - ((to - from) & 1);
  // Each call is compiled for its own constants.
  let both: Pair;
  if (matched && fourth) both = run<Pair>(j, from, even, u, v, sourceU, sourceV, previous, previousV, resultU, resultV, nx, ny, perX, perY,
    gamma, zeta, span, viscosity, drag, inside, true, matching, true, recall, keep);
  else if (matched) both = run<Pair>(j, from, even, u, v, sourceU, sourceV, previous, previousV, resultU, resultV, nx, ny, perX, perY,
    gamma, zeta, span, viscosity, drag, inside, true, matching, false, recall, keep);
  else if (inside) both = run<Pair>(j, from, even, u, v, sourceU, sourceV, previous, previousV, resultU, resultV, nx, ny, perX, perY,
    gamma, zeta, span, viscosity, drag, true, false, matching, fourth, recall, keep);
  else both = run<Pair>(j, from, even, u, v, sourceU, sourceV, previous, previousV, resultU, resultV, nx, ny, perX, perY,
    gamma, zeta, span, viscosity, drag, false, false, matching, fourth, recall, keep);
  const last = run<f64>(j, even, to, u, v, sourceU, sourceV, previous, previousV, resultU, resultV, nx, ny, perX, perY,
    gamma, zeta, span, viscosity, drag, inside, matched, matching, fourth, recall, keep);
  const k = j * nx + from;
  const first = perY * rise<f64>(get<f64>(u, k), get<f64>(u, k - 1), get<f64>(v, k), get<f64>(v, k - 1));
  return larger<f64>(larger<f64>(low(both), high(both)), larger<f64>(first, last));
}
