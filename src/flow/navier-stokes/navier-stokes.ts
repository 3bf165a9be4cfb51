import { epsilonOf } from "../../backend/backend.js";
import { along } from "../../case/resolved.js";
import { InputError, SolutionError } from "../../errors.js";
import { type Grid, halve, layoutOf } from "../../grid/grid.js";
import type { Reading, Reduction } from "../../kernels/reductions.js";
import { lineFactorsPerCell } from "../../poisson/choose.js";
import type { Assessment, Context, EquationDefinition, InnerSolver, Variable, View } from "../../stepping/equation.js";
import { TABLEAUX } from "../../stepping/tableaux.js";
import { writeAll } from "../../stepping/tabulate.js";
import { Bodies } from "../bodies/bodies.js";
import { Flow } from "../flow.js";
import { toMeans } from "../means.js";
import { FLOW_KEYS, type FlowProblem, flowMethods, readFlow } from "../problem.js";
import { balanceFlux, checkFlux, isClosed, judgeBalance } from "../sides/flux.js";
import type { Terms } from "../step.js";
import { Transport } from "../transport.js";
import { fromStream, fromVorticity, readCurl } from "./curl.js";
import { continuityKernel, motionKernel } from "./derivatives.js";
import { metricsOf, staggeredOf } from "./metrics.js";
import { momentumBinder } from "./momentum.js";
import { Projection, type Projector, ROUND } from "./projection.js";
import { addRandomField, CUTOFF, DEFAULT_PEAK } from "./random.js";
import { Rotational } from "./rotational/rotational.js";
import { Views } from "./views.js";

