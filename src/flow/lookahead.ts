import type { Range } from "../case/expression/range.js";
import { dependsOn, type Expression, evaluate } from "../case/expression/tree.js";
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

/** A case's boundary value or forcing at one point. */
interface Probe {
  readonly expression: Expression;
  readonly x: number;
  readonly y: number;
  /** The mean spacing in the direction of the component. */
  readonly spacing: number;
}

/** The largest size of some data over the steps within some times, their largest second difference, and size over spacing. */
function outlook(probes: readonly Probe[], [time, until]: Range, dt: number): [number, number, number] {
  const steps = Math.floor(((until - time) / dt) * (1 + 1e-9)) || 0;
  let [size, bend, cflRate] = [0, 0, 0];
  for (const { expression, x, y, spacing } of probes) {
    const last = dependsOn(expression, "t") ? steps : 0;
    for (let k = 0, before = 0, now = 0; k <= last; k++) {
      const next = evaluate(expression, x, y, Math.min(until, time + k * dt));
      // What is not finite is refused when a step reaches it.
      if (!Number.isFinite(next)) break;
      if (k > 1) bend = Math.max(bend, Math.abs(next - 2 * now + before));
      const within = k > 0 ? evaluate(expression, x, y, time + (k - 1 + WITHIN) * dt) || 0 : next;
      if (k > 0) bend = Math.max(bend, (2 * Math.abs(within - now - WITHIN * (next - now))) / (WITHIN * (1 - WITHIN)));
      size = Math.max(size, Math.abs(next), Math.abs(within));
      cflRate = Math.max(cflRate, Math.abs(next) / spacing);
      before = now;
      now = next;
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
      Object.entries(given).flatMap(([name, { expression }]) => {
        const { spacing } = grid[name === "u" ? "x" : "y"];
        return xs.flatMap((x) => ys.map((y) => ({ expression, x: at("x", x), y: at("y", y), spacing })));
      });
    const { sides } = problem;
    this.forcing = probes(problem.forcing, PLACES, PLACES);
    this.boundary = SIDES.flatMap((side, k) => {
      if (sides[side].type !== "velocity") return [];
      const { u, v } = sides[side].values;
      return normalOf(side) === "x" ? probes({ u, v }, [k % 2], PLACES) : probes({ u, v }, PLACES, [k % 2]);
    });
    this.varying = [this.boundary, this.forcing].map((all) =>
      all.filter(({ expression }) => dependsOn(expression, "t")),
    );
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
