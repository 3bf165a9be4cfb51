import { type Collector, placeOf } from "./collector.js";
import { Continuation, type ContinuationStep } from "./continuation.js";
import { Curve, interpolate, magnitude, type Point } from "./curve.js";
import type { SteadyState } from "./diagram.js";
import { type Event, RESOLUTION, type Station, stationAt } from "./events.js";
import { Junction } from "./junction.js";
import { subspaceOf } from "./symmetry.js";
import type { System } from "./system.js";
import { distance, dot, moved, scaled, scatter, unit, type Vector } from "./vectors.js";

const MOST_STEPS = 5000;
/** The length of curve over which an eigenvalue may stay within rounding of the axis before the user is told. */
const LONGEST_BLUR = 0.08;

export interface SearchLimits {
  /** The largest L² norm. */
  readonly norm: number;
  readonly branches: number;
}

/** What is kept of a step, to tell whether a solution lies on it. */
interface Segment {
  readonly curve: Curve;
  readonly from: Pick<Point, "z" | "tangent">;
  readonly to: Pick<Point, "z" | "tangent">;
}

const total = (counts: readonly number[]): number => counts.reduce((sum, count) => sum + count, 0);
const coincide = (a: Vector, b: Vector): boolean => distance(a, b) < 4 * RESOLUTION * magnitude(a);

/** Whether the solution z lies on a traced step. */
function covers({ curve, from, to }: Segment, z: Vector): boolean {
  const span = distance(from.z, to.z);
  if (distance(from.z, z) + distance(z, to.z) > 1.02 * span) return false;
  const chord = unit(moved(to.z, -1, from.z));
  const guess = interpolate(from, to, dot(moved(z, -1, from.z), chord) / span);
  const found = curve.correct(moved(guess, dot(moved(z, -1, guess), chord), chord), chord);
  return found !== undefined && distance(found, z) < 1e-8 * magnitude(z);
}

/** Traces every branch that is connected to the one solution at θ = 0, or passes close to one that is. */
export class Explorer {
  private readonly junctions: { junction: Junction; state: SteadyState }[] = [];
  private readonly neighbours: { curve: Curve; point: Point }[] = [];
  private readonly segments: Segment[] = [];
  private traced = 0;

  constructor(
    private readonly system: System,
    private readonly collector: Collector,
    private readonly limits: SearchLimits,
  ) {}

  /** Yields after each step. */
  *run(): Generator<void> {
    for (const trace of this.traces()) {
      if (this.traced++ === this.limits.branches) {
        const cure = "Raise bifurcation.branches, or narrow the range";
        this.collector.notify(
          `The search stopped after ${this.limits.branches} branches, and there are more. ${cure}.`,
        );
        return;
      }
      yield* trace;
    }
  }

  /** The curves still to trace. Each is looked for only once those before it are done. */
  private *traces(): Generator<Generator<void>> {
    const { system, collector } = this;
    const curve = new Curve(system, subspaceOf(system, []));
    const rising = scatter(system.size + 1, [system.size], [1]);
    const rest = curve.correct(scaled(rising, 0), rising);
    if (!rest) throw new Error("the equations are linear at θ = 0, and yet Newton's method did not solve them");
    yield this.through(curve, curve.examine(rest, rising));
    // A forcing splits the branch u = 0 where others would cross it. Its far part is still near 0.
    for (const end of [system.low, system.high].filter((theta) => theta !== 0)) {
      const z = curve.correct(scaled(rising, end / system.width), rising);
      if (z) this.neighbours.push({ curve, point: curve.examine(z.fill(end / system.width, system.size), rising) });
    }

    for (let next = 0; next < this.junctions.length || this.neighbours.length > 0; ) {
      if (next === this.junctions.length) {
        const [{ curve, point }] = this.neighbours.splice(0, 1);
        if (!this.segments.some((segment) => covers(segment, point.z))) yield this.through(curve, point);
        continue;
      }
      const { junction, state } = this.junctions[next++];
      for (const arm of junction.arms) {
        if (arm.traced) continue;
        arm.traced = true;
        const { departure } = arm;
        if (departure) yield this.trace(departure.curve, departure.first, { point: departure.origin, state });
        else collector.notify(`A branch cannot be started at ${placeOf(state)}: Newton's method does not converge.`);
      }
    }
  }

