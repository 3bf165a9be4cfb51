import { type Curve, magnitude, type Point } from "./curve.js";
import { type Event, eventsBetween, type Station, stationAt } from "./events.js";
import { distance, dot, moved, scatter, type Vector } from "./vectors.js";

export const FIRST_STEP = 1e-3;
const LONGEST_STEP = 0.05;
const SHORTEST_STEP = 1e-9;
/** The eigenvalues shorten a step no further than this: one that only touches the axis would stall the branch. */
const SHORTEST_WATCHED_STEP = 1e-4;
/** The angle, in radians, by which the tangent may turn in a step. */
const MOST_TURN = 0.15;
/** The fewest steps across the range, which keeps its drawing smooth. */
const STEPS_ACROSS = 60;

export interface ContinuationStep {
  readonly from: Station;
  readonly to: Station;
  readonly events: readonly Event[];
}

/**
 * How far the real parts of the eigenvalues bend over the step from a to b, against what is safe. Under 1, the parabola
 * through the three points either is monotone over the step, or stays three quarters of its way from the axis. So no
 * eigenvalue crosses and returns unseen, and no two cross in opposite directions.
 */
function bending(before: Point, a: Point, b: Point): number {
  const [back, ahead] = [distance(before.z, a.z), distance(a.z, b.z)];
  let worst = 0;
  for (const [block, { real, noise }] of a.spectra.entries()) {
    const [old, next] = [before.spectra[block].real, b.spectra[block].real];
    for (let k = 0; k < Math.min(old.length, real.length, next.length); k++) {
      const change = next[k] - real[k];
      const bend = (Math.abs(change - ((real[k] - old[k]) * ahead) / back) * ahead) / (back + ahead);
      const room = real[k] * next[k] > 0 ? Math.min(Math.abs(real[k]), Math.abs(next[k])) : 0;
      worst = Math.max(worst, bend / Math.max(room, Math.abs(change) / 2, 4 * noise));
    }
  }
  return worst;
}

/** Keller's pseudo-arclength continuation along one branch. */
export class Continuation {
  private step = FIRST_STEP;
  private readonly range: readonly number[];
  /** Values of the scaled θ on which a step lands, and does not cross. */
  private readonly stops: readonly number[];

  /** `onNeighbour` is told of solutions on other branches, met where those pass close by. */
  constructor(
    private readonly curve: Curve,
    range: readonly number[],
    private here: Station,
    private before: Point | undefined,
    private readonly onNeighbour: (point: Point) => void,
  ) {
    const { low, high, width } = curve.system;
    this.range = range.map((end) => end / width);
    this.stops = [...this.range, low / width, high / width];
  }

  /** Takes the longest step that passes every test, or says why there is none. */
  advance(): ContinuationStep | string {
    const { curve, here: from } = this;
    const scale = magnitude(from.z);
    let cause = "";
    for (
      let step = Math.max(SHORTEST_STEP * scale, Math.min(this.step, this.longest()));
      step >= SHORTEST_STEP * scale;
      step /= 2
    ) {
      cause = "Newton's method does not converge, even for the shortest step";
      const point = this.land(step);
      if (!point) continue;
      cause = "it turns too sharply, even for the shortest step";
      const span = distance(from.z, point.z);
      const turn = Math.acos(Math.min(1, dot(from.tangent, point.tangent)));
      const drift = distance(point.z, moved(from.z, span, from.tangent)) / span;
      const bend = this.before ? Math.sqrt(bending(this.before, from, point)) : 0;
      const strain = Math.max(
        Math.max(turn, drift) / MOST_TURN,
        Math.min(bend, span / (SHORTEST_WATCHED_STEP * scale)),
      );
      if (!(strain <= 1)) continue;
      cause = "a special point ahead cannot be located";
      const to = stationAt(point, from);
      const events = eventsBetween(curve, from, to);
      if (events === "jumped") this.onNeighbour(point);
      if (typeof events === "string") continue;
      this.step = step * Math.min(2, 0.8 / strain);
      [this.before, this.here] = [from, to];
      return { from, to, events };
    }
    return cause;
  }

  private longest(): number {
    const { z, tangent } = this.here;
    const [low, high] = this.range;
    const theta = z[z.length - 1];
    const reach = Math.max((high - low) / STEPS_ACROSS, low - theta, theta - high);
    return Math.min(LONGEST_STEP * magnitude(z), reach / Math.abs(tangent[z.length - 1]));
  }

  /** The point one step ahead, or on the first stop before that. */
  private land(step: number): Point | undefined {
    const { curve, here } = this;
    const last = here.z.length - 1;
    const start = here.z[last];
    const stopBefore = (z: Vector): number | undefined =>
      this.stops
        .filter((stop) => stop !== start && (stop - start) * (z[last] - stop) >= -1e-3 * (z[last] - start) ** 2)
        .filter((stop) => (stop - start) * (z[last] - start) > 0)
        .sort((a, b) => Math.abs(a - start) - Math.abs(b - start))[0];
    const guess = moved(here.z, step, here.tangent);
    const ahead = stopBefore(guess) === undefined ? curve.correct(guess, here.tangent) : guess;
    if (!ahead) return undefined;
    const stop = stopBefore(ahead);
    if (stop === undefined) return curve.examine(ahead, here.tangent);
    const share = (stop - start) / (ahead[last] - start);
    const z = curve.correct(moved(here.z, share, moved(ahead, -1, here.z)), scatter(last + 1, [last], [1]));
    return z && curve.examine(z.fill(stop, last), here.tangent);
  }
}
