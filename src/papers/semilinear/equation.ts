import type { Field } from "../../backend/kernel.js";
import { Forcing } from "../../flow/forcing.js";
import { HORIZON, Lookahead } from "../../flow/lookahead.js";
import { type Given, readGiven, readSides, type Sides } from "../../flow/sides/conditions.js";
import { type Grid, layoutOf, meanWeights } from "../../grid/grid.js";
import type { Norms, Reading, Reduction } from "../../kernels/reductions.js";
import type { Assessment, Context, Equation, Variable } from "../../stepping/equation.js";
import { tabulate } from "../../stepping/tabulate.js";
import type { Timeline } from "../../stepping/timeline/timeline.js";
import { roundedStep } from "../rounded-step.js";
import { nodeScalars } from "./axes.js";
import type { Scaled } from "./operators/stencil.js";
import { namesOf } from "./parameters.js";
import { statisticsKernel } from "./statistics.js";

/** The angle by which a step of its own choosing lets the solution turn, by the order of the scheme. */
const ANGLES = { 1: 0.005, 2: 0.04, 3: 0.08 };
/** The first such step is this much shorter, since a state at rest does not show how fast it is about to move. */
const FIRST_STEP = 1 / 256;

/** What the reductions say about u. Means are over the domain. */
export interface Statistics {
  readonly amplitude: number;
  readonly mean: number;
  readonly meanSquare: number;
  /** The means of the equation's `potential`, and of |∇u|². */
  readonly potential: number;
  readonly gradientSquare: number;
  /** The largest |∂u/∂x| + |∂u/∂y|. */
  readonly slope: number;
}

/** What limits a step that the case leaves open. */
export interface StepLimits {
  readonly order: keyof typeof ANGLES;
  /** How fast the non-linear term can change the solution, or the linear term change its slowest wave. */
  cflRate(statistics: Statistics): number;
  /** The longest stable step, with some margin, if that depends on more than `cflRate`. */
  stable?(amplitude: number): number;
  /** Binds result = scale L u, whose size tells how fast the linear term acts on this solution. */
  linearRate(result: Field): Scaled;
}

/** What the three equations share: one value u on the nodes, its reductions, and the choice of a step. */
export abstract class SemilinearEquation implements Equation {
  readonly fieldNames = ["u"];
  readonly state: Variable[];
  protected readonly variable: Variable;
  protected readonly u: Field;
  protected readonly forcing: Forcing;
  protected readonly sides: Sides;
  /** Watches the forcing and the boundary values ahead. */
  protected readonly lookahead: Lookahead;
  private readonly initial: Given;
  private readonly weights: Field;
  private readonly sizes: Norms;
  private readonly sums: Reduction<"potential" | "gradientSquare" | "slope">;
  private limits: StepLimits | undefined;
  private linear: { record: Scaled; reduction: Norms } | undefined;

  /** `potential` holds the coefficients of a polynomial in u. A coarse grid takes a frozen source. */
  constructor(
    protected readonly context: Context,
    readonly grid: Grid,
    potential: readonly number[],
    isCoarse = false,
  ) {
    const { space, reductions, case: input } = context;
    const layout = layoutOf(grid, "nodes", "nodes");
    const scope = { ...context, constants: namesOf(context) };
    const forcing = readGiven(scope, "forcing.u", input.forcing?.u, true);
    const u = space.field(layout.shape);
    this.u = u;
    this.variable = { name: "u", field: u, layout };
    this.state = [this.variable];
    this.initial = readGiven(scope, "initial.u", input.initial?.u, false);
    this.sides = readSides(scope);
    this.forcing = new Forcing(space, forcing.expression, this.variable, isCoarse);
    this.lookahead = new Lookahead({ forcing: { u: forcing }, sides: this.sides }, grid, input.time.end);
    this.weights = space.table(meanWeights(layout));
    this.sizes = reductions.norms("u", u, { weights: this.weights });
    const coefficients = space.table(potential);
    this.sums = reductions.add(
      "statistics",
      { sums: ["potential", "gradientSquare"], maxima: ["slope"] },
      statisticsKernel,
      { u, coefficients },
      { ...nodeScalars(grid), terms: potential.length },
    );
  }

  get timeline(): Timeline {
    return this.lookahead.timeline;
  }

  isConstantFrom(time: number, change: number): boolean {
    return this.lookahead.isConstantFrom(time, change);
  }

  abstract step(time: number, dt: number): void;
  protected abstract diagnose(statistics: Statistics, reading: Reading): Record<string, number>;

  async start(given?: readonly ArrayLike<number>[]): Promise<void> {
    this.context.space.backend.write(this.u, given?.[0] ?? this.initialValues());
  }

  measure(_time: number): void {
    this.sizes.run();
    this.sums.run();
    this.linear?.record(1);
    this.linear?.reduction.run();
  }

  assess(reading: Reading): Assessment {
    const statistics = this.statisticsOf(reading);
    const { amplitude, mean, meanSquare } = statistics;
    let cflRate = 0;
    if (this.linear && this.limits) {
      // The floor keeps the rounding errors of a flat state from counting as waves.
      const variance = Math.max(meanSquare - mean * mean, 1e-6 * meanSquare);
      cflRate =
        this.limits.cflRate(statistics) + (Math.sqrt(this.linear.reduction.of(reading).squares / variance) || 0);
    }
    return { amplitude, cflRate, forcing: 0, solverError: 0, diagnostics: this.diagnose(statistics, reading) };
  }

  stepSize({ amplitude, cflRate }: Assessment, time: number): number {
    const { order = 1, stable } = this.limits ?? {};
    const limit = stable?.(amplitude) ?? Number.POSITIVE_INFINITY;
    if (!this.linear) return limit;
    const accurate = cflRate > 0 ? ANGLES[order] / cflRate : this.context.case.time.end / 100 || 1;
    const dt = this.lookahead.resolving(time, Math.min(limit, accurate), HORIZON) * (time === 0 ? FIRST_STEP : 1);
    return roundedStep(dt);
  }

  view(): Variable {
    return this.variable;
  }

  protected initialValues(): Float64Array {
    return tabulate(this.initial.key, this.initial.expression, this.variable.layout);
  }

  /** Call it once, from the constructor of the finest grid. */
  protected setLimits(limits: StepLimits): void {
    const { space, reductions, case: input } = this.context;
    this.limits = limits;
    if (input.time.dt !== undefined) return;
    const rate = space.field(this.u.shape);
    this.linear = {
      record: limits.linearRate(rate),
      reduction: reductions.norms("linear rate", rate, { weights: this.weights }),
    };
  }

  private statisticsOf(reading: Reading): Statistics {
    const [sizes, sums] = [this.sizes.of(reading), this.sums.of(reading)];
    const cells = this.grid.x.cells * this.grid.y.cells;
    return {
      amplitude: sizes.largest,
      mean: sizes.sum,
      meanSquare: sizes.squares,
      potential: sums.potential / cells,
      gradientSquare: sums.gradientSquare / cells,
      slope: sums.slope,
    };
  }
}
