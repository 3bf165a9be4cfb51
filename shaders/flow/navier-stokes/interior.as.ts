// The momentum equation where the whole stencil exists and no side is near; momentum.as.ts has the names.
import { all, at, type Field, get, type Pair, put, spread } from "../../simd.as";
import { lanes, offset, stage } from "../stage.as";
import * as m from "./staggered.as";

/** Twice the mean of two values, of which the first has that share. */
function twice<T>(uniform: bool, share: T, low: T, high: T): T {
  return uniform ? low + high : high + high + (share + share) * (low - high);
}

// biome-ignore format: one line for each kind of argument
function run<T>(
  uniform: bool, axis: i32, j: i32, from: i32, to: i32,
  metrics: Field, w: Field, other: Field, p: Field, source: Field, previous: Field, result: Field,
  nx: i32, ny: i32, wallsX: i32, wallsY: i32,
  gamma: f64, zeta: f64, span: f64, viscosity: f64, drag: f64, inside: bool, matching: f64, recall: bool, keep: bool,
): void {
  const alongX = axis === 0;
  const width = alongX ? nx + wallsX : nx + 2 * wallsX;
  const rows = alongX ? ny + 2 * wallsY : ny + wallsY;
  const start = j * width;
  const south = offset(j, -1, rows, 0) * width;
  const north = offset(j, 1, rows, 0) * width;
  const farSouth = offset(j, -2, rows, 0) * width;
  const farNorth = offset(j, 2, rows, 0) * width;
  // The other component at the two ends of this row's control volumes, and the pressure there, as fields that k indexes.
  const otherWidth = alongX ? nx + 2 * wallsX : nx + wallsX;
  const otherRow = alongX ? j - wallsY : j + wallsY + offset(j + wallsY, -1, ny + 2 * wallsY, 0);
  const otherSouth = at(other, otherRow * otherWidth + (alongX ? wallsX - 1 : -wallsX) - start);
  const otherNorth = at(otherSouth, offset(otherRow, 1, alongX ? ny + wallsY : ny + 2 * wallsY, 0) * otherWidth);
  const cellAhead = at(p, (alongX ? (j - wallsY) * nx : j * nx - wallsX) - start);
  const cellBehind = at(cellAhead, alongX ? -1 : offset(j, -1, ny, 0) * nx);

  const stride = nx + ny + 4;
  const ofColumn = at(m.metric(metrics, nx, ny, 0, 0), -start);
  const ofRow = at(m.metric(metrics, nx, ny, 1, 0), j);
  const perXs = at(ofColumn, (alongX ? m.PER_NODE : m.PER_CELL) * stride);
  const toWests = at(ofColumn, (alongX ? m.NODE_LOWER : m.CENTRE_LOWER) * stride);
  const toEasts = at(ofColumn, (alongX ? m.NODE_UPPER : m.CENTRE_UPPER) * stride);
  const shares = at(ofColumn, m.LOW_SHARE * stride);
  const perY = spread<T>(ofRow, (alongX ? m.PER_CELL : m.PER_NODE) * stride);
  const toSouth = spread<T>(ofRow, (alongX ? m.CENTRE_LOWER : m.NODE_LOWER) * stride);
  const toNorth = spread<T>(ofRow, (alongX ? m.CENTRE_UPPER : m.NODE_UPPER) * stride);
  const rowShare = spread<T>(ofRow, m.LOW_SHARE * stride);
  const evenX = spread<T>(perXs, start + from);
  const evenSecond = spread<T>(toWests, start + from);
  const quarter = all<T>(0.25);
  const wide = all<T>(2 * matching);
  const gammas = all<T>(gamma);
  const zetas = all<T>(zeta);
  const spans = all<T>(span);
  const viscosities = all<T>(viscosity);

  for (let k = start + from; k < start + to; k += lanes<T>()) {
    const point = at(w, k);
    const here = get<T>(point, 0);
    const west = get<T>(point, -1) - here;
    const east = get<T>(point, 1) - here;
    const below = get<T>(point, south) - here;
    const above = get<T>(point, north) - here;
    const laplacian = uniform
      ? evenSecond * (west + east) + toSouth * (below + above)
      : get<T>(toWests, k) * west + get<T>(toEasts, k) * east + (toSouth * below + toNorth * above);

    // Twice the velocities through the four faces.
    const southWest = get<T>(otherSouth, k);
    const southEast = get<T>(at(otherSouth, k), 1);
    const northWest = get<T>(otherNorth, k);
    const northEast = get<T>(at(otherNorth, k), 1);
    const share = alongX ? get<T>(shares, k) : rowShare;
    const atWest = alongX ? get<T>(point, -1) + here : twice<T>(uniform, share, southWest, northWest);
    const atEast = alongX ? get<T>(point, 1) + here : twice<T>(uniform, share, southEast, northEast);
    const atSouth = alongX ? twice<T>(uniform, share, southWest, southEast) : get<T>(point, south) + here;
    const atNorth = alongX ? twice<T>(uniform, share, northWest, northEast) : get<T>(point, north) + here;

    // Twice what they carry, less w.
    let byWest = west;
    let byEast = east;
    let bySouth = below;
    let byNorth = above;
    if (matching) {
      byWest -= wide * (get<T>(point, -2) - here - west + east);
      byEast -= wide * (get<T>(point, 2) - here - east + west);
      bySouth -= wide * (get<T>(point, farSouth) - here - below + above);
      byNorth -= wide * (get<T>(point, farNorth) - here - above + below);
    }
    const perX = uniform ? evenX : get<T>(perXs, k);
    let force = quarter * (perX * (atWest * byWest - atEast * byEast) + perY * (atSouth * bySouth - atNorth * byNorth));
    if (source) force += get<T>(source, k);
    const gradient = (alongX ? perX : perY) * (get<T>(cellAhead, k) - get<T>(cellBehind, k));
    put<T>(result, k, stage<T>(
      previous, k, here, force, viscosities * laplacian, gradient, gammas, zetas, spans, drag, inside, recall, keep,
    ));
  }
}

