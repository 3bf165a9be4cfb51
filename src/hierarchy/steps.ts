import diagonalShader from "../../shaders/hierarchy/diagonal.wgsl?raw";
import { defineKernel, type Field } from "../backend/kernel.js";
import type { Workspace } from "../backend/workspace.js";
import { fastestOn, LineSolver } from "../banded/lines.js";
import { copying, isCentred, type Lattice, type Lift, lift, wholeOf } from "./lift.js";

/** An invertible change of a field, in place. S⁻¹ is a list of these, and S is their inverses in reverse. */
export interface LiftingStep {
  readonly forward: readonly { run(): void }[];
  readonly inverse: readonly { run(): void }[];
}

/** to ← keep × to + gain × stencil(from). */
export function explicitStep(space: Workspace, how: Lift, gain: number, keep = 1): LiftingStep {
  return { forward: [lift(space, how, keep, gain)], inverse: [lift(space, how, 1 / keep, -gain / keep)] };
}

/** to ← to + gain × M⁻¹ stencil(from). A row of M is `row` where the stencil is centred, and the identity's elsewhere. */
export function implicitStep(space: Workspace, how: Lift, gain: number, row: readonly number[]): LiftingStep {
  const { scratch, solver } = solverFor(space, how, row);
  const prediction = [lift(space, { ...how, to: scratch }, 0, 1), solver];
  const { forward, inverse } = explicitStep(space, copying(scratch, how.to), gain);
  return { forward: [...prediction, ...forward], inverse: [...prediction, ...inverse] };
}

/** to ← stencil(to), for a stencil of three or five points that leaves the walls alone. */
export function smoothingStep(space: Workspace, how: Omit<Lift, "from">): LiftingStep {
  const whole = { ...how, from: how.to };
  const { scratch, solver } = solverFor(space, whole, how.stencil.weights);
  const back = lift(space, copying(scratch, how.to), 0, 1);
  return {
    forward: [lift(space, { ...whole, to: scratch }, 0, 1), back],
    inverse: [lift(space, copying(how.to, scratch), 0, 1), solver, back],
  };
}

function solverFor(space: Workspace, how: Lift, row: readonly number[]): { scratch: Lattice; solver: LineSolver } {
  const { from, to, axis, periodic, stencil } = how;
  const field = space.field(to.shape);
  const solver = new LineSolver(space, {
    fields: [field],
    along: axis === 0 ? "x" : "y",
    bands: row.length as 3 | 5,
    periodic,
    shared: true,
    // These matrices are positive definite between the walls, and need no pivoting even where they are not dominant.
    algorithm: fastestOn(space.backend),
  });
  const bands = row.map((entry, band) =>
    new Float64Array(to.shape[axis]).map((_, k) =>
      periodic || isCentred(stencil, k, from.shape[axis]) ? entry : Number(2 * band + 1 === row.length),
    ),
  );
  solver.factorise(bands);
  return { scratch: wholeOf(field), solver };
}

const diagonalKernel = defineKernel({
  name: "diagonal lift",
  fields: { values: "inout" },
  scalars: { nx: "i32", ny: "i32", stride: "i32", gain: "f32" },
  shader: diagonalShader,
  threads: ({ nx, ny, stride }) => [Math.floor(nx / (2 * stride)), Math.floor(ny / (2 * stride))],
  traffic: ({ nx, ny, stride }) => 3 * Math.floor(nx / (2 * stride)) * Math.floor(ny / (2 * stride)),
  cpu({ values }, { nx, ny, stride, gain }) {
    for (let j = stride; j < ny; j += 2 * stride) {
      const below = (j - stride) * nx;
      const above = ((j + stride) % ny) * nx;
      for (let i = stride; i < nx; i += 2 * stride) {
        const right = i + stride < nx ? i + stride : 0;
        values[j * nx + i] += gain * 0.5 * (values[below + i - stride] + values[above + right]);
      }
    }
  },
});

/** Takes from the centre of each coarse cell the mean along the cell's rising diagonal. */
export function diagonalStep(space: Workspace, values: Field, stride: number): LiftingStep {
  const [nx, ny] = values.shape;
  const [forward, inverse] = [-1, 1].map((gain) => [space.bind(diagonalKernel, { values }, { nx, ny, stride, gain })]);
  return { forward, inverse };
}
