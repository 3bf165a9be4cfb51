import type { Backend } from "../backend/backend.js";
import type { Field } from "../backend/kernel.js";
import { runAll, Workspace } from "../backend/workspace.js";
import { checkField, checkKeys, Lease, refuse } from "../banded/arguments.js";
import { InputError, SolutionError } from "../errors.js";
import { combine } from "../kernels/pointwise.js";
import { HUGE } from "../kernels/reduce.js";
import { Reductions } from "../kernels/reductions.js";
import { BASES, Halving } from "./bases.js";
import { countOf, gridOf, levelKernel, thresholdKernel } from "./levels.js";
import { checkGrids, LEVEL_KEYS, type LevelOptions, type NestedGrids } from "./options.js";

/** Of the coefficients of one level. */
export interface LevelNorms {
  readonly count: number;
  readonly rms: number;
  readonly max: number;
}

/** Transfers on one field, in place. All but `norms` only record work, and never wait for the device. */
export interface Hierarchy {
  /** S⁻¹: from values at the points to hierarchical coefficients. */
  decompose(): void;
  /** S: back again. */
  recompose(): void;
  /** Zeroes each detail that is under `epsilon`, unless a neighbour on its level is not. */
  threshold(epsilon: number): void;
  /** From level 0, the coarsest grid, to the finest details. */
  norms(): Promise<LevelNorms[]>;
  /** Frees the tables. The field stays the caller's. */
  dispose(): void;
}

export type Transfers = Pick<Hierarchy, "decompose" | "recompose">;

export function bindTransfers(space: Workspace, field: Field, { basis, levels, periodic }: NestedGrids): Transfers {
  const halvings = Array.from(
    { length: levels },
    (_, depth) => new Halving(space, field, periodic, depth, depth === levels - 1),
  );
  const steps = halvings.flatMap((halving) => BASES[basis](halving));
  const forward = steps.flatMap((step) => step.forward);
  const inverse = steps.toReversed().flatMap((step) => step.inverse);
  return { decompose: () => runAll(forward), recompose: () => runAll(inverse) };
}

export function checkEpsilon(epsilon: number): void {
  if (!Number.isFinite(epsilon) || epsilon < 0) refuse("epsilon", "a finite number that is not negative", epsilon);
}

export function bindThreshold(
  space: Workspace,
  values: Field,
  { shape, levels, periodic }: NestedGrids,
): Hierarchy["threshold"] {
  const [[nx, ny], [wrapsX, wrapsY]] = [shape, periodic.map(Number)];
  const before = space.field(values.shape);
  const copy = combine(space, before, { x: values });
  const operation = space.bind(
    thresholdKernel,
    { before, values },
    { nx, ny, coarsest: 2 ** levels, wrapsX, wrapsY, epsilon: 0 },
  );
  return (epsilon) => {
    operation.scalars.epsilon = Math.min(epsilon, space.backend.precision === 4 ? 3.4e38 : Number.MAX_VALUE);
    copy.run();
    operation.run();
  };
}

export function bindNorms(space: Workspace, values: Field, grids: NestedGrids): Hierarchy["norms"] {
  const reductions = new Reductions(space, grids.levels + 1);
  // The finest level first, so that the others reuse its scratch.
  const levels = Array.from({ length: grids.levels + 1 }, (_, k) =>
    reductions.add(
      `level ${k}`,
      { sums: ["squares"], maxima: ["max"] },
      levelKernel,
      { values },
      gridOf(grids, grids.levels - k),
    ),
  ).reverse();
  let underWay = 0;
  return async () => {
    if (underWay === 2) throw new InputError("norms: two readings are under way; await one of them first");
    runAll(levels);
    underWay++;
    const reading = await reductions.read().finally(() => underWay--);
    return levels.map((reduction, level) => {
      const [count, { squares, max }] = [countOf(grids, level), reduction.of(reading)];
      if (max < Math.fround(HUGE) && Number.isFinite(squares)) return { count, rms: Math.sqrt(squares / count), max };
      throw new SolutionError(`field: level ${level} holds values that are not finite, or too large to square`);
    });
  };
}

/** Prepares the transfers of a field, for callers who stay on the device. */
export function createHierarchy(backend: Backend, field: Field, options: LevelOptions): Hierarchy {
  checkField(backend, field);
  checkKeys(options, LEVEL_KEYS);
  const grids = checkGrids({ ...options, shape: field.shape });
  const space = new Workspace(backend);
  const lease = new Lease(space, "hierarchy");
  try {
    const { decompose, recompose } = bindTransfers(space, field, grids);
    const threshold = bindThreshold(space, field, grids);
    const norms = bindNorms(space, field, grids);
    return {
      decompose: lease.guard(decompose),
      recompose: lease.guard(recompose),
      threshold: lease.guard((epsilon: number) => {
        checkEpsilon(epsilon);
        threshold(epsilon);
      }),
      norms: lease.guard(norms),
      dispose: lease.dispose,
    };
  } catch (error) {
    space.dispose();
    throw error;
  }
}
