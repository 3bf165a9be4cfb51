import type { Problem } from "./problem.js";
import { Sines } from "./sines.js";

/** Writes the change in a function's value that goes with changes `dx` and `dTheta` of its arguments. */
export type Derivative = (dx: Float64Array, dTheta: number, out: Float64Array) => void;

/** The ordinary differential equations dx/dt = rate(x, θ), in unknowns that make their linear part diagonal. */
export interface Form {
  readonly problem: Problem;
  readonly differences: DifferenceForm;
  /** The number of unknowns. Unknown i is close to the coefficient of sine i + 1. */
  readonly size: number;
  /** The diagonal of minus the linear part. */
  decay(theta: number): Float64Array;
  rate(x: Float64Array, theta: number, out: Float64Array): void;
  linearise(x: Float64Array, theta: number): Derivative;
  /** Writes the solution on all the nodes. */
  solution(x: Float64Array, theta: number, u: Float64Array): void;
}

/**
 * The plain difference scheme, (4.3) or (4.8) of Bronstering and Chen: dx/dt = f − A u − θ N(u). Its unknowns, and its
 * rate, are all the sine coefficients.
 */
export class DifferenceForm implements Form {
  readonly differences = this;
  readonly size: number;
  readonly sines: Sines;
  private readonly forcing: Float64Array;
  private readonly values: Float64Array;
  private readonly terms: Float64Array;

  constructor(readonly problem: Problem) {
    this.size = problem.cells - 1;
    this.sines = new Sines(problem.cells);
    [this.forcing, this.values, this.terms] = [new Float64Array(this.size), this.array(), this.array()];
  }

  /** Zeros, one for each node. */
  array(): Float64Array {
    return new Float64Array(this.problem.cells + 1);
  }

  /** Sets f, from its values on the nodes. */
  force(values: Float64Array): void {
    this.sines.analyse(values, this.forcing);
  }

  decay(theta: number): Float64Array {
    return this.problem.fixed.map((value, i) => value + theta * this.problem.varying[i]);
  }

  rate(x: Float64Array, theta: number, out: Float64Array): void {
    const { fixed, varying } = this.problem;
    this.nonlinear(x, this.values, out);
    for (let i = 0; i < x.length; i++)
      out[i] = this.forcing[i] - ((fixed[i] + theta * varying[i]) * x[i] + theta * out[i]);
  }

  linearise(x: Float64Array, theta: number): Derivative {
    const { varying, nonlinear } = this.problem;
    const { sines, values, terms, size } = this;
    const [u, slope, decay] = [this.array(), new Float64Array(size), this.decay(theta)];
    this.nonlinear(x, u, slope);
    for (let i = 0; i < size; i++) slope[i] += varying[i] * x[i];
    return (dx, dTheta, out) => {
      sines.synthesise(dx, values);
      nonlinear.derivative(u, values, terms);
      sines.analyse(terms, out);
      for (let i = 0; i < size; i++) out[i] = -(decay[i] * dx[i] + theta * out[i] + dTheta * slope[i]);
    };
  }

  solution(x: Float64Array, _theta: number, u: Float64Array): void {
    this.sines.synthesise(x, u);
  }

  /** Writes u, and the coefficients of N(u). */
  private nonlinear(x: Float64Array, u: Float64Array, out: Float64Array): void {
    this.solution(x, 0, u);
    this.problem.nonlinear.value(u, this.terms);
    this.sines.analyse(this.terms, out);
  }
}
