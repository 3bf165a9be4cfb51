import { dependsOn, type Expression, evaluate } from "../case/expression/tree.js";
import { type Grid, normalOf, SIDES } from "../grid/grid.js";
import type { Component, Given, Sides } from "./sides/conditions.js";

/** The steps that are taken before a reading can correct the step size. */
export const HORIZON = 20;
/** A step is halved at most this often for the sake of the data, which may jump. */
const MOST_HALVINGS = 6;
/** Where within a step the data are sampled too. It is irrational, so that no period can hide in both samples. */
const WITHIN = (Math.sqrt(5) - 1) / 2;
/** The fewest steps to a run whose data vary, so that a brief pulse is not stepped over. */
const FEWEST_STEPS = 100;
/** The times at which the data are compared, to tell that they no longer change. */
const FUTURE_SAMPLES = 256;
/** Shares of the domain at which the data are watched. They are irregular, so that no wave hides between them. */
const PLACES = [0.07, 0.23, 0.41, 0.5, 0.62, 0.79, 0.94];

/** A case's boundary value or forcing at one point. */
interface Probe {
  readonly expression: Expression;
  readonly x: number;
  readonly y: number;
  /** The mean spacing in the direction of the component. */
  readonly spacing: number;
}

/** The largest size of some data over a number of steps, their largest second difference, and size over spacing. */
function outlook(probes: readonly Probe[], time: number, dt: number, steps: number): [number, number, number] {
  let [size, bend, cflRate] = [0, 0, 0];
  for (const { expression, x, y, spacing } of probes) {
    const last = dependsOn(expression, "t") ? steps : 0;
    for (let k = 0, before = 0, now = 0; k <= last; k++) {
      const next = evaluate(expression, x, y, time + k * dt);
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

/** Looks ahead at a case's boundary values and forcing, at a few points, up to the time `end`. */
export class Lookahead {
  /** The longest step for a run whose data vary. */
  readonly longest: number;
  private readonly boundary: Probe[];
  private readonly forcing: Probe[];
  private readonly varying: Probe[][];

  constructor(
    problem: { readonly forcing: Data; readonly sides: Sides },
    readonly grid: Grid,
    private readonly end: number,
  ) {
    const at = (axis: "x" | "y", share: number): number => grid[axis].extent[0] + share * grid[axis].length;
    const probes = (given: Data, xs: number[], ys: number[]): Probe[] =>
      Object.entries(given).flatMap(([name, { expression }]) => {
        const { spacing } = grid[name === "u" ? "x" : "y"];
        return xs.flatMap((x) => ys.map((y) => ({ expression, x: at("x", x), y: at("y", y), spacing })));
      });
    this.forcing = probes(problem.forcing, PLACES, PLACES);
    this.boundary = SIDES.flatMap((side, k) => {
      const { type, values } = problem.sides[side];
      if (type !== "velocity") return [];
      return normalOf(side) === "x" ? probes(values, [k % 2], PLACES) : probes(values, PLACES, [k % 2]);
    });
    this.varying = [this.boundary, this.forcing].map((all) =>
      all.filter(({ expression }) => dependsOn(expression, "t")),
    );
    this.longest = end / FEWEST_STEPS || 1;
  }

  /** Over the next steps: the largest boundary value, the largest over its spacing, and the largest forcing. */
  sizes(time: number, dt: number): { speed: number; cflRate: number; forcing: number } {
    const [speed, , cflRate] = outlook(this.boundary, time, dt, HORIZON);
    return { speed, cflRate, forcing: outlook(this.forcing, time, dt, HORIZON)[0] };
  }

  /** Halves a step until the data turn by a small angle in a step, an angle that shrinks as the grid is refined. */
  resolving(time: number, wanted: number, steps: number): number {
    const dt = this.varying.flat().length > 0 ? Math.min(wanted, this.longest) : wanted;
    const angle = Math.min(0.25, (8 * Math.PI) / Math.max(this.grid.x.cells, this.grid.y.cells));
    const follows = (step: number): boolean =>
      this.varying.every((probes) => {
        const [size, bend] = outlook(probes, time, step, Math.max(steps, HORIZON));
        return bend <= angle ** 2 * size;
      });
    let halvings = 0;
    while (halvings < MOST_HALVINGS && !follows(dt / 2 ** halvings)) halvings++;
    return dt / 2 ** halvings;
  }

  /** Whether the data stay within `change` of their present values until the case's end. */
  isConstantFrom(time: number, change: number): boolean {
    const span = Math.max(this.end - time, this.longest);
    return this.varying.flat().every(({ expression, x, y }) => {
      const now = evaluate(expression, x, y, time);
      for (let k = 1; k <= FUTURE_SAMPLES; k++) {
        if (Math.abs(evaluate(expression, x, y, time + span * ((k * WITHIN) % 1)) - now) > change) return false;
      }
      return true;
    });
  }
}
