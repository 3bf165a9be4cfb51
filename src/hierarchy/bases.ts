// Each basis as lifting steps. A coefficient stays at its own point, so a level works on every `stride`-th one.
import type { Field } from "../backend/kernel.js";
import type { Workspace } from "../backend/workspace.js";
import { lagrangeWeights } from "../math/lagrange.js";
import { IDENTITY, type Lattice, type Lift, type Stencil } from "./lift.js";
import { diagonalStep, explicitStep, implicitStep, type LiftingStep, smoothingStep } from "./steps.js";

type Parity = "even" | "odd" | "all";

/** The grid that one level splits into a coarser one, its even points, and details. */
export class Halving {
  readonly stride: number;
  /** The axes that have more than one point. */
  readonly axes: (0 | 1)[];

  /** `depth` counts the halvings before this one. */
  constructor(
    readonly space: Workspace,
    readonly field: Field,
    private readonly periodic: readonly [boolean, boolean],
    readonly depth: number,
    readonly isLast: boolean,
  ) {
    this.stride = 2 ** depth;
    this.axes = ([0, 1] as const).filter((axis) => field.shape[axis] > 1);
  }

  /** A stencil along `axis`, on the lines of parity `lines`. */
  lift(axis: 0 | 1, lines: Parity, from: Parity, to: Parity, stencil: Stencil): Lift {
    const points = (parity: Parity): Lattice => this.lattice(axis === 0 ? [parity, lines] : [lines, parity]);
    return { from: points(from), to: points(to), axis, periodic: this.periodic[axis], stencil };
  }

  private lattice(parities: readonly Parity[]): Lattice {
    const { field, stride } = this;
    const [x, y] = parities.map((parity, axis) => {
      const first = parity === "odd" ? stride : 0;
      const spacing = Math.min(field.shape[axis], parity === "all" ? stride : 2 * stride);
      return { first, spacing, count: Math.ceil((field.shape[axis] - first) / spacing) };
    });
    const [nx] = field.shape;
    return { field, shape: [x.count, y.count], origin: y.first * nx + x.first, steps: [x.spacing, y.spacing * nx] };
  }
}

/** The weights of the polynomial through points 0 to taps − 1, midway between `position` and the next. */
function lagrange(position: number, taps: number): number[] {
  return lagrangeWeights([...Array(taps).keys()], position + 0.5);
}

/** Calgaro, Chehab et al., (2.7), one-sided at walls. */
function midpoints(order: number): Stencil {
  return { weights: lagrange(order / 2 - 1, order), shift: order / 2 - 1, atWall: lagrange };
}

/**
 * z = u − P y, with P the product of a prediction along each axis: Calgaro, Chehab et al., (2.16) and (2.17). In 2D the
 * first step leaves u − Py u at the centres, and the last adds Py (u − Px y) to that.
 */
function predicted(halving: Halving, stencil: Stencil, step: (how: Lift, gain: number) => LiftingStep): LiftingStep[] {
  const predict = (axis: 0 | 1, lines: Parity, gain: number): LiftingStep =>
    step(halving.lift(axis, lines, "even", "odd", stencil), gain);
  if (halving.axes.length === 1) return [predict(halving.axes[0], "all", -1)];
  return [predict(1, "all", -1), predict(0, "even", -1), predict(1, "odd", 1)];
}

function interpolating(order: number): (halving: Halving) => LiftingStep[] {
  return (halving) => predicted(halving, midpoints(order), (how, gain) => explicitStep(halving.space, how, gain));
}

/**
 * Calgaro, Chehab et al., (2.18), with `left` = α, β and `right` = a, b, c. The points that are too near a wall for a
 * centred polynomial of the same order take the one-sided one.
 */
function compact(left: readonly number[], right: readonly number[]): (halving: Halving) => LiftingStep[] {
  const row = [...left.toReversed(), 1, ...left];
  const half = [...right, ...left.map(() => 0)];
  const stencil = { ...midpoints(2 * half.length), weights: [...half.toReversed(), ...half] };
  return (halving) => predicted(halving, stencil, (how, gain) => implicitStep(halving.space, how, gain, row));
}

/** Calgaro 1996, part I, (1.4): each new point is the middle of an edge of a coarse triangle. */
function triangles(halving: Halving): LiftingStep[] {
  const { space, field, stride, axes } = halving;
  const edges = axes.map((axis) => explicitStep(space, halving.lift(axis, "even", "even", "odd", midpoints(2)), -1));
  return axes.length === 1 ? edges : [...edges, diagonalStep(space, field, stride)];
}

/** Chen and Temam, (2.2) and (2.3): a pair (a, b) becomes ((a + b) / 2, (a − b) / 2). */
function waveletLike(halving: Halving): LiftingStep[] {
  return halving.axes.flatMap((axis) => [
    explicitStep(halving.space, halving.lift(axis, "all", "even", "odd", IDENTITY), 1 / 2, -1 / 2),
    explicitStep(halving.space, halving.lift(axis, "all", "odd", "even", IDENTITY), -1),
  ]);
}

/**
 * Bronstering and Chen, (1.1). The details are their q. The even points then move to c, the orthogonal projection on
 * the coarse hat functions, whose Gram matrix M has rows (μ, 1 − 2μ, μ); their p is M c. Only the last level forms p:
 * splitting c rather than p keeps every level orthogonal to every other. The walls keep their values.
 */
function orthogonal(halving: Halving): LiftingStep[] {
  const { space, axes, depth, isLast } = halving;
  const mu = (1 - 4 ** -(depth + 1)) / 6;
  const row = [mu, 1 - 2 * mu, mu];
  const mean: Stencil = { weights: [1 / 2, 1 / 2], shift: 1, atWall: (_, taps) => Array(taps).fill(0) };
  const gram: Stencil = {
    weights: row,
    shift: 1,
    atWall: (at, taps) => Array.from({ length: taps }, (_, m) => Number(m === at)),
  };
  return [
    ...axes.flatMap((axis) => [
      explicitStep(space, halving.lift(axis, "all", "even", "odd", midpoints(2)), -1 / 2, 1 / 2),
      implicitStep(space, halving.lift(axis, "all", "odd", "even", mean), 1, row),
    ]),
    ...(isLast ? axes : []).map((axis) => smoothingStep(space, halving.lift(axis, "even", "even", "even", gram))),
  ];
}

export type Basis =
  "incremental" | "p1" | `interpolating-${2 | 4 | 6 | 8}` | `compact-${4 | 6 | 8 | 10}` | "wavelet" | "orthogonal";

/** The steps of S⁻¹ on one level. */
export const BASES: Readonly<Record<Basis, (halving: Halving) => LiftingStep[]>> = {
  incremental: interpolating(2),
  p1: triangles,
  "interpolating-2": interpolating(2),
  "interpolating-4": interpolating(4),
  "interpolating-6": interpolating(6),
  "interpolating-8": interpolating(8),
  "compact-4": compact([1 / 6], [2 / 3]),
  "compact-6": compact([3 / 10], [3 / 4, 1 / 20]),
  "compact-8": compact([5 / 14], [25 / 32, 5 / 64, -1 / 448]),
  "compact-10": compact([10 / 21, 5 / 126], [5 / 6, 5 / 28, 1 / 252]),
  wavelet: waveletLike,
  orthogonal,
};
