import type { Field } from "../../../backend/kernel.js";
import type { Workspace } from "../../../backend/workspace.js";
import { copying, type Lattice, lift, wholeOf } from "../../../hierarchy/lift.js";
import { fill } from "../../../kernels/pointwise.js";
import { type Implicit, invert, RING } from "../operators/bind.js";
import type { Operator } from "../operators/taps.js";
import type { Part, Split } from "../schemes/system.js";
import { blockOf, type Parity, transfers } from "./blocks.js";

/** The split into the coarse grid and all the details. Its blocks are the same at every point. */
export function splitByLevel(space: Workspace, L: Operator, order: number): Split {
  /** Gathers one parity's unknowns in a field of their own, acts on that, and puts them back alone. */
  const isolate = (parity: Parity, field: Field, bind?: (half: Field) => Implicit): ((weight?: number) => void) => {
    const half = space.field([field.length / 2, 1]);
    const points: Lattice = { field, shape: half.shape, origin: parity, steps: [2, field.length] };
    const copy = (from: Lattice, to: Lattice): { run(): void } => lift(space, copying(from, to), 0, 1);
    const [gather, clear, scatter] = [copy(points, wholeOf(half)), fill(space, field, 0), copy(wholeOf(half), points)];
    const { decompose, recompose } = transfers(space, field, order);
    const act = bind?.(half);
    return (weight = 0) => {
      decompose();
      gather.run();
      act?.(weight);
      clear.run();
      scatter.run();
      recompose();
    };
  };
  const part = (parity: Parity): Part => ({
    projector: (field) => isolate(parity, field),
    solver: (field) => isolate(parity, field, (half) => invert(space, blockOf(L, order, parity), RING, half)),
  });
  return { large: part(0), small: part(1) };
}