// biome-ignore format: one line for each kind of argument
/** Points `from` to `to` of row j of the component along `axis`. @noinline */
export function interior(
  uniform: bool, axis: i32, j: i32, from: i32, to: i32,
  metrics: Field, w: Field, other: Field, p: Field, source: Field, previous: Field, result: Field,
  nx: i32, ny: i32, wallsX: i32, wallsY: i32,
  gamma: f64, zeta: f64, span: f64, viscosity: f64, drag: f64, inside: bool, matching: f64, recall: bool, keep: bool,
): void {
  const even = to - ((to - from) & 1);
  // Each call is compiled for its own constants.
  const isPlain = inside && matching === 0;
  if (axis === 0 && isPlain && uniform) run<Pair>(true, 0, j, from, even, metrics, w, other, p, source, previous, result,
    nx, ny, wallsX, wallsY, gamma, zeta, span, viscosity, drag, true, 0, recall, keep);
  else if (isPlain && uniform) run<Pair>(true, 1, j, from, even, metrics, w, other, p, source, previous, result,
    nx, ny, wallsX, wallsY, gamma, zeta, span, viscosity, drag, true, 0, recall, keep);
  else if (axis === 0 && isPlain) run<Pair>(false, 0, j, from, even, metrics, w, other, p, source, previous, result, nx, ny, wallsX, wallsY,
    gamma, zeta, span, viscosity, drag, true, 0, recall, keep);
  else if (isPlain) run<Pair>(false, 1, j, from, even, metrics, w, other, p, source, previous, result, nx, ny, wallsX, wallsY,
    gamma, zeta, span, viscosity, drag, true, 0, recall, keep);
  else if (axis === 0) run<Pair>(false, 0, j, from, even, metrics, w, other, p, source, previous, result, nx, ny, wallsX, wallsY,
    gamma, zeta, span, viscosity, drag, inside, matching, recall, keep);
  else run<Pair>(false, 1, j, from, even, metrics, w, other, p, source, previous, result, nx, ny, wallsX, wallsY,
    gamma, zeta, span, viscosity, drag, inside, matching, recall, keep);
  if (even < to) run<f64>(false, axis, j, even, to, metrics, w, other, p, source, previous, result, nx, ny, wallsX, wallsY,
    gamma, zeta, span, viscosity, drag, inside, matching, recall, keep);
}
