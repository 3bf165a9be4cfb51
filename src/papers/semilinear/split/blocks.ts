// S⁻¹ L S on two levels of a periodic line, by its rows: Calgaro, Chehab et al., 2.3. Y stays at the even points and
// Z at the odd ones, so the matrix is banded, with two kinds of row.
import type { Field } from "../../../backend/kernel.js";
import type { Workspace } from "../../../backend/workspace.js";
import type { Basis } from "../../../hierarchy/bases.js";
import { bindTransfers, type Transfers } from "../../../hierarchy/hierarchy.js";
import { lagrangeWeights } from "../../../math/lagrange.js";
import type { Implicit } from "../operators/bind.js";
import {
  added,
  composed,
  type Operator,
  reachOf,
  scaled,
  type Taps,
  tapAt,
  tapsOf,
  trimmed,
} from "../operators/taps.js";
import type { Unknowns } from "../schemes/system.js";

/** 0 for Y, 1 for Z. */
export type Parity = 0 | 1;

/** S⁻¹ and S, in place, with unknowns of an order. */
export function transfers(space: Workspace, field: Field, order: number): Transfers {
  const basis = `interpolating-${order}` as Basis;
  return bindTransfers(space, field, { shape: field.shape, basis, levels: 1, periodic: [true, false] });
}

/** `select` binds what zeroes all other unknowns of a decomposed field, and if `solves`, solves for these. */
export function unknownsOf(
  space: Workspace,
  order: number,
  select: (field: Field, solves: boolean) => Implicit,
): Unknowns {
  const bind = (solves: boolean) => (field: Field) => {
    const [{ decompose, recompose }, act] = [transfers(space, field, order), select(field, solves)];
    return (weight = 0) => {
      decompose();
      act(weight);
      recompose();
    };
  };
  return { projector: bind(false), solver: bind(true) };
}

/** The interpolation (2.6) of a point from those an odd number of places away. */
function interpolation(order: number): Taps {
  const offsets = Array.from({ length: order }, (_, k) => 2 * k + 1 - order);
  const weights = lagrangeWeights(offsets, 0);
  return tapsOf(order - 1, (offset) => weights[offsets.indexOf(offset)] ?? 0);
}

/** The row of S⁻¹ T S at a point of Y or of Z. */
export function rowOf(taps: Taps, order: number, parity: Parity): Taps {
  const predict = interpolation(order);
  const row = parity === 0 ? taps : composed(added([1], scaled(-1, predict)), taps);
  const onDetails = tapsOf(reachOf(row), (offset) => ((offset + parity) & 1 ? tapAt(row, offset) : 0));
  return added(row, composed(onDetails, predict));
}

/**
 * L₁₁ or L₂₂, on a line of half as many points. A compact operator's denominator is first made to join only points of
 * one parity, so that it commutes with S.
 */
export function blockOf({ numerator, denominator }: Operator, order: number, parity: Parity): Operator {
  const partner = tapsOf(reachOf(denominator), (offset) => (-1) ** offset * tapAt(denominator, offset));
  const thinned = (taps: Taps): Taps => trimmed(tapsOf(reachOf(taps) >> 1, (offset) => tapAt(taps, 2 * offset)));
  return {
    numerator: thinned(rowOf(composed(numerator, partner), order, parity)),
    denominator: thinned(composed(denominator, partner)),
  };
}
