import { epsilonOf } from "../../backend/backend.js";
import type { Field, Operation } from "../../backend/kernel.js";
import { along } from "../../case/resolved.js";
import { InputError, SolutionError } from "../../errors.js";
import { cornersOf, type Grid, halve, layoutOf } from "../../grid/grid.js";
import { combine } from "../../kernels/pointwise.js";
import type { Reading, Reduction } from "../../kernels/reductions.js";
import type { Assessment, Context, EquationDefinition, InnerSolver, Variable } from "../../stepping/equation.js";
import { TABLEAUX } from "../../stepping/tableaux.js";
import { writeAll } from "../../stepping/tabulate.js";
import { Flow } from "../flow.js";
import { FLOW_KEYS, FLOW_METHODS, type FlowProblem, readFlow } from "../problem.js";
import { balanceFlux, checkFlux, isClosed, judgeBalance } from "../sides/flux.js";
import type { Terms } from "../step.js";
import { Transport } from "../transport.js";
import { velocityFromCurl } from "./curl.js";
import { continuityKernel, motionKernel, streamKernel, vorticityKernel } from "./derivatives.js";
import { metricsOf, staggeredOf } from "./metrics.js";
import { momentumKernel } from "./momentum.js";
import { Projection, type Projector } from "./projection.js";
import { addRandomField, CUTOFF, DEFAULT_PEAK } from "./random.js";

/** The default of `pressure.tolerance`, by bytes a value. In f32 rounding alone leaves about 2e-7. */
const TOLERANCE = { 4: 4e-6, 8: 1e-6 };
/** The least tolerance that rounding allows. */
const LEAST_TOLERANCE = { 4: 1e-6, 8: 1e-14 };
/** Cycles in one round of a solve that has no earlier one to start from, and the most rounds. */
const ROUND = 3;
const MOST_ROUNDS = 12;
/** Vortices carry an error on and shear layers amplify it, where the fronts of Burgers swallow it. */
const SENSITIVITY = 1.5;
/** A cycle is planned on readings that are two cycles old. In longer ones, a vortex can run into a wall unseen. */
const LONGEST_CYCLE = 64;

/**
 * Incompressible Navier-Stokes on a staggered grid. Each stage ends with a projection, which solves for the change of
 * the pressure only, and so starts from the last solve.
 */
class NavierStokes extends Flow {
  readonly state: readonly Variable[];
  readonly fieldNames = ["u", "v", "p", "psi", "omega"];
  protected readonly terms: Terms;
  readonly solver: InnerSolver = {
    name: "The pressure solver",
    advice: "Raise pressure.tolerance, or use less grid.stretch and cells that are nearer to square.",
    iterations: 2,
    mostIterations: 30,
  };
  private readonly metrics: Field;
  private readonly projection: Projection;
  private readonly projectVelocity: Projector;
  private readonly projectRate: Projector;
  private readonly absorbRate: Projector;
  private readonly motion: Reduction<"energy" | "enstrophy" | "cflRate" | "amplitude">;
  private readonly continuity: Reduction<"divergence" | "imbalance">;
  private readonly tolerance: number;
  private readonly views = new Map<string, (time: number) => Variable>();

