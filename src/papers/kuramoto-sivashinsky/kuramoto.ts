import { dimensionsOf, type ResolvedCase } from "../../case/resolved.js";
import { InputError } from "../../errors.js";
import type { Grid } from "../../grid/grid.js";
import type { Context, EquationDefinition } from "../../stepping/equation.js";
import { lowestWaveNumber, nodeScalars } from "../semilinear/axes.js";
import { COMMON_KEYS, noteUnused, requireFloat64Enough, requireHalving, tooStiffForF32 } from "../semilinear/checks.js";
import { SemilinearEquation, type Statistics, type StepLimits } from "../semilinear/equation.js";
import { largestGain } from "../semilinear/operators/taps.js";
import { type KuramotoParameters, kuramotoParameters } from "../semilinear/parameters.js";
import { ROSENBROCK_WEIGHT, rosenbrock, semiImplicit, semiImplicitSplit } from "../semilinear/schemes/one-solve.js";
import { rk43 } from "../semilinear/schemes/rk43.js";
import { type Step, whole } from "../semilinear/schemes/system.js";
import { splitByLevel } from "../semilinear/split/levels.js";
import { differencesOf, KuramotoTerms } from "./terms.js";

/** Their orders, and the largest multiple of dt L that they invert. */
const SCHEMES: Readonly<Record<string, { order: StepLimits["order"]; weight: number }>> = {
  rk43: { order: 3, weight: 1 },
  rosenbrock: { order: 2, weight: ROSENBROCK_WEIGHT },
  euler: { order: 1, weight: 1 },
  "euler-yz": { order: 1, weight: 1 },
};

const DEFAULT_UNKNOWNS = 6;

/** The rate at which the most unstable wave grows. */
function growthOf({ viscosity, theta }: KuramotoParameters): number {
  return Math.max(0, theta) ** 2 / (4 * viscosity);
}

/** The rate of the slowest change that a step must follow, whatever the state. */
function slowestOf(parameters: KuramotoParameters, grid: Grid): number {
  return growthOf(parameters) + parameters.viscosity * lowestWaveNumber(grid) ** 4;
}

/** dt times the fastest rate along an axis. Without time.dt, the step is taken to be a typical one. */
function stiffnessOf(input: ResolvedCase, grid: Grid): number {
  const parameters = kuramotoParameters(input);
  const dt = input.time.dt ?? 0.01 / slowestOf(parameters, grid);
  return dt * Math.max(...differencesOf(input, parameters, grid).map(({ linear }) => largestGain(linear)));
}

/**
 * ∂u/∂t + ν Δ²u + θ (Δu + N) = f: the flame front of Calgaro, Chehab et al., (4.33), or the velocity of Bronstering and
 * Chen, (4.7). On a wall, u and its second derivative are 0.
 */
class Kuramoto extends SemilinearEquation {
  readonly step: Step;

  constructor(context: Context, parameters: KuramotoParameters) {
    super(context, context.grid, [0]);
    const { space, grid, case: input } = context;
    const { u } = this;
    const { viscosity, theta, form } = parameters;
    const { scheme } = input.time;
    const axes = differencesOf(input, parameters, grid);
    const terms = new KuramotoTerms(space, u, grid, parameters, axes, this.forcing);
    if (scheme === "rk43") this.step = rk43(terms, { large: whole((field) => terms.solver(field)) });
    else if (scheme === "euler-yz") {
      const split = splitByLevel(space, axes[0].linear, input.unknowns?.order ?? DEFAULT_UNKNOWNS);
      this.step = semiImplicitSplit(terms, split);
    } else {
      const delta = space.field(u.shape);
      const system = { space, u, delta, rate: terms.rate(delta), solve: terms.solver(delta) };
      this.step = scheme === "euler" ? semiImplicit(system) : rosenbrock(system);
    }

    this.setLimits({
      order: SCHEMES[scheme].order,
      cflRate({ amplitude, slope }) {
        // The fourth derivative outweighs advection at this speed on any shorter wave.
        const speed = Math.abs(theta) * (form === "flame" ? slope : amplitude);
        return slowestOf(parameters, grid) + (speed * Math.cbrt(speed / viscosity)) / 2;
      },
      linearRate: (result) => terms.linear(u, result),
    });
  }

  override async start(given?: readonly ArrayLike<number>[]): Promise<void> {
    const values = Float64Array.from(given?.[0] ?? this.initialValues());
    const { nx, ny, WALLS_X, WALLS_Y } = nodeScalars(this.grid);
    const isWall = (k: number): boolean => (WALLS_X && (k + 1) % nx < 2) || (WALLS_Y && (k < nx || k >= nx * (ny - 1)));
    const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    if (values.some((value, k) => isWall(k) && Math.abs(value) > 1e-6 * largest)) {
      this.context.notify(
        "The initial u is not 0 on the walls, where it is held at 0. Did you mean to set grid.periodic?",
      );
    }
    await super.start([values.map((value, k) => (isWall(k) ? 0 : value))]);
  }

  protected diagnose({ mean, meanSquare, gradientSquare }: Statistics): Record<string, number> {
    return { mean, rms: Math.sqrt(meanSquare), slope: Math.sqrt(gradientSquare) };
  }
}

export const kuramoto: EquationDefinition = {
  dimensions: [1, 2],
  schemes: (_, dimensions) => (dimensions === 1 ? Object.keys(SCHEMES) : ["rosenbrock", "euler"]),
  methods: () => ["classical"],
  keys: [
    ...COMMON_KEYS,
    "viscosity",
    "parameters.theta",
    "parameters.form",
    "space.order",
    "space.compact",
    "unknowns.order",
  ],
  valuesPerCell: (input) => (dimensionsOf(input, [1, 2]) === 1 ? 160 : input.space?.compact ? 24 : 9),
  needsFloat64: (input) => tooStiffForF32(input, stiffnessOf, "fourth"),
  create(context) {
    const { grid, case: input } = context;
    const parameters = kuramotoParameters(input);
    const { scheme, dt = 0 } = input.time;
    if (parameters.form === "velocity" && grid.dimensions === 2) {
      throw new InputError('parameters.form: "velocity" is one-dimensional. Use "flame", or a grid with no y.');
    }
    const longest = 1 / (SCHEMES[scheme].weight * growthOf(parameters));
    if (dt >= longest) {
      const cause = `from ${Number(longest.toPrecision(3))} up, an implicit step would reverse the waves that grow`;
      throw new InputError(`time.dt: ${cause}. Use a much shorter step, or leave it out.`);
    }
    if (scheme === "euler-yz") requireHalving(context);
    requireFloat64Enough(stiffnessOf(input, grid));
    noteUnused(context, scheme === "euler-yz" ? ["unknowns.order"] : []);
    return new Kuramoto(context, parameters);
  },
};
