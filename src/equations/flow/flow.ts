import { type FieldData, fieldData, type Grid, type Layout } from "../../grid/grid.js";
import type { Gauge, Reading } from "../../kernels/gauges.js";
import type { Assessment, Context, Equation, Variable } from "../equation.js";
import { Lookout } from "../lookout.js";
import { tabulate } from "../tabulate.js";
import { COMPONENTS, type FlowProblem } from "./problem.js";
import { chooseStep } from "./step-size.js";
import type { Stepper } from "./stepper.js";
import { createVelocity, type VelocityComponent } from "./velocity.js";

/** What Burgers and Navier-Stokes share as equations, on a grid `depth` levels below the finest. */
export abstract class Flow implements Equation {
  abstract readonly state: readonly Variable[];
  abstract readonly fieldNames: readonly string[];
  abstract readonly nesting: Stepper;
  readonly evolving = COMPONENTS.length;
  protected readonly velocity: readonly VelocityComponent[];
  protected readonly lookout: Lookout;
  private readonly forcingGauges: readonly Gauge[];

  constructor(
    protected readonly context: Context,
    protected readonly problem: FlowProblem,
    readonly grid: Grid,
    protected readonly depth: number,
    layouts: readonly Layout[],
  ) {
    this.velocity = createVelocity(context.space, problem, layouts, depth > 0);
    this.lookout = new Lookout(problem, grid, context.case.time.end);
    const forcings = depth === 0 ? this.velocity.flatMap(({ forcing }) => forcing.forcing ?? []) : [];
    this.forcingGauges = forcings.map((field) => context.panel.norms(field));
    // A forcing that is constant in time is measured here, once.
    for (const gauge of this.forcingGauges) gauge.run();
  }

  get varies(): boolean {
    return this.velocity.some(({ boundary, forcing }) => boundary.moves || forcing.varies);
  }

  abstract start(given?: readonly ArrayLike<number>[]): Promise<void>;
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
    return chooseStep(this.problem, this.lookout, assessment, time);
  }

  isConstantFrom(time: number, change: number): boolean {
    return this.lookout.isConstantFrom(time, change);
  }

  async read(name: string, time: number): Promise<FieldData> {
    const { field, layout } = this.view(name, time);
    return fieldData(layout, await this.context.space.backend.read(field));
  }

  protected initialValues(): Float64Array[] {
    return COMPONENTS.map((name, k) => {
      const { key, expression } = this.problem.initial[name];
      return tabulate(key, expression, this.velocity[k].variable.layout);
    });
  }

  protected largestForcing(reading: Reading): number {
    return this.forcingGauges.reduce((sum, gauge) => sum + gauge.max(reading), 0);
  }
}