  constructor(context: Context, problem: FlowProblem, grid: Grid, depth: number) {
    super(context, problem, grid, depth, [layoutOf(grid, "nodes", "centres"), layoutOf(grid, "centres", "nodes")]);
    const { space, reductions } = context;
    const { velocity } = this;
    const [u, v] = velocity.map(({ values }) => values);
    const rates = velocity.map(({ delta }) => delta);
    const layout = layoutOf(grid, "cells", "cells");
    const p = space.field(layout.shape);
    const metrics = space.table(metricsOf(grid, problem.sides));
    const geometry = staggeredOf(grid);
    const boundaries = velocity.map(({ boundary }) => boundary);

    this.state = [...velocity.map(({ variable }) => variable), { name: "p", field: p, layout, auxiliary: true }];
    this.metrics = metrics;
    this.projection = new Projection(space, grid, problem.sides, metrics);
    this.projectVelocity = this.projection.bind([u, v], p);
    this.absorbRate = this.projection.bind(rates, p);
    this.motion = reductions.add(
      "motion",
      { sums: ["energy", "enstrophy"], maxima: ["cflRate", "amplitude"] },
      motionKernel,
      { metrics, u, v },
      geometry,
    );
    this.continuity = reductions.add(
      "continuity",
      { maxima: ["divergence", "imbalance"] },
      continuityKernel,
      { metrics, u, v },
      geometry,
    );
    this.tolerance = context.case.pressure?.tolerance ?? TOLERANCE[space.backend.precision];
    this.projectRate = this.projection.bind(rates);
    const previous = space.field([u.length + v.length, 1]);
    const momentum = new Transport(space, {
      ...problem,
      unknowns: velocity,
      depth,
      isProjected: true,
      bindTendency: (scalars, { to: [resultU, resultV], sources: [sourceU, sourceV] }) => {
        const parts =
          sourceU && sourceV
            ? [
                { sourceU, resultU },
                { sourceV, resultV },
              ]
            : [{ sourceU, sourceV, resultU, resultV }];
        return parts.map((part) =>
          space.bind(momentumKernel, { metrics, u, v, p, previous, ...part }, { ...geometry, ...scalars }),
        );
      },
      balance: (tables) => {
        const share = isClosed(problem.sides) ? balanceFlux(boundaries, tables) : 0;
        if (depth === 0) judgeBalance(share, context.notify);
      },
    });
    // The last stage clears what the others leave, so they can do with an iteration less.
    const projectDelta = this.projection.bind([u, v], p, rates);
    const apply = (span: number, isLast: boolean): void =>
      (momentum.isExplicit ? projectDelta : this.projectVelocity)(
        Math.max(1, this.solver.iterations - (isLast ? 0 : 1)),
        1 / span,
      );
    this.terms = { tableau: problem.tableau, transports: [momentum], projection: { apply } };
    Object.assign(this.nesting, { sensitivity: SENSITIVITY, longestCycle: LONGEST_CYCLE });
  }

  protected coarsen(): NavierStokes {
    return new NavierStokes(this.context, this.problem, halve(this.grid), this.depth + 1);
  }

  /** The gradient taken out of a source goes back in as −∇p, so that their sum stays as it was. */
  protected override constrain(absorb: boolean): void {
    if (absorb) this.absorbRate(1, -1);
    else this.projectRate(this.depth > 0 ? 2 : 1);
  }

  /** On return the velocity is divergence-free, and the pressure is the one that goes with it. */
  async start(given?: readonly ArrayLike<number>[], time = 0): Promise<void> {
    const { space, reductions } = this.context;
    writeAll(space.backend, this.state, given?.slice(0, 2) ?? this.initialValues());
    this.nesting.impose(time);
    let scale = 0;
    for (let round = 0; ; round++) {
      this.measure(time);
      const reading = await reductions.read();
      scale = Math.max(scale, this.motion.of(reading).amplitude);
      // It aims well under the tolerance, as far as rounding allows, but settles for the tolerance itself.
      const aim = round < 3 ? Math.max(this.tolerance / 100, 4 * epsilonOf(space.backend)) : this.tolerance;
      if (!(this.continuity.of(reading).imbalance > aim * scale)) break;
      if (round === MOST_ROUNDS) {
        throw new SolutionError(`${this.solver.name} did not converge on the initial velocity. ${this.solver.advice}`);
      }
      this.projectVelocity(ROUND, 0);
    }
    this.nesting.computeRate(time);
    for (let round = 0; round < 2; round++) this.absorbRate(ROUND);
  }

  /** The impulse by which the fluid follows a jump of its sides is no part of the pressure. */
  override cross(time: number): void {
    super.cross(time);
    if (!this.velocity.some(({ boundary }) => boundary.moves)) return;
    for (let round = 0; round < 2; round++) this.projectVelocity(ROUND, 0);
  }

  override measure(time: number): void {
    if (this.varies && isClosed(this.problem.sides)) checkFlux(this.grid, this.problem.sides, time);
    super.measure(time);
    this.motion.run();
    this.continuity.run();
  }

