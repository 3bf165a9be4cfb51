import { Matrix } from "ml-matrix";
import { InputError } from "../../errors.js";
import type { Form } from "../../papers/inertial/differences.js";
import { lengthOf, moved, scaled, scatter, type Vector } from "./vectors.js";

/** Scales stay between this and its inverse, so that no product of them leaves the range of float64. */
const LARGEST = 2 ** 60;

/**
 * The steady equations F(z) = 0 of a form, in units that make the diagram about 1 wide and 1 high. A position z holds
 * the unknowns over `amplitude`, and then θ over `width`. ∂F/∂z keeps the eigenvalues of the form's own Jacobian.
 */
export class System {
  /** The number of unknowns, and so the index of θ in a position. */
  readonly size: number;
  /** A typical rate of growth or decay of the large scales. */
  readonly rate: number;
  /** The size of a solution whose non-linear terms match that rate. */
  readonly amplitude: number;
  /** A power of two near the length of the interval, so that scaling θ rounds nothing. */
  readonly width: number;
  /** For each equation, one over the size of its terms. */
  readonly rowWeights: Vector;

  /** θ runs from `low` to `high`, an interval that holds 0. */
  constructor(
    readonly form: Form,
    readonly low: number,
    readonly high: number,
  ) {
    this.size = form.size;
    this.width = 2 ** Math.round(Math.log2(high - low));
    const decays = [low, 0, high].map((theta) => form.decay(theta));
    this.rate = Math.max(...decays.map((decay) => Math.abs(decay[0])));
    this.rowWeights = decays[1].map((decay) => 1 / (decay + this.rate));
    const forced = new Float64Array(this.size);
    form.rate(new Float64Array(this.size), 0, forced);
    this.amplitude = Math.max(this.balance(), lengthOf(forced.map((value, i) => value / decays[1][i])));
    const scales = { "range of θ": this.width, "rate of change": this.rate, "size of u": this.amplitude };
    for (const [name, scale] of Object.entries(scales)) {
      if (scale > 1 / LARGEST && scale < LARGEST) continue;
      throw new InputError(`case: its ${name} is not between 1e-18 and 1e18. Rescale the equation.`);
    }
  }

  theta(z: Vector): number {
    return z[this.size] * this.width;
  }

  residual(z: Vector): Vector {
    const out = new Float64Array(this.size);
    this.form.rate(this.unknowns(z), this.theta(z), out);
    return scaled(out, 1 / this.amplitude);
  }

  /** ∂F/∂z: `size` rows and `size` + 1 columns, of which only `columns` are filled in. */
  jacobian(z: Vector, columns: readonly number[]): Matrix {
    const { size } = this;
    const derivative = this.form.linearise(this.unknowns(z), this.theta(z));
    const result = new Matrix(size, size + 1);
    const [change, column] = [new Float64Array(size), new Float64Array(size)];
    for (const j of columns) {
      change.fill(0).fill(1, j, j + 1);
      derivative(change, j === size ? this.width / this.amplitude : 0, column);
      for (let i = 0; i < size; i++) result.set(i, j, column[i]);
    }
    return result;
  }

  /** The solution on all the nodes. */
  solution(z: Vector): Float64Array {
    const u = this.form.differences.array();
    this.form.solution(this.unknowns(z), this.theta(z), u);
    return u;
  }

  private unknowns(z: Vector): Vector {
    return scaled(z.subarray(0, this.size), this.amplitude);
  }

  /** The least power of two s at which θ N(s sin) reaches s times the rate; 1 for a linear equation. */
  private balance(): number {
    const { differences, problem } = this.form;
    const theta = Math.max(-this.low, this.high);
    const term = (s: number): Vector => {
      const [u, out] = [differences.array(), differences.array()];
      differences.sines.synthesise(scatter(differences.size, [0], [s]), u);
      problem.nonlinear.value(u, out);
      return scaled(out, theta * Math.sqrt(2 / problem.cells));
    };
    const rest = term(0);
    for (let s = 1 / LARGEST; s <= LARGEST; s *= 2) {
      if (lengthOf(moved(term(s), -1, rest)) >= (s * this.rate) / 2) return s;
    }
    return 1;
  }
}
