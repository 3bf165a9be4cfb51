import type { Field } from "../../backend/kernel.js";
import type { Workspace } from "../../backend/workspace.js";
import type { Case } from "../../case/schema/index.js";
import { differenceOrderOf } from "../../case/schema/space.js";
import { InputError } from "../../errors.js";
import type { Forcing } from "../../flow/forcing.js";
import { axesOf, type Grid } from "../../grid/grid.js";
import { nodeScalars } from "../semilinear/axes.js";
import { apply, type Implicit, invert } from "../semilinear/operators/bind.js";
import { type Derivatives, derivativesOf } from "../semilinear/operators/derivatives.js";
import { type Direction, product, type Scaled, stencil, withScale } from "../semilinear/operators/stencil.js";
import { mixture, type Operator } from "../semilinear/operators/taps.js";
import type { KuramotoParameters } from "../semilinear/parameters.js";
import { rateOf, type SemilinearTerms, type Term } from "../semilinear/schemes/system.js";
import { flameKernel } from "./kernel.js";

/** The differences along one axis. */
export interface AxisDifferences extends Derivatives {
  readonly where: Direction;
  /** −(ν ∂⁴ + θ ∂²). */
  readonly linear: Operator;
}

export function differencesOf(input: Case, { viscosity, theta }: KuramotoParameters, grid: Grid): AxisDifferences[] {
  const compact = input.space?.compact ?? input.space?.order === 6;
  const order = differenceOrderOf(input) ?? (compact ? 4 : 2);
  const walls = { x: !grid.x.periodic, y: !grid.y.periodic };
  if (compact && (walls.x || walls.y)) {
    throw new InputError("grid.periodic: compact differences need a periodic grid. Set it, or use explicit ones.");
  }
  return axesOf(grid).map((along) => {
    const derivatives = derivativesOf(order, compact, grid[along].spacing);
    if (!derivatives) {
      const choices = "The explicit ones have order 2 or 4, and the compact ones 4 or 6";
      throw new InputError(
        `space.order: there are no ${compact ? "compact" : "explicit"} differences of order ${order}. ${choices}.`,
      );
    }
    const linear = mixture(-viscosity, derivatives.fourth, -theta, derivatives.second);
    return { ...derivatives, where: { along, walls }, linear };
  });
}

/** L = −(ν Δ² + θ Δ), and N = −θ |∇u|² / 2 or −θ u ∂u/∂x. */
export class KuramotoTerms implements SemilinearTerms {
  private spare: Field | undefined;

  constructor(
    readonly space: Workspace,
    readonly u: Field,
    private readonly grid: Grid,
    private readonly parameters: KuramotoParameters,
    private readonly axes: readonly AxisDifferences[],
    private readonly forcing: Forcing,
  ) {}

  linear(x: Field, result: Field, add = false): Scaled {
    const { space, axes } = this;
    const { viscosity, theta } = this.parameters;
    const terms = axes.map(({ second, fourth, where }, k) => ({
      fourth: apply(space, fourth, where, x, result, add || k > 0),
      second: apply(space, second, where, x, result, true),
    }));
    const [alongX, alongY] = axes;
    const inner = alongY && apply(space, alongY.second, alongY.where, x, this.scratch);
    const mixed = alongY && apply(space, alongX.second, alongX.where, this.scratch, result, true);
    return (scale) => {
      for (const { fourth, second } of terms) {
        fourth(-viscosity * scale);
        second(-theta * scale);
      }
      inner?.(1);
      mixed?.(-2 * viscosity * scale);
    };
  }

  nonlinear(x: Field, result: Field): Term {
    const { forcing } = this;
    const term = this.parameters.form === "flame" ? this.gradientSquared(x, result) : this.advection(x, result);
    // As a stencil of one point, the sum leaves the walls at 0.
    const force = forcing.source && stencil(this.space, [1], this.axes[0].where, forcing.source, result, true);
    return (time, scale) => {
      term(-this.parameters.theta * scale);
      forcing.updateSource(time);
      force?.(scale);
    };
  }

  /** result = scale (L u + N(u) + f). */
  rate(result: Field): Term {
    const { u, grid, forcing, parameters } = this;
    const isPlain = this.axes.every(({ fourth }) => fourth.numerator.length === 5 && fourth.denominator.length === 1);
    if (!isPlain || grid.dimensions === 1 || !grid.x.periodic || !grid.y.periodic) return rateOf(this, result);
    const { nx, ny, perX, perY } = nodeScalars(grid);
    const scalars = { nx, ny, perX, perY, scale: 1, viscosity: parameters.viscosity, theta: parameters.theta };
    const rate = withScale(this.space.bind(flameKernel, { u, source: forcing.source, result }, scalars));
    return (time, scale) => {
      forcing.updateSource(time);
      rate(scale);
    };
  }

  /** I − weight L. In 2D it is factorised by direction, without the mixed derivative. */
  solver(field: Field): Implicit {
    const sweeps = this.axes.map(({ linear, where }) => invert(this.space, linear, where, field));
    return (weight) => {
      for (const sweep of sweeps) sweep(weight);
    };
  }

  private get scratch(): Field {
    this.spare ??= this.space.field(this.u.shape);
    return this.spare;
  }

  private gradientSquared(x: Field, result: Field): Scaled {
    const { space, scratch } = this;
    const terms = this.axes.map(({ first, where }, k) => ({
      slope: apply(space, first, where, x, scratch),
      square: product(space, scratch, scratch, result, k > 0),
    }));
    return (scale) => {
      for (const { slope, square } of terms) {
        slope(1);
        square(scale / 2);
      }
    };
  }

  /** (u ∂u + ∂(u²)) / 3, which does no work on u. At second order it is Bronstering and Chen's (4.8). */
  private advection(x: Field, result: Field): Scaled {
    const { space, scratch } = this;
    const [{ first, where }] = this.axes;
    const [slope, carry] = [apply(space, first, where, x, scratch), product(space, x, scratch, result)];
    const [square, flux] = [
      product(space, x, x, scratch),
      apply(space, first, { ...where, even: true }, scratch, result, true),
    ];
    return (scale) => {
      slope(1);
      carry(scale / 3);
      square(1);
      flux(scale / 3);
    };
  }
}