  /** The branch through a solution that is not a branch point, from one of its ends if it has one. */
  private *through(curve: Curve, point: Point): Generator<void> {
    const { collector } = this;
    const reversed = ({ z, tangent }: Point): Point => curve.examine(z, scaled(tangent, -1));
    const behind = reversed(point);
    const continuation = new Continuation(curve, collector.range, stationAt(behind), undefined, () => {});
    for (
      let here = behind, steps = 0;
      steps < MOST_STEPS && collector.stateAt(here.z, 0).norm < this.limits.norm;
      steps++
    ) {
      if (this.isLeaving(here)) return yield* this.trace(curve, reversed(here));
      const step = continuation.advance();
      if (typeof step === "string") break;
      if (steps > 0 && covers({ curve, ...step }, point.z)) return yield* this.trace(curve, point, undefined, point.z);
      here = step.to;
      yield;
    }
    yield* this.trace(curve, behind);
    if (!this.isLeaving(point)) yield* this.trace(curve, point);
  }

  /** Whether a point is on an end of the interval that is searched, and heads out of it. */
  private isLeaving({ z, tangent }: Point): boolean {
    const { system } = this;
    return tangent[system.size] > 0 ? system.theta(z) >= system.high : system.theta(z) <= system.low;
  }

  /** Follows a branch from `first`, which is next to a branch point if `origin` is given. It may close at `loop`. */
  private *trace(
    curve: Curve,
    first: Point,
    origin?: { point: Point; state: SteadyState },
    loop?: Vector,
  ): Generator<void> {
    const { system, collector, limits } = this;
    const stateOf = ({ z, counts }: Station): SteadyState => collector.stateAt(z, total(counts));
    const start = stationAt(first);
    const continuation = new Continuation(curve, collector.range, start, origin?.point, (point) =>
      this.neighbours.push({ curve, point }),
    );
    let state = stateOf(start);
    if (origin) collector.add(origin.state);
    if (state.parameter < system.low || state.parameter > system.high) return collector.close("range");
    collector.add(state);
    if (this.isLeaving(start)) return collector.close("range");
    let blur = 0;
    let blurredFrom = state;
    for (let steps = 0; steps < MOST_STEPS; steps++) {
      const step = continuation.advance();
      if (typeof step === "string") return collector.abandon("failed", state, step);
      const [from, to] = [step.from, step.to].map(({ z, tangent }) => ({ z, tangent }));
      this.segments.push({ curve, from, to });
      if (!this.meet(curve, step)) return collector.close("joined");
      state = stateOf(step.to);
      collector.add(state);
      if (this.isLeaving(step.to)) return collector.close("range");
      if (loop && steps > 0 && covers({ curve, from, to }, loop)) return collector.close("joined");
      if (state.norm > limits.norm) {
        const cause = `its norm has passed bifurcation.limit = ${Number(limits.norm.toPrecision(3))}, and it may be unbounded`;
        return collector.abandon("limit", state, cause);
      }
      if (!step.to.blurred || !step.from.blurred) [blur, blurredFrom] = [0, state];
      else blur += distance(from.z, to.z);
      if (blur > LONGEST_BLUR) {
        collector.notify(
          `From ${placeOf(blurredFrom)} on, an eigenvalue is within rounding of zero. It is counted on the side ` +
            "where it was last seen, and special points that it may cause are not found.",
        );
      }
      yield;
    }
    collector.abandon("failed", state, `it has not ended after ${MOST_STEPS} steps`);
  }

  /** Records the special points of a step. Returns false at a branch point beyond which all has been traced. */
  private meet(curve: Curve, { from, to, events }: ContinuationStep): boolean {
    const { collector } = this;
    const unstable = total(from.counts.map((count, block) => Math.min(count, to.counts[block])));
    const crossings: Event[] = events.filter(({ type }) => type === "branch");
    for (const event of events) {
      const { type, z, tangent, frequency } = event;
      if (type === "branch" && event !== crossings[0]) continue;
      const known = type === "branch" && this.junctions.find(({ junction }) => coincide(junction.z, z));
      if (known) {
        collector.add(known.state);
        if (!known.junction.pass(tangent)) return false;
        continue;
      }
      const state = { ...collector.stateAt(z, unstable), type };
      collector.add(state);
      collector.list({ ...state, ...(frequency && { frequency }) });
      if (type !== "branch") continue;
      this.junctions.push({ junction: new Junction(curve, crossings), state });
      if (crossings.length > 1) {
        const doubt = "Branches were looked for in many directions there, but some may be missing";
        collector.notify(`At ${placeOf(state)}, ${crossings.length} eigenvalues vanish together. ${doubt}.`);
      }
    }
    return true;
  }
}
