import { Sparse } from "./sparse.js";

/** The two components of a velocity, or of its load: its products with the nodal basis. */
export type Pair = readonly Float64Array[];

/** One triangle: its nodes, its area, and the gradients of their basis functions along x and along y. */
type Visitor = (nodes: readonly number[], area: number, gradients: readonly (readonly number[])[]) => void;

/** A node has six neighbours at most. */
const STENCIL = 7;

/**
 * P1 elements on the rectangles x × y, each cut from its lower left corner to its upper right one. Nodes are numbered
 * with x varying fastest. Matrices are built when first asked for.
 */
export class Mesh {
  readonly size: number;
  readonly area: number;
  readonly boundary: Int32Array;
  /** The row sums of the mass matrix. */
  readonly lumped: Float64Array;
  private readonly built: { mass?: Sparse; stiffness?: Sparse; derivatives?: Sparse[]; prolongation?: Sparse } = {};
  private below: Mesh | undefined;

  constructor(
    readonly x: Float64Array,
    readonly y: Float64Array,
  ) {
    const [nx, ny] = [x.length, y.length];
    this.size = nx * ny;
    this.area = (x[nx - 1] - x[0]) * (y[ny - 1] - y[0]);
    const all = Int32Array.from({ length: this.size }, (_, node) => node);
    this.boundary = all.filter((node) => node < nx || node >= this.size - nx || (node + 1) % nx < 2);
    this.lumped = this.scalar();
    this.forEachTriangle((nodes, area) => {
      for (const node of nodes) this.lumped[node] += area / 3;
    });
  }

  scalar(): Float64Array {
    return new Float64Array(this.size);
  }

  pair(): Pair {
    return [this.scalar(), this.scalar()];
  }

  /** (φ_i, φ_j). It has the pattern of `stiffness`, place for place. */
  get mass(): Sparse {
    this.built.mass ??= this.assemble((i, j) => (i === j ? 1 / 6 : 1 / 12));
    return this.built.mass;
  }

  /** (∇φ_i, ∇φ_j). */
  get stiffness(): Sparse {
    this.built.stiffness ??= this.assemble((i, j, g) => g[0][i] * g[0][j] + g[1][i] * g[1][j]);
    return this.built.stiffness;
  }

  /** (φ_i, ∂φ_j/∂x) and (φ_i, ∂φ_j/∂y). */
  get derivatives(): readonly Sparse[] {
    this.built.derivatives ??= [0, 1].map((axis) => this.assemble((_, j, g) => g[axis][j] / 3));
    return this.built.derivatives;
  }

  /** The mesh of every other line, and the last. It is nested in this one if the lines between lie midway. */
  get coarser(): Mesh {
    const halve = (points: Float64Array): Float64Array =>
      points.filter((_, i) => i % 2 === 0 || i === points.length - 1);
    this.below ??= new Mesh(halve(this.x), halve(this.y));
    return this.below;
  }

  /** The values here of a function on `coarser`. Its transpose turns a load here into the load there. */
  get prolongation(): Sparse {
    this.built.prolongation ??= this.interpolation();
    return this.built.prolongation;
  }

  /** Whether the functions on `coarser` are functions here too. Each node then has two parents at most. */
  get isNested(): boolean {
    return this.prolongation.width === 2;
  }

  /** values += scale (prolongation) coarse. Where each triangle below is cut into four, it needs no matrix. */
  addProlonged(coarse: Float64Array, values: Float64Array, scale = 1): void {
    const [nx, ny] = [this.x.length, this.y.length];
    if (!this.isNested || nx % 2 === 0 || ny % 2 === 0) {
      this.prolongation.addProduct(coarse, values, scale);
      return;
    }
    const [row, half] = [(nx + 1) >> 1, scale / 2];
    for (let j = 0; j < ny; j++) {
      // A node lies midway between one below it or level with it, and one above it or level with it.
      let low = (j >> 1) * row;
      let high = ((j + 1) >> 1) * row;
      let k = j * nx;
      for (const last = k + nx - 1; k < last; k += 2, low++, high++) {
        values[k] += half * (coarse[low] + coarse[high]);
        values[k + 1] += half * (coarse[low] + coarse[high + 1]);
      }
      values[k] += half * (coarse[low] + coarse[high]);
    }
  }

