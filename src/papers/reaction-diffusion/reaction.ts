import type { Field } from "../../backend/kernel.js";
import { LineSolver } from "../../banded/lines.js";
import { dimensionsOf } from "../../case/resolved.js";
import { InputError } from "../../errors.js";
import { type LineOperator, operatorsOf } from "../../flow/line-operator.js";
import { Boundary } from "../../flow/sides/boundary.js";
import { Edges } from "../../flow/sides/edges.js";
import { axesOf, type Grid, halve, SIDES } from "../../grid/grid.js";
import type { Context, EquationDefinition, Nesting } from "../../stepping/equation.js";
import { lowestWaveNumber, nodeScalars, sumOverAxes } from "../semilinear/axes.js";
import { COMMON_KEYS, noteUnused } from "../semilinear/checks.js";
import { SemilinearEquation, type Statistics } from "../semilinear/equation.js";
import { type Implicit, whenChanged } from "../semilinear/operators/bind.js";
import { type Scaled, withScale } from "../semilinear/operators/stencil.js";
import { type ReactionParameters, reactionParameters } from "../semilinear/parameters.js";
import { type Linearised, rosenbrock, semiImplicit } from "../semilinear/schemes/one-solve.js";
import type { Step } from "../semilinear/schemes/system.js";
import { polynomialAt } from "../semilinear/statistics.js";
import { Blocks } from "./blocks.js";
import { reactionKernel } from "./kernel.js";
import { explicitPrimed, type Primed, semiImplicitPrimed, slaveDetails } from "./primed.js";

interface ReactionScheme {
  readonly order: 1 | 2;
  /** Whether diffusion is implicit. */
  readonly implicit: boolean;
  /** Wavelet-like unknowns: the reaction acts on Y alone, and Z evolves, or is slaved to Y. */
  readonly details?: "evolving" | "slaved";
}

const SCHEMES: Readonly<Record<string, ReactionScheme>> = {
  rosenbrock: { order: 2, implicit: true },
  explicit: { order: 1, implicit: false },
  "semi-implicit": { order: 1, implicit: true },
  i: { order: 1, implicit: false, details: "evolving" },
  "i-prime": { order: 1, implicit: false, details: "slaved" },
  ii: { order: 1, implicit: true, details: "evolving" },
  "ii-prime": { order: 1, implicit: true, details: "slaved" },
};

/** Shares of the amplitude at which the slope of g is sampled. */
const SAMPLES = [-1, -0.75, -0.5, -0.25, 0, 0.25, 0.5, 0.75, 1];

/** ∂u/∂t − ν Δu + θ g(u) = f (Chen and Temam, (1.1)), with u given on each wall, or no flux through it. */
class Reaction extends SemilinearEquation {
  readonly nesting: Nesting;
  readonly step: Step;
  private readonly operators: readonly LineOperator[];
  private readonly edges: Edges;
  private slave: ((time: number) => void) | undefined;

  constructor(
    context: Context,
    private readonly parameters: ReactionParameters,
    grid: Grid,
    isCoarse: boolean,
  ) {
    const g = parameters.g.map((b) => parameters.theta * b);
    super(context, grid, [0, ...g.map((b, j) => b / (j + 1))], isCoarse);
    const { space, case: input } = context;
    const { u, forcing } = this;
    const scheme = SCHEMES[input.time.scheme];
    const delta = space.field(u.shape);
    const boundary = new Boundary("u", this.variable.layout, this.sides);
    this.operators = operatorsOf(boundary);
    const edges = new Edges(space, [{ boundary, values: u, delta }]);
    this.edges = edges;

    const advance = this.bindScheme(scheme, g, delta);
    this.step = (time, dt) => {
      advance(time, dt);
      // A coarse grid keeps the boundary values that restriction gave it, and only adds their changes.
      if (!isCoarse) edges.refresh(time + dt);
    };
    const plainRate = this.bindRate(g, delta, forcing.forcing);
    this.nesting = {
      rate: [delta],
      frozen: forcing.frozen ? [forcing.frozen] : [],
      allowsLongSteps: scheme.order > 1,
      computeRate(time) {
        forcing.updateForcing(time);
        plainRate(1);
        edges.setRate(time);
      },
      constrain: () => {},
      freeze: forcing.freeze,
      impose: (time) => edges.impose(time),
      resolvingStep: (time, dt, steps) => this.lookahead.resolving(time, dt, steps),
      coarsen: () => new Reaction(context, parameters, halve(grid), true),
    };
    if (!isCoarse) this.chooseLimits(scheme, g);
  }

  override async start(given?: readonly ArrayLike<number>[], time = 0): Promise<void> {
    await super.start(given);
    this.cross(time);
  }

  cross(time: number): void {
    this.edges.impose(time);
    this.slave?.(time);
  }

  protected diagnose({ mean, meanSquare, potential, gradientSquare }: Statistics): Record<string, number> {
    return { energy: (this.parameters.viscosity * gradientSquare) / 2 + potential, mean, rms: Math.sqrt(meanSquare) };
  }

  private get depth(): number {
    return this.context.case.unknowns?.depth ?? 1;
  }

