import type { Mesh, Pair } from "./mesh.js";
import { type Entries, Skyline } from "./skyline.js";

/** An upper bound on the values in the factors, for a mesh of cells[0] × cells[1] cells. */
export function factorLength(cells: readonly number[]): number {
  const [short, long] = [Math.min(...cells), Math.max(...cells)];
  return Math.ceil(7.5 * (short + 1) ** 2 * (long + 1));
}

/**
 * The penalised, generalised Stokes problem on 4P1-P1 elements, (6) of Calgaro et al. 1998:
 *
 *     (α M + β A) u + Bᵀ p = load,    B u − ε C p = constraint,
 *
 * with the velocity on a mesh, the pressure on the one below, and C lumped. Eliminating p first gives their (7). Here
 * each pressure is eliminated just after the velocities that it touches, which gives the same solution from half the
 * band, and loses no digits as ε shrinks.
 */
export class PenalisedStokes {
  /** The unknown of each node's u, which v follows, or −1 on the boundary; and of each pressure node. */
  private readonly velocityIndex: Int32Array;
  private readonly pressureIndex: Int32Array;
  private readonly scratch: Float64Array;
  readonly factors: Skyline;
  private alpha = Number.NaN;
  private beta = Number.NaN;

  constructor(
    private readonly mesh: Mesh,
    private readonly penalty: number,
  ) {
    const coarse = mesh.coarser;
    this.velocityIndex = new Int32Array(mesh.size).fill(-1);
    this.pressureIndex = new Int32Array(coarse.size);
    this.scratch = mesh.scalar();
    // Lines run along the shorter axis, which keeps the band narrow.
    const byRows = mesh.x.length <= mesh.y.length;
    const [along, lines] = byRows ? [mesh.x.length, mesh.y.length] : [mesh.y.length, mesh.x.length];
    const nodeAt = ({ x }: Mesh, k: number, line: number): number =>
      byRows ? line * x.length + k : k * x.length + line;
    let count = 0;
    for (let line = 1; line <= lines + 1; line++) {
      for (let k = 1; line + 1 < lines && k + 1 < along; k++, count += 2)
        this.velocityIndex[nodeAt(mesh, k, line)] = count;
      for (let k = 0; line % 2 === 0 && 2 * k < along; k++)
        this.pressureIndex[nodeAt(coarse, k, line / 2 - 1)] = count++;
    }
    this.factors = new Skyline(count, this.entries(1, 1));
  }

  /** load −= Bᵀ p, which is to add (p, div φ). */
  addPressureForce(pressure: Float64Array, load: Pair): void {
    const { mesh, scratch } = this;
    mesh.prolongation.addProduct(pressure, scratch.fill(0));
    for (let c = 0; c < 2; c++) mesh.derivatives[c].addTransposedProduct(scratch, load[c]);
  }

  /** constraint −= B u, which is to add (div u, q). */
  addDivergence(velocity: Pair, constraint: Float64Array): void {
    const { mesh, scratch } = this;
    scratch.fill(0);
    for (let c = 0; c < 2; c++) mesh.derivatives[c].addProduct(velocity[c], scratch);
    mesh.prolongation.addTransposedProduct(scratch, constraint);
  }

  /**
   * On entry `velocity` holds the boundary values, with 0 inside. On return it holds u, and `constraint` holds p.
   * `load` is overwritten. The matrix is factorised anew when α or β changes.
   */
  solve(alpha: number, beta: number, load: Pair, constraint: Float64Array, velocity: Pair): void {
    const { mesh, velocityIndex, pressureIndex } = this;
    const unknowns = this.factors.x;
    if (alpha !== this.alpha || beta !== this.beta) this.factors.factorise(this.entries(alpha, beta));
    this.alpha = alpha;
    this.beta = beta;
    if (mesh.boundary.some((node) => velocity[0][node] !== 0 || velocity[1][node] !== 0)) {
      this.addDivergence(velocity, constraint);
      for (let c = 0; c < 2; c++) {
        mesh.mass.addProduct(velocity[c], load[c], -alpha);
        mesh.stiffness.addProduct(velocity[c], load[c], -beta);
      }
    }
    for (let c = 0; c < 2; c++) {
      for (let i = 0; i < mesh.size; i++) if (velocityIndex[i] >= 0) unknowns[velocityIndex[i] + c] = load[c][i];
    }
    for (let i = 0; i < constraint.length; i++) unknowns[pressureIndex[i]] = constraint[i];
    this.factors.solve();
    for (let c = 0; c < 2; c++) {
      for (let i = 0; i < mesh.size; i++) if (velocityIndex[i] >= 0) velocity[c][i] = unknowns[velocityIndex[i] + c];
    }
    for (let i = 0; i < constraint.length; i++) constraint[i] = unknowns[pressureIndex[i]];
  }

  private entries(alpha: number, beta: number): Entries {
    const { mesh, velocityIndex, pressureIndex, penalty } = this;
    return (visit) => {
      for (const [node, mass] of mesh.coarser.lumped.entries()) {
        visit(pressureIndex[node], pressureIndex[node], -penalty * mass);
      }
      for (let node = 0; node < mesh.size; node++) {
        for (let c = 0; c < 2; c++) {
          const couple = (row: number, scale: number) => (other: number, value: number) => {
            if (velocityIndex[other] >= 0) visit(row, velocityIndex[other] + c, scale * value);
          };
          mesh.prolongation.forEachIn(node, (parent, weight) =>
            mesh.derivatives[c].forEachIn(node, couple(pressureIndex[parent], -weight)),
          );
          if (velocityIndex[node] < 0) continue;
          mesh.mass.forEachIn(node, couple(velocityIndex[node] + c, alpha));
          mesh.stiffness.forEachIn(node, couple(velocityIndex[node] + c, beta));
        }
      }
    };
  }
}
