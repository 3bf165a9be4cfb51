// The momentum equation at second order; src/flow/navier-stokes/momentum.ts describes the scheme. An item is a row.
import { all, at, type Field, get, ifBelow, type Pair, put, spread } from "../../simd.as";
import { endOfRun, lanes, offset, stage } from "../stage.as";
import { interior } from "./interior.as";
import * as m from "./staggered.as";

/** A metric of column i if it lies along x, else of row j. */
function pick<T>(table: Field, alongX: bool, i: i32, j: i32): T {
  return alongX ? get<T>(table, i) : spread<T>(table, j);
}

/** Points `from` to `to` of row j of the component along `axis`. They share the offsets of their neighbours. */
// biome-ignore format: one line for each kind of argument
function run<T>(
  axis: i32, j: i32, from: i32, to: i32,
  metrics: Field, w: Field, other: Field, p: Field, source: Field, previous: Field, result: Field,
  nx: i32, ny: i32, wallsX: i32, wallsY: i32,
  gamma: f64, zeta: f64, span: f64, viscosity: f64, drag: f64, inside: bool, matching: f64, recall: bool, keep: bool,
): void {
  const alongX = axis === 0;
  const a = alongX ? from : j;
  const b = alongX ? j : from;
  const wallsA = alongX ? wallsX : wallsY;
  const wallsB = alongX ? wallsY : wallsX;
  const cells = alongX ? nx : ny;
  const nodes = cells + wallsA;
  const centres = (alongX ? ny : nx) + 2 * wallsB;
  const width = alongX ? nodes : centres;
  const start = j * width;
  const perNodes = m.metric(metrics, nx, ny, axis, m.PER_NODE);
  const perCells = m.metric(metrics, nx, ny, 1 - axis, m.PER_CELL);
  const zero = all<T>(0);
  if (get<f64>(perNodes, a) === 0 || get<f64>(perCells, b) === 0) {
    for (let k = start + from; k < start + to; k += lanes<T>()) put<T>(result, k, inside ? get<T>(w, k) : zero);
    return;
  }

  // Each neighbour as a field that the column i indexes. A strides along the axis, and B across it.
  const line = at(w, start);
  const strideA = alongX ? 1 : width;
  const strideB = alongX ? width : 1;
  const toBehind = at(line, offset(a, -1, nodes, wallsA) * strideA);
  const toAhead = at(line, offset(a, 1, nodes, wallsA) * strideA);
  const toBelow = at(line, offset(b, -1, centres, wallsB) * strideB);
  const toAbove = at(line, offset(b, 1, centres, wallsB) * strideB);
  const row = b - wallsB;
  const otherA = alongX ? 1 : nx + wallsX;
  const otherB = alongX ? nx + 2 * wallsX : 1;
  const high = at(other, (a + wallsA) * otherA + row * otherB - from);
  const low = at(high, offset(a + wallsA, -1, nodes + wallsA, wallsA) * otherA);
  const top = offset(row, 1, centres, wallsB) * otherB;
  const openBehind = wallsA > 0 && a === 0;
  const openAhead = wallsA > 0 && a === cells;
  const wallBelow = wallsB > 0 && b === 1;
  const wallAbove = wallsB > 0 && b === centres - 2;
  const atSide = openBehind || openAhead || wallBelow || wallAbove;
  const cellA = alongX ? 1 : nx;
  const cellAhead = at(p, (openAhead ? a - 1 : a) * cellA + row * (alongX ? nx : 1) - from);
  const cellBehind = at(cellAhead, openAhead ? 0 : offset(a, -1, cells, wallsA) * cellA);
  const half = all<T>(0.5);
  const stride = nx + ny + 4;

  for (let i = from; i < to; i += lanes<T>()) {
    const here = get<T>(line, i);
    const behind = get<T>(toBehind, i) - here;
    const ahead = get<T>(toAhead, i) - here;
    const below = get<T>(toBelow, i) - here;
    const above = get<T>(toAbove, i) - here;
    const share = pick<T>(at(perNodes, m.LOW_SHARE * stride), alongX, i, j);
    const entering = get<T>(high, i) + share * (get<T>(low, i) - get<T>(high, i));
    const leaving = get<T>(high, i + top) + share * (get<T>(low, i + top) - get<T>(high, i + top));
    let carriedBehind = half * behind;
    let carriedAhead = half * ahead;
    let carriedBelow = half * below;
    let carriedAbove = half * above;
    const throughBehind = here + carriedBehind;
    const throughAhead = here + carriedAhead;
    if (matching) {
      const wide = all<T>(matching);
      if (!wallsA || (a >= 2 && a <= nodes - 2))
        carriedBehind -= wide * (get<T>(line, i + offset(a, -2, nodes, 0) * strideA) - here - behind + ahead);
      if (!wallsA || (a >= 1 && a <= nodes - 3))
        carriedAhead -= wide * (get<T>(line, i + offset(a, 2, nodes, 0) * strideA) - here - ahead + behind);
      if (!wallsB || (b >= 3 && b <= centres - 3))
        carriedBelow -= wide * (get<T>(line, i + offset(b, -2, centres, 0) * strideB) - here - below + above);
      if (!wallsB || (b >= 2 && b <= centres - 4))
        carriedAbove -= wide * (get<T>(line, i + offset(b, 2, centres, 0) * strideB) - here - above + below);
    }
    let difference = get<T>(cellAhead, i) - get<T>(cellBehind, i);
    if (atSide) {
      const outflowA = m.metric(metrics, nx, ny, axis, m.OUTFLOW);
      const outflowB = m.metric(metrics, nx, ny, 1 - axis, m.OUTFLOW);
      const back = -half * here;
      if (openBehind) carriedBehind = ifBelow<T>(zero, here, back * spread<T>(outflowA, 0), zero);
      if (openAhead) carriedAhead = ifBelow<T>(here, zero, back * spread<T>(outflowA, nodes), zero);
      if (wallBelow) carriedBelow = below + ifBelow<T>(zero, entering, back * spread<T>(outflowB, 0), zero);
      if (wallAbove) carriedAbove = above + ifBelow<T>(leaving, zero, back * spread<T>(outflowB, b + 1), zero);
      if (openBehind) difference = get<T>(cellAhead, i);
      if (openAhead) difference = -get<T>(cellBehind, i);
    }
    const perNode = pick<T>(perNodes, alongX, i, j);
    let force =
      perNode * (throughBehind * carriedBehind - throughAhead * carriedAhead) +
      pick<T>(perCells, !alongX, i, j) * (entering * carriedBelow - leaving * carriedAbove);
    if (source) force += get<T>(source, start + i);
    const laplacian =
      pick<T>(at(perNodes, m.NODE_LOWER * stride), alongX, i, j) * behind +
      pick<T>(at(perNodes, m.NODE_UPPER * stride), alongX, i, j) * ahead +
      (pick<T>(at(perCells, (m.CENTRE_LOWER - m.PER_CELL) * stride), !alongX, i, j) * below +
        pick<T>(at(perCells, (m.CENTRE_UPPER - m.PER_CELL) * stride), !alongX, i, j) * above);
    put<T>(result, start + i, stage<T>(
      previous, start + i, here, force, all<T>(viscosity) * laplacian, perNode * difference,
      all<T>(gamma), all<T>(zeta), all<T>(span), drag, inside, recall, keep,
    ));
  }
}

