import { atPoints } from "../case/expression/program.js";
import type { Range } from "../case/expression/range.js";
import { dependsOn } from "../case/expression/tree.js";
import { type Grid, normalOf, SIDES } from "../grid/grid.js";
import { WITHIN } from "../stepping/timeline/search.js";
import { type Datum, Timeline } from "../stepping/timeline/timeline.js";
import type { Component, Given, Sides } from "./sides/conditions.js";

/** The steps that are taken before a reading can correct the step size. */
export const HORIZON = 20;
/** A step is halved at most this often for data that lie ahead. `planLeg` shortens it further where they need it. */
const MOST_HALVINGS = 6;
/** The fewest steps to a run whose data vary. */
const FEWEST_STEPS = 100;
/** Shares of the domain at which the data are sampled. They are irregular, so that no wave hides between them. */
const PLACES = [0.07, 0.23, 0.41, 0.5, 0.62, 0.79, 0.94];
/** Working room for the values at those places. */
const SAMPLES = [0, 1, 2].map(() => new Float64Array(PLACES.length ** 2));

/** A case's boundary value or forcing at a few points. */
interface Probe {
  readonly varies: boolean;
  readonly at: (time: number) => Float64Array;
  /** The mean spacing in the direction of the component. */
  readonly spacing: number;
}

/** The largest size of some data over the steps within some times, their largest second difference, and size over spacing. */
function outlook(probes: readonly Probe[], [time, until]: Range, dt: number): [number, number, number] {
  const steps = Math.floor(((until - time) / dt) * (1 + 1e-9)) || 0;
  let [size, bend, cflRate] = [0, 0, 0];
  const [before, now, within] = SAMPLES;
  for (const { varies, at, spacing } of probes) {
    for (let k = 0; k <= (varies ? steps : 0); k++) {
      if (k > 0) within.set(at(time + (k - 1 + WITHIN) * dt));
      const next = at(Math.min(until, time + k * dt));
      for (let p = 0; p < next.length; p++) {
        const between = k > 0 ? within[p] : next[p];
        const second = k > 1 ? Math.abs(next[p] - 2 * now[p] + before[p]) : 0;
        const sag =
          k > 0 ? (2 * Math.abs(between - now[p] - WITHIN * (next[p] - now[p]))) / (WITHIN * (1 - WITHIN)) : 0;
        before[p] = now[p];
        now[p] = next[p];
        // What is not finite is refused when a step reaches it.
        if (!Number.isFinite(between + next[p] + second + sag)) continue;
        bend = Math.max(bend, second, sag);
        size = Math.max(size, Math.abs(next[p]), Math.abs(between));
        cflRate = Math.max(cflRate, Math.abs(next[p]) / spacing);
      }
    }
  }
  return [size, bend, cflRate];
}

type Data = Partial<Record<Component, Given>>;

/**
 * Looks ahead at a case's boundary values and forcing, and at `more` of its data, up to the time `end`. Samples at a few
 * points choose the step for data that fill the domain; the timeline finds whatever lies between them.
 */
export class Lookahead {
  /** The longest step for a run whose data vary. */
  readonly longest: number;
  readonly timeline: Timeline;
  private readonly boundary: Probe[];
  private readonly forcing: Probe[];
  private readonly varying: Probe[][];
  private readonly keys: Readonly<Record<"speed" | "forcing", ReadonlySet<string>>>;

  constructor(
    problem: { readonly forcing: Data; readonly sides: Sides },
    readonly grid: Grid,
    private readonly end: number,
    more: readonly Datum[] = [],
  ) {
    const at = (axis: "x" | "y", share: number): number => grid[axis].extent[0] + share * grid[axis].length;
    const probes = (given: Data, xs: number[], ys: number[]): Probe[] =>
      Object.entries(given).map(([name, { expression }]) => {
        const { spacing } = grid[name === "u" ? "x" : "y"];
        const x = Float64Array.from(xs.flatMap((share) => ys.map(() => at("x", share))));
        const y = Float64Array.from(xs.flatMap(() => ys.map((share) => at("y", share))));
        return { varies: dependsOn(expression, "t"), at: atPoints(expression, x, y), spacing };
      });
    const { sides } = problem;
    this.forcing = probes(problem.forcing, PLACES, PLACES);
    this.boundary = SIDES.flatMap((side, k) => {
      if (sides[side].type !== "velocity") return [];
      const { u, v } = sides[side].values;
      return normalOf(side) === "x" ? probes({ u, v }, [k % 2], PLACES) : probes({ u, v }, PLACES, [k % 2]);
    });
    this.varying = [this.boundary, this.forcing].map((all) => all.filter(({ varies }) => varies));
    this.longest = end / FEWEST_STEPS || 1;
    const forces = Object.values(problem.forcing);
    const speeds = SIDES.flatMap((side) => {
      const { type, values } = sides[side];
      return type === "velocity" ? [values.u, values.v].map((given) => ({ ...given, side })) : [];
    });
    const pressures = SIDES.flatMap((side) => {
      const { type, pressure } = sides[side];
      return type === "pressure" && pressure ? { ...pressure, side } : [];
    });
    this.timeline = new Timeline([...forces, ...speeds, ...pressures, ...more], grid, end);
    this.keys = { speed: new Set(speeds.map(({ key }) => key)), forcing: new Set(forces.map(({ key }) => key)) };
  }

  /** Over the next steps, up to the next jump: the largest boundary value, the largest over its spacing, and the largest forcing. */
  sizes(time: number, dt: number): { speed: number; cflRate: number; forcing: number } {
    const times = this.timeline.piece(time, HORIZON * dt);
    const [speed, , cflRate] = outlook(this.boundary, times, dt);
    const [forcing] = outlook(this.forcing, times, dt);
    // A step has room for twice the size that it was chosen for, so only what is larger still needs to be found.
    const missed = (kind: "speed" | "forcing", seen: number): number =>
      this.timeline.signals
        .filter(({ key }) => this.keys[kind].has(key))
        .reduce((most, signal) => signal.largest(times, Math.max(most, 2 * seen), dt) ?? most, 0);
    const [fastest, { x, y }] = [missed("speed", speed), this.grid];
    return {
      speed: Math.max(speed, fastest),
      cflRate: Math.max(cflRate, fastest / Math.min(x.spacing, y.spacing)),
      forcing: Math.max(forcing, missed("forcing", forcing)),
    };
  }

  /** Halves a step until the data turn by a small angle in each of the next steps, up to the next jump. */
  resolving(time: number, wanted: number, steps: number): number {
    const { timeline } = this;
    if (timeline.signals.length === 0) return wanted;
    const follows = (step: number): boolean => {
      const times = timeline.piece(time, Math.max(steps, HORIZON) * step);
      const isSmooth = (probes: readonly Probe[]): boolean => {
        const [size, bend] = outlook(probes, times, step);
        return bend <= timeline.angle ** 2 * size;
      };
      return this.varying.every(isSmooth) && !timeline.sharpTurn(times, step);
    };
    const dt = Math.min(wanted, this.longest);
    let halvings = 0;
    while (halvings < MOST_HALVINGS && !follows(dt / 2 ** halvings)) halvings++;
    return dt / 2 ** halvings;
  }

  /** Whether the data stay within `change` of their present values until the case's end. */
  isConstantFrom(time: number, change: number): boolean {
    const times: Range = [time, Math.max(this.end, time + this.longest)];
    return this.timeline.signals.every((signal) => signal.staysWithin(times, change));
  }
}
