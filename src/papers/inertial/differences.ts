import type { Problem } from "./problem.js";
import { Sines } from "./sines.js";

/** Writes the change in a function's value that goes with changes `dx` and `dTheta` of its arguments. */
export type Derivative = (dx: Float64Array, dTheta: number, out: Float64Array) => void;

/** The ordinary differential equations dx/dt = rate(x, θ), in unknowns that make their linear part diagonal. */
export interface Form {
  readonly problem: Problem;
  readonly differences: Differences;
  /** The number of unknowns. Unknown i is close to the coefficient of sine i + 1. */
  readonly size: number;
  /** The diagonal of minus the linear part. */
  decay(theta: number): Float64Array;
  rate(x: Float64Array, theta: number, out: Float64Array): void;
  linearise(x: Float64Array, theta: number): Derivative;
  /** Writes the solution on all the nodes. */
  solution(x: Float64Array, theta: number, u: Float64Array): void;
}

/** R(c, θ) = A u + θ N(u) − f, where both u and R are given by their sine coefficients. */
export class Differences {
  readonly sines: Sines;
  private readonly forcing: Float64Array;
  private readonly values: Float64Array;
  private readonly terms: Float64Array;

  constructor(private readonly problem: Problem) {
    this.sines = new Sines(problem.cells);
    [this.forcing, this.values, this.terms] = [this.array(), this.array(), this.array()];
  }

  /** Zeros, one for each node or sine. */
  array(): Float64Array {
    return new Float64Array(this.problem.cells + 1);
  }

  /** Sets f, from its values on the nodes. */
  force(values: Float64Array): void {
    this.sines.analyse(values, this.forcing);
  }

  residual(c: Float64Array, theta: number, out: Float64Array): void {
    const { cells, fixed, varying } = this.problem;
    this.nonlinear(c, this.values, out);
    for (let k = 1; k < cells; k++) out[k] = (fixed[k] + theta * varying[k]) * c[k] + theta * out[k] - this.forcing[k];
  }

  linearise(c: Float64Array, theta: number): Derivative {
    const { cells, fixed, varying, nonlinear } = this.problem;
    const { sines, values, terms } = this;
    const [u, slope] = [this.array(), this.array()];
    this.nonlinear(c, u, slope);
    for (let k = 1; k < cells; k++) slope[k] += varying[k] * c[k];
    return (dc, dTheta, out) => {
      sines.synthesise(dc, values);
      nonlinear.derivative(u, values, terms);
      sines.analyse(terms, out);
      for (let k = 1; k < cells; k++)
        out[k] = (fixed[k] + theta * varying[k]) * dc[k] + theta * out[k] + dTheta * slope[k];
    };
  }

  /** Writes u, and the coefficients of N(u). */
  private nonlinear(c: Float64Array, u: Float64Array, out: Float64Array): void {
    this.sines.synthesise(c, u);
    this.problem.nonlinear.value(u, this.terms);
    this.sines.analyse(this.terms, out);
  }
}

/** The plain difference scheme, (4.3) or (4.8) of Bronstering and Chen. Its unknowns are all the sine coefficients. */
export function classicalForm(problem: Problem): Form {
  const differences = new Differences(problem);
  const size = problem.cells - 1;
  const [c, r] = [differences.array(), differences.array()];
  const expand = (x: Float64Array): Float64Array => {
    c.set(x, 1);
    return c;
  };
  const collect = (out: Float64Array): void => {
    for (let i = 0; i < size; i++) out[i] = -r[i + 1];
  };
  return {
    problem,
    differences,
    size,
    decay: (theta) => problem.fixed.map((value, k) => value + theta * problem.varying[k]).slice(1, -1),
    rate(x, theta, out) {
      differences.residual(expand(x), theta, r);
      collect(out);
    },
    linearise(x, theta) {
      const derivative = differences.linearise(expand(x), theta);
      return (dx, dTheta, out) => {
        derivative(expand(dx), dTheta, r);
        collect(out);
      };
    },
    solution: (x, _theta, u) => differences.sines.synthesise(expand(x), u),
  };
}
