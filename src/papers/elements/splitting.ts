import { addAdvection } from "./advection.js";
import type { Mesh, Pair } from "./mesh.js";
import { addScaled, Sparse } from "./sparse.js";

/**
 * The hierarchical split u = y + z on one mesh, with y on the mesh below, and the terms that z adds to the equation of
 * y: (1.9) of Calgaro 1996, part I, and (8) of Calgaro et al. 1998. Each term is added to a load on the mesh below.
 * The pressure p lies on that mesh, and splits in turn into its large scales and π.
 */
export class Splitting {
  readonly coarse: Mesh;
  private readonly small: Pair;
  private readonly load: Pair;
  private readonly large: Pair;
  private readonly projections = new Map<Sparse, Sparse>();
  private pressureSplit: Splitting | undefined;

  constructor(
    readonly mesh: Mesh,
    private readonly skew: boolean,
  ) {
    this.coarse = mesh.coarser;
    [this.small, this.load, this.large] = [mesh.pair(), mesh.pair(), this.coarse.pair()];
  }

  /** z of one function. The array is reused for the same `slot`, 0 or 1. */
  smallScales(values: Float64Array, slot = 0): Float64Array {
    const { mesh, small, large } = this;
    mesh.inject(values, large[slot]);
    small[slot].set(values);
    mesh.addProlonged(large[slot], small[slot], -1);
    return small[slot];
  }

  /** z of a velocity. The arrays are reused. */
  smallVelocity(velocity: Pair): Pair {
    for (let c = 0; c < 2; c++) this.smallScales(velocity[c], c);
    return this.small;
  }

  /** The l² norm of z of a velocity: its rms over the nodes that the mesh below lacks (Calgaro 1996, part I, 1.4.1). */
  smallNorm(velocity: Pair): number {
    const { mesh, coarse } = this;
    return mesh.rms(this.smallVelocity(velocity)) / Math.sqrt(1 - coarse.size / mesh.size);
  }

  /** (z, ỹ), for z of a rate of change. */
  addTimeDerivative(rate: Pair, result: Pair): void {
    this.projected(this.mesh.mass).addProducts(rate, result);
  }

  /** ν ((z, ỹ)). */
  addViscous(velocity: Pair, viscosity: number, result: Pair): void {
    this.projected(this.mesh.stiffness).addProducts(velocity, result, viscosity);
  }

  /** y of a velocity, on this mesh. The arrays are reused. */
  largeVelocity(velocity: Pair): Pair {
    const { mesh, small, large } = this;
    for (let c = 0; c < 2; c++) {
      mesh.inject(velocity[c], large[c]);
      mesh.addProlonged(large[c], small[c].fill(0));
    }
    return small;
  }

  /** b_int(y, z, φ) = b(u, u, φ) − b(y, y, φ), as a load on this mesh. The arrays are reused. */
  nonlinearLoad(velocity: Pair): Pair {
    const { mesh, load, skew } = this;
    for (const part of load) part.fill(0);
    addAdvection(mesh, velocity, load, 1, skew);
    addAdvection(mesh, this.largeVelocity(velocity), load, -1, skew);
    return load;
  }

  /** b_int(y, z, ỹ). On nested meshes, b(y, y, ỹ) is integrated on the one below. */
  addNonlinear(velocity: Pair, result: Pair, scale = 1): void {
    const { mesh, load, large, skew } = this;
    if (mesh.isNested) {
      for (let c = 0; c < 2; c++) {
        load[c].fill(0);
        mesh.inject(velocity[c], large[c]);
      }
      addAdvection(mesh, velocity, load, 1, skew);
      addAdvection(this.coarse, large, result, -scale, skew);
    } else this.nonlinearLoad(velocity);
    for (let c = 0; c < 2; c++) mesh.prolongation.addTransposedProduct(load[c], result[c], scale);
  }

  /** −(π, div ỹ). */
  addPressureGradient(pressure: Float64Array, result: Pair): void {
    const small = this.below.smallScales(pressure);
    for (let c = 0; c < 2; c++) this.coarse.derivatives[c].addTransposedProduct(small, result[c], -1);
  }

  /** (π, p̃), as a load two meshes below. */
  addPressure(pressure: Float64Array, result: Float64Array): void {
    this.below.projected(this.coarse.mass).addProduct(pressure, result);
  }

  /** (div z, p̃), as a load two meshes below. */
  addDivergence(velocity: Pair, result: Float64Array): void {
    const between = this.below.load[0].fill(0);
    for (let c = 0; c < 2; c++) this.projected(this.mesh.derivatives[c]).addProduct(velocity[c], between);
    this.coarse.prolongation.addTransposedProduct(between, result);
  }

  /**
   * The rms of ∂b_int/∂t on the mesh below, over the step of length dt that brought the velocity here at `rate`. It leaves
   * the present b_int in `kept`.
   */
  nonlinearVariation(
    velocity: Pair,
    rate: Pair,
    dt: number,
    scratch: { here: Pair; below: Pair },
    kept?: Pair,
  ): number {
    const { here, below } = scratch;
    for (let c = 0; c < 2; c++) {
      here[c].set(velocity[c]);
      addScaled(here[c], rate[c], -dt);
      below[c].fill(0);
    }
    this.addNonlinear(velocity, below);
    for (let c = 0; c < 2; c++) kept?.[c].set(below[c]);
    this.addNonlinear(here, below, -1);
    return this.coarse.loadRms(withoutBoundary(this.coarse, below)) / dt;
  }

  private get below(): Splitting {
    this.pressureSplit ??= new Splitting(this.coarse, this.skew);
    return this.pressureSplit;
  }

  /** What gives Pᵀ (matrix) z from the values of u. It is assembled once, and costs a third of what its factors do. */
  private projected(matrix: Sparse): Sparse {
    const product = this.projections.get(matrix) ?? this.projection(matrix);
    this.projections.set(matrix, product);
    return product;
  }

  /** Pᵀ (matrix) (I − P J), with J the injection. A row reaches two nodes each way: a hexagon, if the meshes are nested. */
  private projection(matrix: Sparse): Sparse {
    const { mesh, coarse } = this;
    const [product, fineNode] = [new Sparse(coarse.size, mesh.isNested ? 19 : 25), coarse.scalar()];
    mesh.inject(
      mesh.scalar().map((_, node) => node),
      fineNode,
    );
    for (let node = 0; node < mesh.size; node++) {
      mesh.prolongation.forEachIn(node, (row, weight) =>
        matrix.forEachIn(node, (column, value) => {
          product.add(row, column, weight * value);
          mesh.prolongation.forEachIn(column, (parent, share) =>
            product.add(row, fineNode[parent], -weight * value * share),
          );
        }),
      );
    }
    return product;
  }
}

/** Clears the loads on the boundary, where the velocity has no test functions. */
export function withoutBoundary({ boundary }: Mesh, loads: Pair): Pair {
  for (const load of loads) {
    for (let k = 0; k < boundary.length; k++) load[boundary[k]] = 0;
  }
  return loads;
}