  /** The large scales: the values at the nodes of `coarser`. */
  inject(values: Float64Array, coarse: Float64Array): void {
    const [nx, ny] = [this.x.length, this.y.length];
    for (let j = 0, k = 0; j <= ny; j += 2) {
      const row = Math.min(j, ny - 1) * nx;
      for (let i = 0; i < nx - 1; i += 2) coarse[k++] = values[row + i];
      coarse[k++] = values[row + nx - 1];
    }
  }

  /** The rms of functions given by their values, with the lumped mass (Calgaro 1996, part II, (2.23)). */
  rms(functions: Pair): number {
    const { lumped, area } = this;
    let sum = 0;
    for (let c = 0; c < functions.length; c++) {
      const values = functions[c];
      for (let i = 0; i < lumped.length; i++) sum += lumped[i] * values[i] * values[i];
    }
    return Math.sqrt(sum / area);
  }

  /** The rms of functions given by their loads. It does not depend on the level (Calgaro 1996, part II, 2.2.2). */
  loadRms(loads: Pair): number {
    let sum = 0;
    for (const load of loads) {
      for (let i = 0; i < this.size; i++) sum += (load[i] * load[i]) / this.lumped[i];
    }
    return Math.sqrt(sum / this.area);
  }

  private forEachTriangle(visit: Visitor): void {
    const { x, y } = this;
    const nx = x.length;
    for (let j = 0; j + 1 < y.length; j++) {
      for (let i = 0; i + 1 < nx; i++) {
        const node = j * nx + i;
        const a = 1 / (x[i + 1] - x[i]);
        const b = 1 / (y[j + 1] - y[j]);
        const area = 1 / (2 * a * b);
        visit([node, node + 1, node + nx + 1], area, [
          [-a, a, 0],
          [0, -b, b],
        ]);
        visit([node, node + nx, node + nx + 1], area, [
          [0, -a, a],
          [-b, b, 0],
        ]);
      }
    }
  }

  /** `mean` is the mean over a triangle of the product that couples its nodes i and j. */
  private assemble(mean: (i: number, j: number, gradients: Parameters<Visitor>[2]) => number): Sparse {
    const matrix = new Sparse(this.size, STENCIL);
    this.forEachTriangle((nodes, area, gradients) => {
      for (let i = 0; i < 3; i++) {
        for (let j = 0; j < 3; j++) matrix.add(nodes[i], nodes[j], area * mean(i, j, gradients));
      }
    });
    return matrix;
  }

  private interpolation(): Sparse {
    const shares = (points: Float64Array): Float64Array =>
      points.map((at, i) => {
        const share = i % 2 === 0 ? 0 : (at - points[i - 1]) / ((points[i + 1] ?? at) - points[i - 1]);
        return Math.abs(share - 0.5) < 1e-9 ? 0.5 : share;
      });
    const [alongX, alongY] = [shares(this.x), shares(this.y)];
    const isNested = [...alongX, ...alongY].every((share) => share === 0 || share === 0.5);
    const matrix = new Sparse(this.size, isNested ? 2 : 3);
    const row = this.coarser.x.length;
    for (const [j, t] of alongY.entries()) {
      for (const [i, s] of alongX.entries()) {
        const [node, corner] = [j * alongX.length + i, (j >> 1) * row + (i >> 1)];
        matrix.add(node, corner, 1 - Math.max(s, t));
        if (s !== t) matrix.add(node, corner + (s > t ? 1 : row), Math.abs(s - t));
        if (s > 0 && t > 0) matrix.add(node, corner + row + 1, Math.min(s, t));
      }
    }
    return matrix;
  }
}
