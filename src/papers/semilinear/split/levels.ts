import { runAll, type Workspace } from "../../../backend/workspace.js";
import { copying, type Lattice, lift, wholeOf } from "../../../hierarchy/lift.js";
import { fill } from "../../../kernels/pointwise.js";
import { invert, RING } from "../operators/bind.js";
import type { Operator } from "../operators/taps.js";
import type { Split, Unknowns } from "../schemes/system.js";
import { blockOf, type Parity, unknownsOf } from "./blocks.js";

/** The split into the coarse grid and all the details. Its blocks are the same at every point. */
export function splitByLevel(space: Workspace, L: Operator, order: number): Split {
  /** Gathers one parity's unknowns in a field of their own, acts on that, and puts them back alone. */
  const part = (parity: Parity): Unknowns =>
    unknownsOf(space, order, (field, solves) => {
      const half = space.field([field.length / 2, 1]);
      const points: Lattice = { field, shape: half.shape, origin: parity, steps: [2, field.length] };
      const gather = lift(space, copying(points, wholeOf(half)), 0, 1);
      const scatter = [fill(space, field, 0), lift(space, copying(wholeOf(half), points), 0, 1)];
      const solve = solves ? invert(space, blockOf(L, order, parity), RING, half) : undefined;
      return (weight) => {
        gather.run();
        solve?.(weight);
        runAll(scatter);
      };
    });
  return { large: part(0), small: part(1) };
}
