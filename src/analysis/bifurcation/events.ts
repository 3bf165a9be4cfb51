// The special points between two neighbouring points of a branch.
import { type Curve, interpolate, magnitude, type Point } from "./curve.js";
import { unstableBounds } from "./eigenvalues.js";
import { distance, moved, unit, type Vector } from "./vectors.js";

/** Special points are told apart down to this distance. */
export const RESOLUTION = 1e-6;
/** Where a branch crosses within the subspace Newton's method is singular, so the point is interpolated over this step. */
const CROSSING_STEP = 2e-3;
/** Two branches that miss each other by a residual under this count as crossing. */
const PERFECT = 1e-11;

/** A point with its unstable eigenvalues counted, block by block. */
export interface Station extends Point {
  readonly counts: readonly number[];
  /** For each block, whether its count has been beyond doubt anywhere on the branch so far. */
  readonly known: readonly boolean[];
  /** Whether some eigenvalue is within rounding of the imaginary axis. */
  readonly blurred: boolean;
}

export interface Event {
  readonly type: "branch" | "fold" | "hopf";
  readonly z: Vector;
  readonly tangent: Vector;
  readonly block: number;
  readonly frequency?: number;
}

/** Counts the unstable eigenvalues. One that is within rounding of the axis stays on the side where it was last seen. */
export function stationAt(point: Point, before?: Station): Station {
  const bounds = point.spectra.map(unstableBounds);
  const sure = bounds.map(([fewest, most]) => fewest === most);
  return {
    ...point,
    counts: bounds.map(([fewest, most], k) => Math.min(most, Math.max(fewest, before?.counts[k] ?? 0))),
    known: sure.map((isSure, k) => isSure || (before?.known[k] ?? false)),
    blurred: sure.includes(false),
  };
}

/** The point between a and b where `test` changes sign, by the Illinois method. */
function locate(
  a: Point,
  b: Point,
  at: (guess: Vector) => Point | undefined,
  test: (point: Point) => number,
  noise: number,
): Point | undefined {
  let [far, near] = [
    { share: 0, value: test(a) },
    { share: 1, value: test(b) },
  ];
  if (far.value * near.value >= 0) return Math.abs(far.value) < Math.abs(near.value) ? a : b;
  const span = distance(a.z, b.z);
  for (let iteration = 0; iteration < 60; iteration++) {
    const share = (far.share * near.value - near.share * far.value) / (near.value - far.value);
    const point = at(interpolate(a, b, share));
    if (!point) return undefined;
    const value = test(point);
    if (Math.abs(value) <= noise || Math.abs(share - far.share) * span < 1e-11) return point;
    far = value * near.value < 0 ? near : { share: far.share, value: far.value / 2 };
    near = { share, value };
  }
  return undefined;
}

/** The branch point at which the determinant changes sign; undefined if the step went from one branch to another. */
function crossing(curve: Curve, a: Point, b: Point, chord: Vector): Event | undefined {
  const test = ({ determinant }: Point): number =>
    determinant.sign * Math.exp(determinant.logarithm - a.determinant.logarithm);
  const z = locate(a, b, (guess) => curve.examine(guess, chord), test, 1e-8)?.z;
  if (!z || curve.imperfection(z, chord) > PERFECT * magnitude(z)) return undefined;
  return { type: "branch", z, tangent: chord, block: 0 };
}

/**
 * The special points from a to b, in order. "shorten" asks for a shorter step, which separates or brackets them better.
 * "jumped" says that b lies on another branch, which passes close by.
 */
export function eventsBetween(curve: Curve, a: Station, b: Station): Event[] | "shorten" | "jumped" {
  const crosses = a.determinant.sign !== b.determinant.sign;
  // Each eigenvalue that changes sides, by its block and rank; a complex pair counts once.
  const movers: { block: number; rank: number }[] = [];
  for (const [block, count] of a.counts.entries()) {
    const [from, to] = [Math.min(count, b.counts[block]), Math.max(count, b.counts[block])];
    if (!a.known[block] || (crosses && block === 0 && to - from <= 1)) continue;
    for (let rank = from; rank < to; rank++) {
      movers.push({ block, rank });
      if ([a, b].every(({ spectra }) => spectra[block].imaginary[rank] !== 0)) rank++;
    }
  }
  const span = distance(a.z, b.z) / magnitude(a.z);
  if ((movers.length + Number(crosses) > 1 && span > RESOLUTION) || (crosses && span > CROSSING_STEP)) return "shorten";

  const chord = unit(moved(b.z, -1, a.z));
  const events: Event[] = [];
  if (crosses) {
    const event = crossing(curve, a, b, chord);
    if (!event) return "jumped";
    events.push(event);
  }
  for (const { block, rank } of movers) {
    const test = ({ spectra }: Point): number => spectra[block].real[rank];
    const point = locate(a, b, (guess) => curve.pointNear(guess, chord), test, a.spectra[block].noise / 16);
    if (!point) return "shorten";
    const { z, tangent } = point;
    const frequency = Math.abs(point.spectra[block].imaginary[rank]);
    if (frequency > 0) events.push({ type: "hopf", z, tangent, block, frequency });
    else events.push({ type: block === 0 ? "fold" : "branch", z, tangent, block });
  }
  return events.sort((one, other) => distance(a.z, one.z) - distance(a.z, other.z));
}
