import { epsilonOf } from "../../backend/backend.js";
import { runAll } from "../../backend/workspace.js";
import { SolutionError } from "../../errors.js";
import { type Grid, halve, layoutOf } from "../../grid/grid.js";
import type { Reading } from "../../kernels/reductions.js";
import type { Assessment, Context, EquationDefinition, InnerSolver, Variable, View } from "../../stepping/equation.js";
import { TABLEAUX } from "../../stepping/tableaux.js";
import { writeAll } from "../../stepping/tabulate.js";
import { Bodies } from "../bodies/bodies.js";
import { Faces } from "../bodies/faces.js";
import { Geometry } from "../bodies/geometry.js";
import { Flow } from "../flow.js";
import { FLOW_KEYS, type FlowProblem, flowMethods, readFlow } from "../problem.js";
import type { Ledger } from "../scalars/ledger.js";
import { Scalars } from "../scalars/scalars.js";
import { ScalarWatch } from "../scalars/watch.js";
import { balanceFlux, checkFlux, isClosed, judgeBalance } from "../sides/flux.js";
import type { Terms } from "../step.js";
import { matchingAt } from "../tendency.js";
import { Transport } from "../transport.js";
import { heldVelocity, initialVelocity } from "./initial.js";
import { checkProblem, valuesPerCell } from "./limits.js";
import { metricsOf } from "./metrics.js";
import { momentumBinder } from "./momentum.js";
import { Motion } from "./motion.js";
import { Projection, type Projector, ROUND } from "./projection.js";
import { Rotational } from "./rotational/rotational.js";
import { Views } from "./views.js";
import { bindWallError } from "./wall-error.js";

/** The default of `pressure.tolerance`, by bytes a value. In f32 rounding alone leaves about 2e-7. */
export const TOLERANCE = { 4: 4e-6, 8: 1e-6 };
/** The most rounds of a solve that has no earlier one to start from. */
const MOST_ROUNDS = 12;

/**
 * Incompressible Navier-Stokes on a staggered grid. Each stage ends with a projection, which solves for the change of
 * the pressure only, and so starts from the last solve.
 */
class NavierStokes extends Flow {
  readonly state: readonly Variable[];
  readonly fieldNames = ["u", "v", "p", "psi", "omega", ...this.problem.scalars.map(({ name }) => name)];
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
  private readonly motion: Motion;
  private readonly watch: ScalarWatch | undefined;
  private readonly tolerance: number;
  private readonly views: Views;
  /** Makes a velocity that is far from divergence-free nearly so, to the scheme's order. */
  private readonly projectAfresh: () => void;

