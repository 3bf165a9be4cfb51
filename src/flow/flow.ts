import type { Grid, Layout } from "../grid/grid.js";
import type { Norms, Reading } from "../kernels/reductions.js";
import type { Assessment, Context, Equation, Variable } from "../stepping/equation.js";
import { tabulate } from "../stepping/tabulate.js";
import { Lookahead } from "./lookahead.js";
import { COMPONENTS, type FlowProblem } from "./problem.js";
import type { Stepper } from "./step.js";
import { chooseStep } from "./step-size.js";
import { createVelocity, type VelocityComponent } from "./velocity.js";

/** What Burgers and Navier-Stokes share as equations, on a grid `depth` levels below the finest. */
export abstract class Flow implements Equation {
  abstract readonly state: readonly Variable[];
  abstract readonly fieldNames: readonly string[];
  abstract readonly nesting: Stepper;
  protected readonly velocity: readonly VelocityComponent[];
  protected readonly lookahead: Lookahead;
  private readonly forcingGauges: readonly Norms[];

  constructor(
    protected readonly context: Context,
    protected readonly problem: FlowProblem,
    readonly grid: Grid,
    protected readonly depth: number,
    layouts: readonly Layout[],
  ) {
    this.velocity = createVelocity(context.space, problem, layouts, depth > 0);
    this.lookahead = new Lookahead(problem, grid, context.case.time.end);
    this.forcingGauges = this.velocity.flatMap(({ variable, forcing: { forcing } }) =>
      depth === 0 && forcing ? context.reductions.norms(`forcing ${variable.name}`, forcing) : [],
    );
    // A forcing that is constant in time is measured here, once.
    for (const gauge of this.forcingGauges) gauge.run();
  }

  get varies(): boolean {
    return this.velocity.some(({ boundary, forcing }) => boundary.moves || forcing.varies);
  }

  abstract start(given?: readonly ArrayLike<number>[], time?: number): Promise<void>;
  abstract assess(reading: Reading): Assessment;
  abstract view(name: string, time: number): Variable;

  step(time: number, dt: number): void {
    this.nesting.step(time, dt);
  }

  measure(time: number): void {
    if (!this.velocity.some(({ forcing }) => forcing.varies)) return;
    for (const { forcing } of this.velocity) forcing.updateForcing(time);
    for (const gauge of this.forcingGauges) gauge.run();
  }

  stepSize(assessment: Assessment, time: number): number {
    return chooseStep(this.problem, this.lookahead, assessment, time);
  }

  isConstantFrom(time: number, change: number): boolean {
    return this.lookahead.isConstantFrom(time, change);
  }

  protected initialValues(): Float64Array[] {
    return COMPONENTS.map((name, k) => {
      const { key, expression } = this.problem.initial[name];
      return tabulate(key, expression, this.velocity[k].variable.layout);
    });
  }

  protected largestForcing(reading: Reading): number {
    return this.forcingGauges.reduce((sum, gauge) => sum + gauge.of(reading).largest, 0);
  }
}
