import { epsilonOf } from "../../backend/backend.js";
import type { Field } from "../../backend/kernel.js";
import type { ResolvedCase } from "../../case/resolved.js";
import { InputError } from "../../errors.js";
import type { Grid } from "../../grid/grid.js";
import type { Norms, Reading } from "../../kernels/reductions.js";
import type { Assessment, Context, EquationDefinition, InnerSolver } from "../../stepping/equation.js";
import { LARGEST_VALUE } from "../../stepping/tabulate.js";
import { lowestWaveNumber } from "../semilinear/axes.js";
import { COMMON_KEYS, noteUnused, requireFloat64Enough, requireHalving, tooStiffForF32 } from "../semilinear/checks.js";
import { SemilinearEquation, type Statistics } from "../semilinear/equation.js";
import { invert, RING } from "../semilinear/operators/bind.js";
import { stencil } from "../semilinear/operators/stencil.js";
import { explicit, largestGain, type Operator } from "../semilinear/operators/taps.js";
import { type KdvParameters, kdvParameters } from "../semilinear/parameters.js";
import { rk43 } from "../semilinear/schemes/rk43.js";
import { type Split, type Step, whole } from "../semilinear/schemes/system.js";
import { splitByLevel } from "../semilinear/split/levels.js";
import { Masks, splitByThreshold } from "../semilinear/split/threshold.js";
import { fixedPoint } from "./fixed-point.js";
import { DEFAULTS, type KdvScheme, keysOf, ruleOf, SCHEMES } from "./schemes.js";
import { differencesOf, KdvTerms } from "./terms.js";

/** Thresholds under this are lost among the rounding errors that f32 leaves in details of values of order one. */
const F32_THRESHOLD = 1e-5;

/** The fixed-point iteration, when it runs to a tolerance. */
const SOLVER: InnerSolver = {
  iterations: 8,
  mostIterations: 100,
  name: "The fixed-point iteration",
  advice: "Use a shorter time.dt.",
};

/** ∂u/∂t + ∂(μ ∂²u + u^(p + 1) / (p + 1)) = f on a periodic line (Calgaro, Chehab et al., (4.31)). */
class Kdv extends SemilinearEquation {
  readonly step: Step;
  solver: InnerSolver | undefined;
  private readonly fastest: number;
  private readonly measurements: { run(): void }[] = [];
  private iteration: Record<"correction" | "increment", Norms> | undefined;
  /** The sums of the squared second differences, and of the mask of small details. */
  private bends: Norms | undefined;
  private small: Norms | undefined;

  constructor(
    context: Context,
    private readonly parameters: KdvParameters,
  ) {
    const { mu, power } = parameters;
    super(context, context.grid, [...Array<number>(power + 2).fill(0), 1]);
    const { space, reductions, grid, case: input } = context;
    const { u } = this;
    const scheme = SCHEMES[input.time.scheme];
    const taps = differencesOf(input, mu, grid.x.spacing);
    const terms = new KdvTerms(space, u, parameters, taps, this.forcing);
    this.fastest = largestGain(explicit(taps.linear));
    this.step = this.bindScheme(scheme, terms, explicit(taps.linear));
    if (input.space?.order === 4) {
      const bends = space.field(u.shape);
      const bend = stencil(space, [1, -2, 1], RING, u, bends);
      this.bends = reductions.norms("bends", bends);
      this.measurements.push({ run: () => bend(1) }, this.bends);
    }
    this.setLimits({
      order: scheme.means ? 2 : 3,
      cflRate: ({ amplitude }) => {
        // Dispersion outweighs advection at this speed on any shorter wave.
        const speed = amplitude ** power;
        return (
          speed * Math.min(1 / grid.x.spacing, Math.sqrt(speed / mu) + lowestWaveNumber(grid)) +
          mu * lowestWaveNumber(grid) ** 3
        );
      },
      stable: () => (scheme.stiffness ?? Number.POSITIVE_INFINITY) / this.fastest,
      linearRate: (result) => terms.linear(u, result),
    });
  }

  override measure(time: number): void {
    super.measure(time);
    for (const measurement of this.measurements) measurement.run();
  }

  override assess(reading: Reading): Assessment {
    const assessment = super.assess(reading);
    if (!this.iteration) return assessment;
    const { amplitude } = assessment;
    const { dt } = this.context.case.time;
    // These schemes are stable at any step, so values out of range mean that the iteration diverged.
    if (dt !== undefined && amplitude >= LARGEST_VALUE) return { ...assessment, amplitude: 0, solverError: Infinity };
    // The tolerance is a few times what rounding leaves in the residual: from the flux, and from L δ.
    const step = dt ?? this.stepSize(assessment, 1);
    const courant = (step * amplitude ** this.parameters.power) / this.grid.x.spacing;
    const noise =
      amplitude * Math.max(1, courant) + this.iteration.increment.of(reading).largest * (1 + step * this.fastest);
    const solverError =
      this.iteration.correction.of(reading).largest / (4 * epsilonOf(this.context.space.backend) * noise);
    return { ...assessment, solverError: solverError || 0 };
  }