  constructor(context: Context, problem: FlowProblem, grid: Grid, depth: number, ledger?: Ledger) {
    super(context, problem, grid, depth, [layoutOf(grid, "nodes", "centres"), layoutOf(grid, "centres", "nodes")]);
    const { space, reductions } = context;
    const [u, v] = this.velocity.map(({ values }) => values);
    const rates = this.velocity.map(({ delta }) => delta);
    const layout = layoutOf(grid, "cells", "cells");
    const p = space.field(layout.shape);
    const metrics = space.table(metricsOf(grid, problem.sides));
    const projection = new Projection(space, grid, problem.sides, metrics);
    const room = projection.poisson.rhs;
    const faces = problem.bodies.length > 0 ? new Faces(new Geometry(problem.bodies, grid), problem.sides) : undefined;
    const carrier = {
      grid,
      order: problem.order,
      sides: problem.sides,
      depth,
      velocity: [u, v],
      fluxes: rates,
      room,
      faces,
    };
    const scalars =
      problem.scalars.length > 0 ? new Scalars(context, problem, carrier, this.velocity, ledger) : undefined;
    const velocity = scalars?.velocity ?? this.velocity;
    const boundaries = velocity.map(({ boundary }) => boundary);
    const pressure = { name: "p", field: p, layout };
    this.state = [
      ...velocity.map(({ variable }) => variable),
      { ...pressure, auxiliary: true },
      ...(scalars?.variables ?? []),
    ];
    this.nesting = scalars?.nest(this.nesting) ?? this.nesting;
    if (depth === 1 && problem.order === 2) {
      const wallError = bindWallError(space, velocity, problem.viscosity, matchingAt(depth));
      this.nesting.addWallError = () => runAll(wallError);
    }
    this.watch = scalars && depth === 0 ? new ScalarWatch(context, problem, scalars) : undefined;

    this.projectVelocity = projection.bind([u, v], p);
    this.absorbRate = projection.bind(rates, p);
    this.tolerance = context.case.pressure?.tolerance ?? TOLERANCE[space.backend.precision];
    this.projectRate = projection.bind(rates);
    const rotational = problem.order === 4 ? new Rotational(context, grid, problem.sides, velocity, p) : undefined;
    this.rotational = rotational;
    this.motion = new Motion(reductions, grid, { metrics, u, v }, rotational);
    this.projectAfresh = rotational?.bindProjection(projection, ROUND) ?? (() => this.projectVelocity(ROUND, 0));
    const momentum = new Transport(space, {
      ...problem,
      unknowns: velocity,
      depth,
      isProjected: true,
      bindTendency:
        rotational?.bindTendency.bind(rotational) ??
        momentumBinder(space, grid, { metrics, u, v, p }, problem.sides, matchingAt(depth)),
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
    this.terms = { tableau: problem.tableau, transports: [momentum], scalars, bodies, projection: { apply } };
    this.views = new Views({
      space,
      grid,
      velocity,
      metrics,
      rotational,
      bodies,
      scalars,
      pressure: { ...pressure, floating: isClosed(problem.sides) },
      room,
      solvePressure: (time) => this.solvePressure(time, rotational ? 2 : 1),
    });
  }

  protected coarsen(): NavierStokes {
    return new NavierStokes(this.context, this.problem, halve(this.grid), this.depth + 1, this.terms.scalars?.ledger);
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
    const { order } = this.problem;
    const layouts = this.velocity.map(({ variable }) => variable.layout);
    const velocity = given
      ? heldVelocity(given, layouts, order)
      : initialVelocity(this.context, layouts, order, () => this.initialValues());
    writeAll(space.backend, this.state, velocity);
    this.terms.scalars?.start(given?.slice(this.state.length - this.problem.scalars.length));
    this.nesting.impose(time);
    if (this.rotational) this.projectAfresh();
    await this.terms.bodies?.leak?.sealVelocity(time);
    let scale = 0;
    for (let round = 0; ; round++) {
      this.measure(time);
      const { amplitude, imbalance } = this.motion.of(await reductions.read());
      scale = Math.max(scale, amplitude);
      // It aims well under the tolerance, as far as rounding allows, but settles for the tolerance itself.
      const aim = round < 3 ? Math.max(this.tolerance / 100, 4 * epsilonOf(space.backend)) : this.tolerance;
      if (!(imbalance > aim * scale)) break;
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

  /**
   * Where diffusion is implicit, each projection leaves a thin layer of slip on the walls, as large as dt² ∂p/∂t. The
   * velocity hardly feels it, but its stress spoils the pressure that is read. It fades within a step.
   */
  protected override landsInParts(dt: number): boolean {
    const hasWall = Object.values(this.problem.sides).some(({ type }) => type === "velocity");
    return hasWall && this.varies && this.terms.transports[0].isImplicitIn(dt);
  }

  override measure(time: number): void {
    if (this.varies && isClosed(this.problem.sides)) checkFlux(this.grid, this.problem.sides, time);
    super.measure(time);
    this.motion.measure();
    this.watch?.measure(time);
    if (this.terms.bodies) this.nesting.computeRate(time);
    this.terms.bodies?.measure(time);
  }

  assess(reading: Reading): Assessment {
    const { x, y } = this.grid;
    const { amplitude, cflRate, imbalance, energy, enstrophy, divergence } = this.motion.of(reading);
    const { bodies } = this.terms;
    const pace = this.pace(reading, cflRate);
    const forcing = pace.forcing + (this.watch?.force(reading) ?? 0);
    // A fluid at rest under a force that the pressure balances has no speed of its own to measure against.
    const speed = Math.max(amplitude, Math.sqrt(forcing * Math.min(x.spacing, y.spacing)), 1e-30);
    const flow = {
      amplitude,
      ...pace,
      forcing,
      solverError: Math.max(imbalance / (this.tolerance * speed), bodies?.leak?.error(reading, speed) ?? 0),
      diagnostics: { energy, enstrophy, divergence, ...bodies?.forces?.of(reading, this.rotational && energy) },
    };
    return this.watch?.assess(reading, flow) ?? flow;
  }

  override stepSize(assessment: Assessment, time: number, isFresh?: boolean): number {
    const dt = super.stepSize(this.watch?.ahead(assessment, time) ?? assessment, time, isFresh);
    return this.terms.bodies?.shorten(dt) ?? dt;
  }

  view(name: string, time: number): View {
    return this.views.get(name, time);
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
  keys: [
    ...FLOW_KEYS,
    "grid.stretch",
    "initial.random",
    "initial.omega",
    "initial.psi",
    "pressure",
    "bodies",
    "scalars",
  ],
  valuesPerCell,
  create(context) {
    const problem = readFlow(context);
    checkProblem(context, problem);
    return new NavierStokes(context, problem, context.grid, 0);
  },
};
