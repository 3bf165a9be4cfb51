// Operators on fields: a stencil for a numerator, and banded solves for whatever is inverted.
import type { Field } from "../../../backend/kernel.js";
import { runAll, type Workspace } from "../../../backend/workspace.js";
import { fastestOn, LineSolver } from "../../../banded/lines.js";
import { SolutionError } from "../../../errors.js";
import { combine } from "../../../kernels/pointwise.js";
import { factorCount, factorsOf } from "./factors.js";
import { type Direction, imageOf, type Scaled, stencil } from "./stencil.js";
import { added, type Operator, reachOf, scaled, type Taps, tapAt } from "./taps.js";

/** Records field ← (I − weight L)⁻¹ field. */
export type Implicit = (weight: number) => void;

/** A periodic line. */
export const RING: Direction = { along: "x", walls: { x: false, y: false } };

/**
 * Factorises only when the weight changes. Equal steps differ in their last bits, so these are rounded off, by a rule
 * that has no memory: a resumed run gets the same factors.
 */
export function whenChanged(factorise: (weight: number) => void): (weight: number) => void {
  let last = Number.NaN;
  return (weight) => {
    const unit = 2 ** (Math.floor(Math.log2(weight || 1)) - 40);
    const rounded = unit * Math.round(weight / unit);
    if (rounded !== last) factorise(rounded);
    last = rounded;
  };
}

/** Solves T x = field along every line, for a T of reach two at most. Between walls, x is 0 there and odd about them. */
class Factor {
  private readonly solver: LineSolver;
  private readonly bands: Float64Array[];
  private readonly walls: boolean;

  constructor(space: Workspace, reach: number, { along, walls }: Direction, field: Field, addTo?: Field) {
    const bands = reach > 1 ? 5 : 3;
    this.walls = walls[along];
    this.bands = Array.from({ length: bands }, () => new Float64Array(field.shape[along === "x" ? 0 : 1]));
    const operands = { fields: [field], addTo: addTo && [addTo] };
    // These matrices need no pivoting, dominant or not.
    const algorithm = fastestOn(space.backend);
    this.solver = new LineSolver(space, { ...operands, along, bands, periodic: !this.walls, shared: true, algorithm });
  }

  factorise(taps: Taps): void {
    const { bands } = this;
    const [n, reach] = [bands[0].length, (bands.length - 1) / 2];
    for (const [k, band] of bands.entries()) band.fill(tapAt(taps, k - reach));
    for (const i of this.walls ? [0, 1, 2, n - 3, n - 2, n - 1] : []) {
      const isWall = i === 0 || i === n - 1;
      for (const [k, band] of bands.entries()) band[i] = Number(isWall && k === reach);
      for (let offset = -reach; offset <= reach && !isWall; offset++) {
        const image = imageOf(i + offset, n, true);
        const column = image < 0 ? -1 - image : image;
        if (column > 0 && column < n - 1) bands[reach + column - i][i] += (image < 0 ? -1 : 1) * tapAt(taps, offset);
      }
    }
    this.solver.factorise(bands);
  }

  run(): void {
    this.solver.run();
  }
}

/** result = scale L x, or result += scale L x. */
export function apply(space: Workspace, L: Operator, where: Direction, x: Field, result: Field, add = false): Scaled {
  if (reachOf(L.denominator) === 0) return stencil(space, L.numerator, where, x, result, add);
  const first = add ? space.field(x.shape) : result;
  const numerator = stencil(space, L.numerator, where, x, first);
  const denominator = new Factor(space, reachOf(L.denominator), where, first, add ? result : undefined);
  denominator.factorise(L.denominator);
  return (scale) => {
    numerator(scale);
    denominator.run();
  };
}

/** With L = P⁻¹ Q, (I − weight L)⁻¹ is (P − weight Q)⁻¹ P, and that is solved by pentadiagonal factors. */
export function invert(space: Workspace, L: Operator, where: Direction, field: Field): Implicit {
  const { numerator, denominator } = L;
  const reach = Math.max(reachOf(numerator), reachOf(denominator));
  const factors = Array.from({ length: factorCount(reach) }, () => new Factor(space, reach, where, field));
  const prepare = whenChanged((weight) => {
    const taps = factorsOf(added(denominator, scaled(-weight, numerator)));
    if (!taps) throw new SolutionError("The implicit part of a step is singular at this time.dt. Use a shorter one.");
    for (const [k, factor] of factors.entries()) factor.factorise(taps[k]);
  });
  const copy = reachOf(denominator) > 0 ? space.field(field.shape) : undefined;
  const keep = copy && combine(space, copy, { x: field });
  const multiply = copy && stencil(space, denominator, where, copy, field);
  return (weight) => {
    prepare(weight);
    keep?.run();
    multiply?.(1);
    runAll(factors);
  };
}
