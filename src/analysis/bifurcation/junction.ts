import { FIRST_STEP } from "./continuation.js";
import { Curve, magnitude, type Point } from "./curve.js";
import { type Event, RESOLUTION } from "./events.js";
import { subspaceOf } from "./symmetry.js";
import type { System } from "./system.js";
import { distance, dot, moved, scaled, unit, type Vector } from "./vectors.js";

/** A branch that arrives at a smaller cosine to every known arm is a new one. */
const SAME_ARM = 0.95;
/** Directions tried in the plane of two null vectors. */
const FAN = 16;

/** The first step of a branch. */
export interface Departure {
  readonly curve: Curve;
  /** The branch point, examined in the new branch's subspace. */
  readonly origin: Point;
  readonly first: Point;
}

/** One of the half-branches that meet at a branch point. */
export interface Arm {
  readonly direction: Vector;
  /** Undefined if no solution was found that way. */
  readonly departure?: Departure;
  traced: boolean;
}

/** Whether an eigenvalue changes sides, other than the `vanishing` ones that start on the axis. */
function passesEvent(origin: Point, first: Point, vanishing: number): boolean {
  return origin.spectra
    .flatMap(({ real, noise }, block) => real.map((from, k) => ({ from, to: first.spectra[block].real[k], noise })))
    .sort((a, b) => Math.abs(a.from) - Math.abs(b.from))
    .slice(vanishing)
    .some(({ from, to, noise }) => from * to < 0 && Math.abs(from) > noise);
}

/** A branch point, which remembers the half-branches that have been traced. */
export class Junction {
  readonly z: Vector;
  readonly arms: Arm[] = [];
  /** The number of eigenvalues that vanish. */
  readonly multiplicity: number;
  private readonly tangent: Vector;

  /** `events` are those that one branch meets at this point. */
  constructor(parent: Curve, events: readonly Event[]) {
    const [{ z, tangent }] = events;
    this.z = z;
    this.tangent = tangent;
    this.multiplicity = events.length;
    this.pass(tangent);
    const vectors = [...new Set(events.map(({ block }) => block))].flatMap((block) =>
      parent.nullVectors(z, tangent, block, events.filter((event) => event.block === block).length),
    );
    for (const vector of vectors) {
      // A null vector's sign is arbitrary; this makes the order of the branches repeatable.
      const sign = Math.sign(
        vector.reduce((largest, value) => (Math.abs(value) > Math.abs(largest) ? value : largest)),
      );
      for (const side of [sign, -sign]) this.probe(parent, scaled(vector, side), vectors.length === 1);
    }
    for (const [k, one] of vectors.entries()) {
      for (const other of vectors.slice(k + 1)) {
        for (let step = 0; step < FAN; step++) {
          const angle = (2 * Math.PI * (step + 0.5)) / FAN;
          this.probe(parent, moved(scaled(one, Math.cos(angle)), Math.sin(angle), other), false);
        }
      }
    }
  }

  /** Notes that a branch goes through along `tangent`. Returns false if the way on has been traced already. */
  pass(tangent: Vector): boolean {
    const [behind, ahead] = [scaled(tangent, -1), tangent].map((direction) => {
      const cosines = this.arms.map((arm) => dot(arm.direction, direction));
      const best = Math.max(...cosines);
      if (best > SAME_ARM) return this.arms[cosines.indexOf(best)];
      this.arms.push({ direction, traced: false });
      return this.arms[this.arms.length - 1];
    });
    const isOpen = !ahead.traced;
    behind.traced = ahead.traced = true;
    return isOpen;
  }

  /** Among several null vectors, Newton's method picks the right one only if it starts level with the branch. */
  private guess(system: System, direction: Vector, step: number): Vector {
    const start = moved(this.z, step, direction);
    if (this.multiplicity === 1) return start;
    const [here, ahead] = [start, moved(start, step, this.tangent)].map((z) => dot(system.residual(z), direction));
    return here === ahead ? start : moved(start, (step * here) / (here - ahead), this.tangent);
  }

  /** Looks for a branch a short way along `direction`. The parent is normal to that, so it is not found again. */
  private probe({ system }: Curve, direction: Vector, mustExist: boolean): void {
    const curve = new Curve(system, subspaceOf(system, [this.z, direction]));
    const origin = curve.examine(this.z, direction);
    const scale = magnitude(this.z);
    for (let step = FIRST_STEP * scale; step > RESOLUTION * scale; step /= 2) {
      const first = curve.pointNear(this.guess(system, direction, step), direction);
      if (!first || distance(first.z, this.z) > 2 * FIRST_STEP * scale) continue;
      const heading = unit(moved(first.z, -1, this.z));
      if (dot(heading, first.tangent) < 0.99) continue;
      if (step > 8 * RESOLUTION * scale && passesEvent(origin, first, this.multiplicity)) continue;
      if (!mustExist && this.arms.some((arm) => dot(arm.direction, heading) > 0.999)) return;
      this.arms.push({ direction: heading, departure: { curve, origin, first }, traced: false });
      return;
    }
    if (mustExist) this.arms.push({ direction, traced: false });
  }
}