/** The default of `pressure.tolerance`, by bytes a value. In f32 rounding alone leaves about 2e-7. */
export const TOLERANCE = { 4: 4e-6, 8: 1e-6 };
/** The least tolerance that rounding allows. */
const LEAST_TOLERANCE = { 4: 1e-6, 8: 1e-14 };
/** The most rounds of a solve that has no earlier one to start from. */
const MOST_ROUNDS = 12;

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
  private readonly rotational: Rotational | undefined;
  private readonly projectVelocity: Projector;
  private readonly projectRate: Projector;
  private readonly absorbRate: Projector;
  private readonly motion: Reduction<"energy" | "enstrophy" | "cflRate" | "amplitude">;
  private readonly continuity: Reduction<"divergence" | "imbalance">;
  private readonly tolerance: number;
  private readonly views: Views;
  /** Makes a velocity that is far from divergence-free nearly so, to the scheme's order. */
  private readonly projectAfresh: () => void;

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
    const projection = new Projection(space, grid, problem.sides, metrics);
    this.projectVelocity = projection.bind([u, v], p);
    this.absorbRate = projection.bind(rates, p);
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
    this.projectRate = projection.bind(rates);
    const rotational = problem.order === 4 ? new Rotational(context, grid, problem.sides, velocity, p) : undefined;
    this.rotational = rotational;
    this.projectAfresh = rotational?.bindProjection(projection, ROUND) ?? (() => this.projectVelocity(ROUND, 0));
    const momentum = new Transport(space, {
      ...problem,
      unknowns: velocity,
      depth,
      isProjected: true,
      bindTendency: rotational?.bindTendency.bind(rotational) ?? momentumBinder(space, grid, { metrics, u, v, p }),
      balance: (tables) => {
        const share = isClosed(problem.sides) ? balanceFlux(boundaries, tables) : 0;
        if (depth === 0) judgeBalance(share, context.notify);
      },
    });
    const projectDelta = projection.bind([u, v], p, rates);
    const apply = (span: number, isLast: boolean): void => {
      // The last stage clears what the others leave, so they can do with an iteration less.
      const iterations = Math.max(1, this.solver.iterations - (isLast ? 0 : 1));
      if (momentum.isExplicit) projectDelta(iterations, 1 / span);
      else this.projectVelocity(iterations, 1 / span, this.isCreeping ? problem.viscosity / 2 : 0);
    };
    const flow = { grid, depth, velocity, p, projection, solver: this.solver };
    const bodies = problem.bodies.length > 0 ? new Bodies(context, problem, flow) : undefined;
    this.terms = { tableau: problem.tableau, transports: [momentum], bodies, projection: { apply } };
    this.views = new Views({
      space,
      grid,
      velocity,
      metrics,
      rotational,
      bodies,
      pressure: { name: "p", field: p, layout, floating: isClosed(problem.sides) },
      room: projection.poisson.rhs,
      solvePressure: (time) => this.solvePressure(time, rotational ? 2 : 1),
    });
  }

  protected coarsen(): NavierStokes {
    return new NavierStokes(this.context, this.problem, halve(this.grid), this.depth + 1);
  }

  /** The gradient taken out of a source goes back in as −∇p, so that their sum stays as it was. */
  protected override constrain(absorb: boolean): void {
    if (absorb) this.terms.bodies?.anchor();
    else this.terms.bodies?.discount();
    if (absorb) this.absorbRate(1, -1);
    else this.projectRate(this.depth > 0 ? 2 : 1);
  }

  /** On return the velocity is divergence-free, and the pressure is the one that goes with it. */
  async start(given?: readonly ArrayLike<number>[], time = 0): Promise<void> {
    const { space, reductions } = this.context;
    writeAll(space.backend, this.state, given ? this.held(given) : this.initialValues());
    this.nesting.impose(time);
    if (this.rotational) this.projectAfresh();
    await this.terms.bodies?.leak?.sealVelocity(time);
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
    this.solvePressure(time, this.rotational ? 4 : 2);
    await this.terms.bodies?.leak?.sealPressure(time);
  }

  /** The impulse by which the fluid follows a jump of its sides is no part of the pressure. */
  override cross(time: number): void {
    super.cross(time);
    if (!this.velocity.some(({ boundary }) => boundary.moves)) return;
    this.projectAfresh();
    this.projectVelocity(ROUND, 0);
  }

  override measure(time: number): void {
    if (this.varies && isClosed(this.problem.sides)) checkFlux(this.grid, this.problem.sides, time);
    super.measure(time);
    this.motion.run();
    this.continuity.run();
    this.rotational?.measure();
    if (this.terms.bodies) this.nesting.computeRate(time);
    this.terms.bodies?.measure(time);
  }

  assess(reading: Reading): Assessment {
    const { x, y } = this.grid;
    const amplitude = this.motion.of(reading).amplitude;
    const pace = this.pace(reading, this.motion.of(reading).cflRate);
    // A fluid at rest under a force that the pressure balances has no speed of its own to measure against.
    const speed = Math.max(amplitude, Math.sqrt(pace.forcing * Math.min(x.spacing, y.spacing)), 1e-30);
    const mean = (name: "energy" | "enstrophy"): number => this.motion.of(reading)[name] / (x.length * y.length);
    return {
      amplitude,
      ...pace,
      solverError: Math.max(
        this.continuity.of(reading).imbalance / (this.tolerance * speed),
        this.terms.bodies?.leak?.error(reading, speed) ?? 0,
      ),
      diagnostics: {
        ...(this.rotational?.diagnostics(reading) ?? { energy: mean("energy"), enstrophy: mean("enstrophy") }),
        divergence: this.continuity.of(reading).divergence,
        ...this.terms.bodies?.forces?.of(reading, this.rotational?.diagnostics(reading).energy),
      },
    };
  }

  override stepSize(assessment: Assessment, time: number, isFresh?: boolean): number {
    const dt = super.stepSize(assessment, time, isFresh);
    return this.terms.bodies?.shorten(dt) ?? dt;
  }

  view(name: string, time: number): View {
    return this.views.get(name, time);
  }

  protected override initialValues(): Float64Array[] {
    const { context, grid } = this;
    const random = context.case.initial?.random;
    const layouts = this.velocity.map(({ variable }) => variable.layout);
    const curl = readCurl(context);
    const points = curl?.name === "omega" ? fromVorticity(context, curl, layouts) : super.initialValues();
    if (random) addRandomField(random, layouts, points);
    if (random && Math.min(grid.x.cells, grid.y.cells) <= 2 * CUTOFF * (random.peak ?? DEFAULT_PEAK)) {
      context.notify(
        `initial.random needs more than ${2 * CUTOFF} cells for each wave of its peak: here it is aliased.`,
      );
    }
    const values = this.held(points);
    if (curl?.name !== "psi") return values;
    return fromStream(context, curl, layouts).map((means, k) => means.map((mean, m) => mean + values[k][m]));
  }

  /** The velocity as the state holds it, from its values at points. */
  private held(points: readonly ArrayLike<number>[]): Float64Array[] {
    return this.velocity.map(({ variable }, k) =>
      this.rotational ? toMeans(points[k], variable.layout) : Float64Array.from(points[k]),
    );
  }

  /** Each round takes up in the pressure what is left of the gradient in the rate of change. */
  private solvePressure(time: number, rounds: number): void {
    for (let round = 0; round < rounds; round++) {
      this.nesting.computeRate(time);
      this.absorbRate(ROUND);
    }
  }
}

export const navierStokes: EquationDefinition = {
  dimensions: [2],
  schemes: () => Object.keys(TABLEAUX),
  methods: flowMethods,
  keys: [...FLOW_KEYS, "grid.stretch", "initial.random", "initial.omega", "initial.psi", "pressure", "bodies"],
  valuesPerCell({ method, grid, space }) {
    const axes = ([0, 1] as const).map((k) => ({ cells: along(grid.cells, k), stretch: along(grid.stretch ?? 0, k) }));
    return (method === "classical" ? 23 : 34) + lineFactorsPerCell(axes) + (space?.order === 4 ? 4 : 0);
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
