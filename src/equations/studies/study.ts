import type { Field } from "../../backend/kernel.js";
import { type FieldData, fieldData, type Grid, layoutOf, meanWeights } from "../../grid/grid.js";
import type { Gauge, Reading } from "../../kernels/gauges.js";
import type { Assessment, Context, Equation, Variable } from "../equation.js";
import { Forcing } from "../forcing.js";
import { HORIZON, Lookout } from "../lookout.js";
import { type Given, readGiven, readSides, type Sides } from "../sides.js";
import { tabulate } from "../tabulate.js";
import type { Scaled } from "./operators/stencil.js";
import { namesOf } from "./parameters.js";
import { nodeScalars, summaryKernel } from "./summary.js";

/** The angle by which a step of its own choosing lets the solution turn, by the order of the scheme. */
const ANGLES = { 1: 0.005, 2: 0.04, 3: 0.08 };
/** The first such step is this much shorter, since a state at rest does not show how fast it is about to move. */
const FIRST_STEP = 1 / 256;
/** Such steps are powers of this, so that they change seldom: each change costs a factorisation. */
const RUNG = 2 ** (1 / 4);

/** What the gauges say about u. Means are over the domain. */
export interface Summary {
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
export interface Pace {
  readonly order: keyof typeof ANGLES;
  /** How fast the non-linear term can change the solution, or the linear term change its slowest wave. */
  frequency(summary: Summary): number;
  /** The longest stable step, with some margin, if that depends on more than `frequency`. */
  stable?(amplitude: number): number;
  /** Binds result = scale L u, whose size tells how fast the linear term acts on this solution. */
  linearRate(result: Field): Scaled;
}

/** What the three equations share: one value u on the nodes, its gauges, and the choice of a step. */
export abstract class Study implements Equation {
  readonly fieldNames = ["u"];
  readonly evolving = 1;
  abstract readonly state: readonly Variable[];
  protected readonly variable: Variable;
  protected readonly u: Field;
  protected readonly forcing: Forcing;
  protected readonly sides: Sides;
  /** Watches the forcing and the boundary values ahead. */
  protected readonly lookout: Lookout;
  private readonly initial: Given;
  private readonly weights: Field;
  private readonly sizes: Gauge;
  private readonly sums: Gauge;
  private pace: Pace | undefined;
  private linear: { record: Scaled; gauge: Gauge } | undefined;

  /** `potential` holds the coefficients of a polynomial in u. A coarse grid takes a frozen source. */
  constructor(
    protected readonly context: Context,
    readonly grid: Grid,
    potential: readonly number[],
    isCoarse = false,
  ) {
    const { space, panel, case: input } = context;
    const layout = layoutOf(grid, "nodes", "nodes");
    const scope = { ...context, constants: namesOf(context) };
    const forcing = readGiven(scope, "forcing.u", input.forcing?.u, true);
    const u = space.field(layout.shape);
    this.u = u;
    this.variable = { name: "u", field: u, layout };
    this.initial = readGiven(scope, "initial.u", input.initial?.u, false);
    this.sides = readSides(scope);
    this.forcing = new Forcing(space, forcing.expression, this.variable, isCoarse);
    this.lookout = new Lookout({ forcing: { u: forcing }, sides: this.sides }, grid, input.time.end);
    this.weights = space.table(meanWeights(layout));
    this.sizes = panel.norms(u, { weights: this.weights });
    const coefficients = space.table(potential);
    this.sums = panel.add(summaryKernel, { u, coefficients }, { ...nodeScalars(grid), terms: potential.length });
  }

  get varies(): boolean {
    return this.forcing.varies;
  }

  isConstantFrom(time: number, change: number): boolean {
    return this.lookout.isConstantFrom(time, change);
  }

  abstract step(time: number, dt: number): void;
  protected abstract diagnose(summary: Summary, reading: Reading): Record<string, number>;

  async start(given?: readonly ArrayLike<number>[]): Promise<void> {
    this.context.space.backend.write(this.u, given?.[0] ?? this.initialValues());
  }

  measure(_time: number): void {
    this.sizes.run();
    this.sums.run();
    this.linear?.record(1);
    this.linear?.gauge.run();
  }

  assess(reading: Reading): Assessment {
    const summary = this.summarise(reading);
    const { amplitude, mean, meanSquare } = summary;
    let frequency = 0;
    if (this.linear && this.pace) {
      // The floor keeps the rounding errors of a flat state from counting as waves.
      const variance = Math.max(meanSquare - mean * mean, 1e-6 * meanSquare);
      frequency = this.pace.frequency(summary) + (Math.sqrt(this.linear.gauge.sum(reading) / variance) || 0);
    }
    return { amplitude, frequency, forcing: 0, solverError: 0, diagnostics: this.diagnose(summary, reading) };
  }

  stepSize({ amplitude, frequency }: Assessment, time: number): number {
    const { order = 1, stable } = this.pace ?? {};
    const limit = stable?.(amplitude) ?? Number.POSITIVE_INFINITY;
    if (!this.linear) return limit;
    const accurate = frequency > 0 ? ANGLES[order] / frequency : this.context.case.time.end / 100 || 1;
    const dt = this.lookout.resolving(time, Math.min(limit, accurate), HORIZON) * (time === 0 ? FIRST_STEP : 1);
    return RUNG ** Math.floor(Math.log(dt) / Math.log(RUNG));
  }

  view(): Variable {
    return this.variable;
  }

  async read(): Promise<FieldData> {
    return fieldData(this.variable.layout, await this.context.space.backend.read(this.u));
  }

  protected initialValues(): Float64Array {
    return tabulate(this.initial.key, this.initial.expression, this.variable.layout);
  }

  /** Call it once, from the constructor of the finest grid. */
  protected setPace(pace: Pace): void {
    const { space, panel, case: input } = this.context;
    this.pace = pace;
    if (input.time.dt !== undefined) return;
    const rate = space.field(this.u.shape);
    this.linear = { record: pace.linearRate(rate), gauge: panel.norms(rate, { weights: this.weights }) };
  }

  private summarise(reading: Reading): Summary {
    const { sizes, sums } = this;
    const cells = this.grid.x.cells * this.grid.y.cells;
    return {
      amplitude: sizes.max(reading),
      mean: sizes.sum(reading, 1),
      meanSquare: sizes.sum(reading),
      potential: sums.sum(reading) / cells,
      gradientSquare: sums.sum(reading, 1) / cells,
      slope: sums.max(reading),
    };
  }
}
