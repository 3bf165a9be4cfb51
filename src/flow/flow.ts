import type { Grid, Layout } from "../grid/grid.js";
import type { Norms, Reading } from "../kernels/reductions.js";
import type { Assessment, Context, Equation, NestedEquation, Nesting, Variable } from "../stepping/equation.js";
import { tabulate } from "../stepping/tabulate.js";
import type { Timeline } from "../stepping/timeline/timeline.js";
import { Lookahead } from "./lookahead.js";
import { COMPONENTS, type FlowProblem } from "./problem.js";
import { step, type Terms } from "./step.js";
import { chooseStep } from "./step-size.js";
import { createVelocity, type Unknown } from "./unknown.js";

/** What Burgers and Navier-Stokes share as equations, on a grid `depth` levels below the finest. */
export abstract class Flow implements Equation {
  abstract readonly state: readonly Variable[];
  abstract readonly fieldNames: readonly string[];
  readonly nesting: Nesting;
  protected abstract readonly terms: Terms;
  protected readonly velocity: readonly Unknown[];
  protected readonly lookahead: Lookahead;
  private readonly forcingNorms: readonly Norms[];

  constructor(
    protected readonly context: Context,
    protected readonly problem: FlowProblem,
    readonly grid: Grid,
    protected readonly depth: number,
    layouts: readonly Layout[],
  ) {
    this.velocity = createVelocity(context.space, problem, layouts, depth > 0);
    this.lookahead = new Lookahead(problem, grid, context.case.time.end);
    this.forcingNorms = this.velocity.flatMap(({ variable, forcing: { forcing } }) =>
      depth === 0 && forcing ? context.reductions.norms(`forcing ${variable.name}`, forcing) : [],
    );
    // On a line, v is held at 0 and is no part of the state.
    const unknowns = this.velocity.slice(0, grid.dimensions);
    this.nesting = {
      rate: unknowns.map(({ delta }) => delta),
      frozen: unknowns.flatMap(({ forcing }) => forcing.frozen ?? []),
      stages: problem.tableau.stages.length,
      allowsLongSteps: problem.tableau.order > 1,
      diffusivities: unknowns.map(() => problem.viscosity),
      waveDamping: (4 * problem.viscosity) / Math.max(grid.x.spacing, grid.y.spacing) ** 2,
      computeRate: (time, plain = false) => {
        for (const transport of this.terms.transports) transport.computeRate(time, plain);
      },
      constrain: (absorb) => this.constrain?.(absorb),
      freeze() {
        for (const { forcing } of unknowns) forcing.freeze();
      },
      impose: (time) => {
        for (const { edges } of this.terms.transports) edges.impose(time);
      },
      resolvingStep: (time, dt, steps) => this.lookahead.resolving(time, dt, steps),
      coarsen: () => this.coarsen(),
    };
    // A forcing that is constant in time is measured here, once.
    for (const norms of this.forcingNorms) norms.run();
  }

  get varies(): boolean {
    return this.velocity.some(({ boundary, forcing }) => boundary.moves || forcing.varies);
  }

  get timeline(): Timeline {
    return this.lookahead.timeline;
  }

  abstract start(given?: readonly ArrayLike<number>[], time?: number): Promise<void>;
  abstract assess(reading: Reading): Assessment;
  abstract view(name: string, time: number): Variable;
  protected abstract coarsen(): NestedEquation;
  protected constrain?(absorb: boolean): void;

  step(time: number, dt: number): void {
    step(this.terms, time, dt);
  }

  cross(time: number): void {
    this.nesting.impose(time);
  }

  measure(time: number): void {
    if (!this.velocity.some(({ forcing }) => forcing.varies)) return;
    for (const { forcing } of this.velocity) forcing.updateForcing(time);
    for (const norms of this.forcingNorms) norms.run();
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
    return this.forcingNorms.reduce((sum, norms) => sum + norms.of(reading).largest, 0);
  }
}
