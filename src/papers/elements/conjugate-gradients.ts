import { SolutionError } from "../../errors.js";
import type { Mesh } from "./mesh.js";

/**
 * Solves (a M + b A) x = load on a mesh, by conjugate gradients scaled by the diagonal. The matrix is held by its four
 * distinct diagonals, since this loop is where Burgers spends its time.
 */
export class ConjugateGradients {
  /** The coupling of each node to itself, and to its neighbours to the east, north and north-east. */
  private readonly bands: Float64Array[];
  /** One over the diagonal, and 0 at the nodes that are given. */
  private readonly scaling: Float64Array;
  private readonly residual: Float64Array;
  private readonly product: Float64Array;
  /** The bands and `direction` are padded by this many zeros, so that every node has six neighbours. */
  private readonly padding: number;
  private readonly direction: Float64Array;
  private readonly weights = [Number.NaN, Number.NaN];

  /** If `holdsBoundary`, x keeps the values that it has on the boundary. */
  constructor(
    private readonly mesh: Mesh,
    private readonly holdsBoundary: boolean,
    private readonly tolerance: number,
  ) {
    this.padding = mesh.x.length + 1;
    const padded = (): Float64Array => new Float64Array(mesh.size + 2 * this.padding);
    this.bands = [padded(), padded(), padded(), padded()];
    this.direction = padded();
    [this.scaling, this.residual, this.product] = [mesh.scalar(), mesh.scalar(), mesh.scalar()];
  }

  /** Improves the guess x, until the residual is `tolerance` times the load. */
  solve(a: number, b: number, load: Float64Array, x: Float64Array): void {
    const { scaling, residual, product, direction, padding } = this;
    const { size } = this.mesh;
    if (a !== this.weights[0] || b !== this.weights[1]) this.assemble(a, b);
    direction.set(x, padding);
    this.multiply();
    let [left, whole] = [0, 0];
    for (let i = 0; i < size; i++) {
      residual[i] = load[i] - product[i];
      direction[i + padding] = scaling[i] * residual[i];
      left += scaling[i] * residual[i] * residual[i];
      whole += scaling[i] * load[i] * load[i];
    }
    const goal = this.tolerance ** 2 * Math.max(whole, left);
    // A load that is not finite must show in x, where the driver looks for a blow-up.
    if (!Number.isFinite(goal)) x.fill(Number.NaN);
    for (let iteration = 0; left > goal; iteration++) {
      if (iteration > size + 100) throw new SolutionError("Conjugate gradients did not converge. Lower grid.stretch.");
      const length = left / this.multiply();
      let next = 0;
      for (let i = 0; i < size; i++) {
        x[i] += length * direction[i + padding];
        const rest = residual[i] - length * product[i];
        residual[i] = rest;
        next += scaling[i] * rest * rest;
      }
      const turn = next / left;
      for (let i = 0; i < size; i++) direction[i + padding] = scaling[i] * residual[i] + turn * direction[i + padding];
      left = next;
    }
  }

  /** product = (matrix) direction. Returns their inner product. */
  private multiply(): number {
    const { product, direction: d, padding, bands } = this;
    const [centre, east, north, across] = [bands[0], bands[1], bands[2], bands[3]];
    const row = padding - 1;
    let sum = 0;
    for (let i = 0, k = padding; i < product.length; i++, k++) {
      const ahead = east[k] * d[k + 1] + north[k] * d[k + row] + across[k] * d[k + padding];
      const behind = east[k - 1] * d[k - 1] + north[k - row] * d[k - row] + across[i] * d[i];
      const value = centre[k] * d[k] + ahead + behind;
      product[i] = value;
      sum += value * d[k];
    }
    return sum;
  }

  private assemble(a: number, b: number): void {
    const { bands, padding, scaling } = this;
    const { mass, stiffness, boundary, size } = this.mesh;
    for (let i = 0; i < size; i++) {
      for (let k = i * mass.width; k < i * mass.width + mass.counts[i]; k++) {
        const offset = mass.columns[k] - i;
        const band = offset < 2 ? offset : offset - padding + 3;
        if (offset >= 0) bands[band][i + padding] = a * mass.values[k] + b * stiffness.values[k];
      }
      scaling[i] = 1 / bands[0][i + padding];
    }
    if (this.holdsBoundary) for (const node of boundary) scaling[node] = 0;
    this.weights[0] = a;
    this.weights[1] = b;
  }
}