  assess(reading: Reading): Assessment {
    const { x, y } = this.grid;
    const amplitude = this.motion.of(reading).amplitude;
    const forcing = this.largestForcing(reading);
    // A fluid at rest under a force that the pressure balances has no speed of its own to measure against.
    const speed = Math.max(amplitude, Math.sqrt(forcing * Math.min(x.spacing, y.spacing)), 1e-30);
    const mean = (name: "energy" | "enstrophy"): number => this.motion.of(reading)[name] / (x.length * y.length);
    return {
      amplitude,
      forcing,
      cflRate: this.motion.of(reading).cflRate,
      solverError: this.continuity.of(reading).imbalance / (this.tolerance * speed),
      diagnostics: {
        energy: mean("energy"),
        enstrophy: mean("enstrophy"),
        divergence: this.continuity.of(reading).divergence,
      },
    };
  }

  view(name: string, time: number): Variable {
    if (name === "u" || name === "v") return this.state[this.fieldNames.indexOf(name)];
    const compute = this.views.get(name) ?? (name === "p" ? this.pressureView() : this.cornerView(name));
    this.views.set(name, compute);
    return compute(time);
  }

  protected override initialValues(): Float64Array[] {
    const random = this.context.case.initial?.random;
    const layouts = this.velocity.map(({ variable }) => variable.layout);
    const values = velocityFromCurl(this.context, layouts) ?? super.initialValues();
    if (random) addRandomField(random, layouts, values);
    if (random && Math.min(this.grid.x.cells, this.grid.y.cells) <= 2 * CUTOFF * (random.peak ?? DEFAULT_PEAK)) {
      this.context.notify(
        `initial.random needs more than ${2 * CUTOFF} cells for each wave of its peak: here it is aliased.`,
      );
    }
    return values;
  }

  /** The state's pressure belongs to the middle of the last stage. This one is solved for at the time itself. */
  private pressureView(): (time: number) => Variable {
    const { space } = this.context;
    const variable = {
      ...this.state[2],
      floating: isClosed(this.problem.sides),
      field: space.field(this.state[2].field.shape),
    };
    const copy = combine(space, variable.field, { x: this.state[2].field });
    const project = this.projection.bind(this.nesting.rate, variable.field);
    return (time) => {
      copy.run();
      this.nesting.computeRate(time);
      project(ROUND);
      return variable;
    };
  }

  private cornerView(name: string): () => Variable {
    const { space } = this.context;
    const layout = cornersOf(this.grid);
    const variable = { name, layout, field: space.field(layout.shape) };
    const fields = { metrics: this.metrics, u: this.state[0].field, v: this.state[1].field, result: variable.field };
    const operation: Operation = space.bind(
      name === "psi" ? streamKernel : vorticityKernel,
      fields,
      staggeredOf(this.grid),
    );
    return () => {
      operation.run();
      return variable;
    };
  }
}

export const navierStokes: EquationDefinition = {
  dimensions: [2],
  schemes: () => Object.keys(TABLEAUX),
  methods: () => FLOW_METHODS,
  keys: [...FLOW_KEYS, "grid.stretch", "initial.random", "initial.omega", "initial.psi", "pressure"],
  valuesPerCell({ method, grid }) {
    const lineFactors = along(grid.stretch ?? 0, 0) + along(grid.stretch ?? 0, 1) > 0 ? 24 : 0;
    return (method === "classical" ? 23 : 34) + lineFactors;
  },
  create(context) {
    const problem = readFlow(context);
    const least = LEAST_TOLERANCE[context.space.backend.precision];
    if ((context.case.pressure?.tolerance ?? least) < least) {
      throw new InputError(
        `pressure.tolerance: f32 cannot reach less than ${least}. Raise it, or use the CPU backend.`,
      );
    }
    if (isClosed(problem.sides)) {
      for (const share of [0, 0.137, 0.5, 1]) checkFlux(context.grid, problem.sides, share * context.case.time.end);
    }
    return new NavierStokes(context, problem, context.grid, 0);
  },
};