// biome-ignore format: one line for each kind of argument
export function momentum(
  first: i32, end: i32,
  metrics: Field, u: Field, v: Field, p: Field, sourceU: Field, sourceV: Field, previous: Field, resultU: Field, resultV: Field,
  nx: i32, ny: i32, PERIODIC_X: bool, PERIODIC_Y: bool,
  gamma: f64, zeta: f64, span: f64, viscosity: f64, drag: f64, inside: f64, matching: f64,
  startV: i32, UNIFORM: bool, MATCHED: bool, RECALL: bool, KEEP: bool,
): void {
  const wx = PERIODIC_X ? 0 : 1;
  const wy = PERIODIC_Y ? 0 : 1;
  const wide = MATCHED ? matching / 12 : 0;
  const margin = MATCHED ? 2 : 1;
  const explicit = inside !== 0;
  const previousV = at(previous, startV);
  for (let j = first; j < end; j++) {
    for (let i = 0, to = 0; resultU && j < ny + 2 * wy && i < nx + wx; i = to) {
      to = endOfRun(i, nx + wx, margin);
      if (i === margin && i < nx + wx - margin && (!wy || (j > margin && j < ny + 1 - margin))) {
        to = nx + wx - margin;
        interior(UNIFORM, 0, j, i, to, metrics, u, v, p, sourceU, previous, resultU, nx, ny, wx, wy,
          gamma, zeta, span, viscosity, drag, explicit, wide, RECALL, KEEP);
      } else if (to - i > 1) run<Pair>(0, j, i, to, metrics, u, v, p, sourceU, previous, resultU, nx, ny, wx, wy,
        gamma, zeta, span, viscosity, drag, explicit, wide, RECALL, KEEP);
      else run<f64>(0, j, i, to, metrics, u, v, p, sourceU, previous, resultU, nx, ny, wx, wy,
        gamma, zeta, span, viscosity, drag, explicit, wide, RECALL, KEEP);
    }
    for (let i = 0, to = 0; resultV && j < ny + wy && i < nx + 2 * wx; i = to) {
      to = endOfRun(i, nx + 2 * wx, margin + wx);
      if (i === margin + wx && i < nx + wx - margin && (!wy || (j >= margin && j <= ny - margin))) {
        to = nx + wx - margin;
        interior(UNIFORM, 1, j, i, to, metrics, v, u, p, sourceV, previousV, resultV, nx, ny, wx, wy,
          gamma, zeta, span, viscosity, drag, explicit, wide, RECALL, KEEP);
      } else if (to - i > 1) run<Pair>(1, j, i, to, metrics, v, u, p, sourceV, previousV, resultV, nx, ny, wx, wy,
        gamma, zeta, span, viscosity, drag, explicit, wide, RECALL, KEEP);
      else run<f64>(1, j, i, to, metrics, v, u, p, sourceV, previousV, resultV, nx, ny, wx, wy,
        gamma, zeta, span, viscosity, drag, explicit, wide, RECALL, KEEP);
    }
  }
}
