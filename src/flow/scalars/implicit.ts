// The implicit half of a scalar's stage: c += (I − ½ span κ ∂y²)⁻¹ (I − ½ span κ ∂x²)⁻¹ δ, with δ in the carrier's room.
import type { Field, Operation } from "../../backend/kernel.js";
import { runAll } from "../../backend/workspace.js";
import { fastestOn, LineSolver } from "../../banded/lines.js";
import { SparseMap } from "../../kernels/sparse.js";
import { DIRECTIONS, type Direction } from "../bodies/shape.js";
import { addGains, type Balance } from "./balance.js";

type Scaled = Operation<{ scale: "f32" }>[];

export class ImplicitDiffusion {
  private readonly sweeps: { solver: LineSolver; second: Float64Array[]; matrix: Float64Array[] }[];
  private readonly operations: { run(): void }[];
  /** The operations that go with ½ span, and with its negative. */
  private readonly plus: Scaled;
  private readonly minus: Scaled;
  private weight = Number.NaN;

  constructor(private readonly balance: Balance) {
    const { space, carrier, values, weights } = balance;
    this.sweeps = DIRECTIONS.map((axis) => {
      const solver = new LineSolver(space, {
        fields: [carrier.room],
        along: axis === 0 ? "x" : "y",
        bands: carrier.order === 2 ? 3 : 5,
        periodic: weights[axis].axis.periodic,
        shared: true,
        addTo: axis === 0 ? undefined : [values],
        algorithm: fastestOn(space.backend),
      });
      const second = weights[axis].bands();
      return { solver, second, matrix: second.map((band) => band.slice()) };
    });
    // Each solve feels the change of what its own two sides are given, and conducts through them what its result does.
    const [changeX, changeY] = DIRECTIONS.map((axis) => this.bindChange(axis));
    const [passedX, before, after] = [
      this.bindPassed(0, carrier.room),
      this.bindPassed(1, values),
      this.bindPassed(1, values),
    ];
    const [alongX, alongY] = this.sweeps.map(({ solver }) => solver);
    this.operations = [...changeX, alongX, ...passedX, ...changeY, ...before, alongY, ...after];
    this.plus = [...changeX, ...changeY, ...passedX, ...after];
    this.minus = before;
  }

  run(time: number, span: number): void {
    const weight = span / 2;
    if (weight !== this.weight) {
      for (const { solver, second, matrix } of this.sweeps) {
        for (const [k, band] of matrix.entries()) {
          for (let i = 0; i < band.length; i++) band[i] = Number(2 * k + 1 === matrix.length) - weight * second[k][i];
        }
        solver.factorise(matrix);
      }
      for (const { scalars } of this.plus) scalars.scale = weight;
      for (const { scalars } of this.minus) scalars.scale = -weight;
      this.weight = weight;
    }
    this.balance.given.setChanges(time + span);
    runAll(this.operations);
  }

  private bindChange(axis: Direction): Scaled {
    const { space, entries, given, carrier, passed } = this.balance;
    if (!given.changes) return [];
    const passing = new SparseMap();
    const gains = addGains(new SparseMap(), entries, (entry, k) => {
      const [index, , , weight] = entry.given;
      if (entry.axis !== axis || index === 0) return undefined;
      passing.row(entries.length + k).add(index, weight);
      return [index, weight];
    });
    const x = given.changes;
    return [...gains.bind(space, { x, y: carrier.room }, true), ...passing.bind(space, { x, y: passed }, true)];
  }

  private bindPassed(axis: Direction, x: Field): Scaled {
    const { space, entries, passed } = this.balance;
    const map = new SparseMap();
    for (const [k, entry] of entries.entries()) {
      if (entry.axis !== axis || !entry.through || entry.conduction.length === 0) continue;
      map.row(entries.length + k);
      for (const [cell, , , weight] of entry.conduction) map.add(cell, weight);
    }
    return map.bind(space, { x, y: passed }, true);
  }
}