  /** The three invariants. The energy's gradient term is the one that goes with L, and that `dfp` keeps. */
  protected diagnose(
    { mean, meanSquare, potential, gradientSquare }: Statistics,
    reading: Reading,
  ): Record<string, number> {
    const { mu, power } = this.parameters;
    const { length, spacing, cells } = this.grid.x;
    const gradient = gradientSquare + (this.bends?.of(reading).squares ?? 0) / (12 * spacing ** 2 * cells);
    return {
      mass: length * mean,
      norm: Math.sqrt(length * meanSquare),
      energy: length * (potential - ((power + 1) * (power + 2) * mu * gradient) / 2),
      ...(this.small && { small: this.small.of(reading).squares / (cells / 2) }),
    };
  }

  private bindScheme({ means, details }: KdvScheme, terms: KdvTerms, L: Operator): Step {
    const { space, reductions, case: input } = this.context;
    const { u } = this;
    const nodal = whole((field) => invert(space, L, RING, field));
    const rule = ruleOf(input);
    const masks = rule && new Masks(space, u, rule);
    const order = input.unknowns?.order ?? DEFAULTS.order;
    const split: Split = masks ? splitByThreshold(space, L.numerator, order, masks) : splitByLevel(space, L, order);
    if (means) {
      const fields = { increment: space.field(u.shape), correction: space.field(u.shape) };
      const parts = details ? [split.large, split.small] : [nodal];
      this.state.push({ ...this.variable, name: "_increment", auxiliary: true, field: fields.increment });
      return fixedPoint(terms, means, parts, fields, this.countIterations(fields));
    }

    const evolves = details === "explicit" || details === "implicit";
    const small = evolves ? { part: split.small, implicit: details === "implicit" } : undefined;
    const advance = rk43(terms, { large: details ? split.large : nodal, small });
    if (!masks) return advance;
    const drop = details === "dropped" ? split.large.projector(u) : undefined;
    this.small = reductions.norms("small", masks.small);
    this.measurements.push({ run: () => masks.update() }, this.small);
    return (time, dt) => {
      masks.update();
      drop?.();
      advance(time, dt);
    };
  }

  private countIterations(fields: Record<"correction" | "increment", Field>): { readonly iterations: number } {
    const { reductions, case: input } = this.context;
    if (input.time.iterations !== undefined) return { iterations: input.time.iterations };
    this.solver = { ...SOLVER };
    this.iteration = {
      correction: reductions.norms("correction", fields.correction),
      increment: reductions.norms("increment", fields.increment),
    };
    this.measurements.push(this.iteration.correction, this.iteration.increment);
    return this.solver;
  }
}

/** dt times the fastest linear rate. Without time.dt, the step is taken to be that of a soliton of height 1. */
function stiffnessOf(input: ResolvedCase, grid: Grid): number {
  const { mu } = kdvParameters(input);
  const dt = input.time.dt ?? 0.04 / (1 / Math.sqrt(mu) + mu * lowestWaveNumber(grid) ** 3);
  return dt * largestGain(explicit(differencesOf(input, mu, grid.x.spacing).linear));
}

export const kdv: EquationDefinition = {
  dimensions: [1],
  schemes: () => Object.keys(SCHEMES),
  methods: () => ["classical"],
  keys: [
    ...COMMON_KEYS,
    ...["parameters.mu", "parameters.power", "space.order", "time.iterations"],
    ...["unknowns.order", "unknowns.threshold", "unknowns.neighbours"],
  ],
  valuesPerCell: (input) => (ruleOf(input) ? 350 : SCHEMES[input.time.scheme].details ? 200 : 100),
  needsFloat64(input) {
    const threshold = ruleOf(input)?.threshold ?? 0;
    if (threshold > 0 && threshold < F32_THRESHOLD) {
      return `unknowns.threshold is ${threshold}, and f32 cannot tell details under ${F32_THRESHOLD} from rounding errors`;
    }
    return tooStiffForF32(input, stiffnessOf, "third");
  },
  create(context) {
    const { grid, case: input } = context;
    if (!grid.x.periodic) throw new InputError('grid.periodic: kdv runs on a periodic line only. Set it to ["x"].');
    if (SCHEMES[input.time.scheme].details) requireHalving(context);
    requireFloat64Enough(stiffnessOf(input, grid));
    noteUnused(context, keysOf(input));
    return new Kdv(context, kdvParameters(input));
  },
};
