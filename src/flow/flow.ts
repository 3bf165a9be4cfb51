import type { Grid, Layout } from "../grid/grid.js";
import type { Norms, Reading } from "../kernels/reductions.js";
import type { Assessment, Context, Equation, NestedEquation, Nesting, Variable, View } from "../stepping/equation.js";
import { tabulate } from "../stepping/tabulate.js";
import type { Timeline } from "../stepping/timeline/timeline.js";
import { Lookahead } from "./lookahead.js";
import { COMPONENTS, type FlowProblem, SHORTEST_WAVE } from "./problem.js";
import { dataOf } from "./scalars/scalar.js";
import { step, type Terms } from "./step.js";
import { chooseStep } from "./step-size.js";
import { Stiffness } from "./stiffness.js";
import { createVelocity, type Unknown } from "./unknown.js";
import { Wavenumber } from "./wavenumber.js";

/** The start and the length of each part of a step that ends in short ones, as shares of it. */
const LANDING_PARTS = [
  [0, 1 / 2],
  [1 / 2, 1 / 4],
  [3 / 4, 1 / 4],
];

/** What Burgers and Navier-Stokes share as equations, on a grid `depth` levels below the finest. */
export abstract class Flow implements Equation {
  abstract readonly state: readonly Variable[];
  abstract readonly fieldNames: readonly string[];
  nesting: Nesting;
  protected abstract readonly terms: Terms;
  protected readonly velocity: readonly Unknown[];
  protected readonly lookahead: Lookahead;
  /** Whether the step under way is taken in parts. */
  protected isCreeping = false;
  private outputTime = Number.NaN;
  private readonly wavenumber: Wavenumber | undefined;
  private readonly stiffness: Stiffness;
  /** The problem with, for its viscosity, each diffusivity that may limit the step. */
  private readonly paces: readonly FlowProblem[];
  private readonly forcingNorms: readonly Norms[];

  constructor(
    protected readonly context: Context,
    protected readonly problem: FlowProblem,
    readonly grid: Grid,
    protected readonly depth: number,
    layouts: readonly Layout[],
  ) {
    this.velocity = createVelocity(context.space, problem, layouts, depth > 0);
    const fields = this.velocity.map(({ values }) => values);
    this.wavenumber = problem.order === 4 && depth === 0 ? new Wavenumber(context.reductions, fields) : undefined;
    const diffusivities = [problem.viscosity, ...problem.scalars.map(({ diffusivity }) => diffusivity).filter(Boolean)];
    this.stiffness = new Stiffness(Math.max(...diffusivities), grid);
    const limiting = problem.tableau.order > 1 ? [Math.max(...diffusivities)] : new Set(diffusivities);
    this.paces = Array.from(limiting, (viscosity) => ({ ...problem, viscosity }));
    const surfaces = problem.bodies.flatMap(({ velocity }) => velocity);
    this.lookahead = new Lookahead(problem, grid, context.case.time.end, [
      ...surfaces,
      ...problem.scalars.flatMap(dataOf),
    ]);
    this.forcingNorms = this.velocity.flatMap(({ variable, forcing: { forcing } }) =>
      depth === 0 && forcing ? context.reductions.norms(`forcing ${variable.name}`, forcing) : [],
    );
    // On a line, v is held at 0 and is no part of the state.
    const unknowns = this.velocity.slice(0, grid.dimensions);
    this.nesting = {
      rate: unknowns.map(({ delta }) => delta),
      frozen: unknowns.flatMap(({ forcing }) => forcing.frozen ?? []),
      stages: problem.tableau.stages.length,
      longestDamping: this.stiffness.longestDamping,
      allowsLongSteps: problem.tableau.order > 1,
      diffusivities: unknowns.map(() => problem.viscosity),
      waveDamping: (4 * problem.viscosity) / Math.max(grid.x.spacing, grid.y.spacing) ** 2,
      computeRate: (time, plain = false) => {
        for (const transport of this.terms.transports) transport.computeRate(time, plain);
        this.terms.bodies?.holdRate(time);
      },
      constrain: (absorb) => this.constrain?.(absorb),
      freeze() {
        for (const { forcing } of unknowns) forcing.freeze();
      },
      impose: (time) => {
        for (const { edges } of this.terms.transports) edges.impose(time);
        this.terms.bodies?.leak?.impose(time);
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
  abstract view(name: string, time: number): View;
  protected abstract coarsen(): NestedEquation;
  protected constrain?(absorb: boolean): void;
  /** Whether the last step before an output should end in short parts. */
  protected landsInParts?(dt: number): boolean;

  expectOutput(time: number): void {
    this.outputTime = time;
  }

  step(time: number, dt: number): void {
    this.isCreeping = this.stiffness.isStiff(dt, () => time - this.timeline.lastJump(time));
    if (this.isCreeping) this.stiffness.inParts(time, dt, (start, part) => step(this.terms, start, part));
    else if (Math.abs(time + dt - this.outputTime) < dt / 2 && this.landsInParts?.(dt)) {
      for (const [start, part] of LANDING_PARTS) step(this.terms, time + start * dt, part * dt);
    } else step(this.terms, time, dt);
  }

  cross(time: number): void {
    this.nesting.impose(time);
  }

  measure(time: number): void {
    this.wavenumber?.measure();
    if (!this.velocity.some(({ forcing }) => forcing.varies)) return;
    for (const { forcing } of this.velocity) forcing.updateForcing(time);
    for (const norms of this.forcingNorms) norms.run();
  }

  stepSize(assessment: Assessment, time: number, isFresh = false): number {
    const age = isFresh ? 0 : time - this.timeline.lastJump(time);
    return Math.min(...this.paces.map((pace) => chooseStep(pace, this.lookahead, assessment, time, age)));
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

  /** What every flow assesses alike, given the largest |u| / hx + |v| / hy. */
  protected pace(reading: Reading, rate: number): Pick<Assessment, "cflRate" | "forcing" | "wavenumber"> {
    return {
      cflRate: rate * SHORTEST_WAVE[this.problem.order],
      forcing: this.forcingNorms.reduce((sum, norms) => sum + norms.of(reading).largest, 0),
      ...(this.wavenumber && { wavenumber: this.wavenumber.of(reading) }),
    };
  }
}