  private bindRate(g: readonly number[], result: Field, source?: Field, reactant?: Field): Scaled {
    const { space } = this.context;
    const GIVEN_SIDES = SIDES.reduce((bits, side, k) => bits | (this.sides[side].type === "velocity" ? 1 << k : 0), 0);
    const { viscosity } = this.parameters;
    const scalars = { ...nodeScalars(this.grid), scale: 1, viscosity, TERMS: g.length, GIVEN_SIDES };
    return withScale(space.bind(reactionKernel, { u: this.u, g: space.table(g), reactant, source, result }, scalars));
  }

  /** I − weight ν Δ, factorised by direction. */
  private bindSolver(field: Field): Implicit {
    const solvers = axesOf(this.grid).map((along) => {
      const { periodic } = this.grid[along];
      return new LineSolver(this.context.space, { fields: [field], along, bands: 3, periodic, shared: true });
    });
    const prepare = whenChanged((weight) => {
      for (const [k, solver] of solvers.entries()) solver.factorise(this.operators[k].bands(weight));
    });
    return (weight) => {
      prepare(this.parameters.viscosity * weight);
      for (const solver of solvers) solver.run();
    };
  }

  private bindScheme({ order, implicit, details }: ReactionScheme, g: readonly number[], delta: Field): Step {
    const { u, grid, forcing, edges } = this;
    const { space } = this.context;
    const { viscosity } = this.parameters;
    const blocks = details && new Blocks(space, grid, this.depth);
    const means = blocks && space.field(u.shape);
    const [project, rate] = [means && blocks.project(u, means), this.bindRate(g, delta, forcing.source, means)];
    const operators = [this.operators];
    const system: Linearised = {
      space,
      u,
      delta,
      rate(time, scale) {
        forcing.updateSource(time);
        project?.(1);
        rate(scale);
      },
      solve: implicit && details !== "slaved" ? this.bindSolver(delta) : () => {},
      moveWalls: (from, to, weight) => edges.setIncrement(from, to, operators, implicit ? viscosity * weight : 0),
    };
    if (!blocks || details === "evolving") return order === 2 ? rosenbrock(system) : semiImplicit(system);

    const solver = (field: Field): Implicit => this.bindSolver(field);
    const primed: Primed = { ...system, grid, viscosity, blocks, solver, impose: (time) => edges.refresh(time) };
    if (implicit) return semiImplicitPrimed(primed);
    this.slave = slaveDetails(primed);
    return explicitPrimed(primed, this.slave);
  }

  private chooseLimits({ order, implicit, details }: ReactionScheme, g: readonly number[]): void {
    const { grid } = this;
    const { viscosity } = this.parameters;
    const slope = g.map((b, j) => j * b).slice(1);
    const reaction = (amplitude: number): number =>
      Math.max(...SAMPLES.map((share) => Math.abs(polynomialAt(slope, share * amplitude))));
    // With Z slaved, the fastest wave of Y is a chain of parabolas, one to a block.
    const stiffest = details === "slaved" ? 16 / 4 ** this.depth : 4;
    const diffusion = implicit ? 0 : viscosity * sumOverAxes(grid, ({ spacing }) => stiffest / spacing ** 2);
    this.setLimits({
      order,
      cflRate: ({ amplitude }) => reaction(amplitude) + viscosity * lowestWaveNumber(grid) ** 2,
      stable: (amplitude) => 1.8 / (diffusion + reaction(amplitude)),
      linearRate: (result) => this.bindRate([0], result),
    });
  }
}

function checkSides({ case: { boundary, time } }: Context): void {
  for (const [side, { type = "velocity" }] of Object.entries(boundary ?? {})) {
    const key = `boundary.${side}.type`;
    if (type === "velocity") continue;
    if (type !== "no-flux") {
      throw new InputError(`${key}: "${type}" is a side of a flow. Use "no-flux", or give the value u.`);
    }
    if (SCHEMES[time.scheme].details) {
      throw new InputError(`${key}: the scheme "${time.scheme}" needs u given on each side. Use "rosenbrock".`);
    }
  }
}

export const reaction: EquationDefinition = {
  dimensions: [1, 2],
  schemes: () => Object.keys(SCHEMES),
  methods: ({ time }) => (SCHEMES[time?.scheme ?? ""]?.details ? ["classical"] : ["classical", "multilevel"]),
  keys: [
    ...COMMON_KEYS,
    ...["viscosity", "parameters.g", "parameters.theta", "space.order"],
    ...["unknowns.depth", "multilevel.tolerance", "multilevel.depth"],
    ...["all", ...SIDES].flatMap((side) => [`boundary.${side}.u`, `boundary.${side}.type`]),
  ],
  valuesPerCell: (input) => (dimensionsOf(input, [1, 2]) === 1 ? 60 : 16),
  create(context) {
    const parameters = reactionParameters(context.case);
    const { scheme } = context.case.time;
    if (SCHEMES[scheme].details === "slaved" && parameters.viscosity === 0) {
      throw new InputError(`viscosity: the scheme "${scheme}" finds Z from diffusion. Give a number above 0.`);
    }
    checkSides(context);
    const { order = 2 } = context.case.space ?? {};
    if (order !== 2) throw new InputError(`space.order: expected 2 for reaction-diffusion, got ${order}.`);
    noteUnused(context, SCHEMES[scheme].details ? ["unknowns.depth"] : []);
    return new Reaction(context, parameters, context.grid, false);
  },
};
