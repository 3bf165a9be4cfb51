// Transfers between nested grids, along one axis. Each is defined on the nodes, by index, and extended to the cell
// centres so that it commutes with the difference from nodes to centres. A staggered velocity is such a difference of a
// stream function: its transfers are then those of the stream function, and keep it exactly divergence-free.

import type { Line } from "../grid/axis.js";
import type { LineMap } from "../kernels/line-map.js";
import { lagrangeWeights } from "../math/lagrange.js";

/** One row of a banded matrix. On a periodic line its columns may reach past either end. */
interface Row {
  readonly first: number;
  readonly weights: readonly number[];
}

/** The row for node i of the target, given the source's number of cells. */
export type NodeRule = (i: number, cells: number, periodic: boolean) => Row;

const centred = (centre: number, weights: readonly number[]): Row => ({
  first: centre - (weights.length - 1) / 2,
  weights,
});

/** Order 2: full weighting. Order 4: 1 − (δ²/4)², which leaves cubics alone. Nodes on a wall are injected. */
export function restriction(order: 2 | 4): NodeRule {
  const weights = order === 2 ? [1 / 4, 1 / 2, 1 / 4] : [-1 / 16, 1 / 4, 5 / 8, 1 / 4, -1 / 16];
  return (i, cells, periodic) => centred(2 * i, periodic || (i > 0 && 2 * i < cells) ? weights : [1]);
}

/** Lagrange interpolation through `order` coarse nodes. Near a wall it takes four, one-sided. */
export function prolongation(order: number): NodeRule {
  return (i, cells, periodic) => {
    if (i % 2 === 0) return centred(i / 2, [1]);
    const below = (i - 1) / 2;
    const room = periodic ? order : 2 * Math.min(below + 1, cells - below);
    const size = Math.min(order, Math.max(4, room));
    const natural = below + 1 - size / 2;
    const first = periodic ? natural : Math.max(0, Math.min(natural, cells + 1 - size));
    const nodes = Array.from({ length: size }, (_, k) => first + k);
    return { first, weights: lagrangeWeights(nodes, i / 2) };
  };
}

const FOURTH_DIFFERENCE = [1, -4, 6, -4, 1];

/**
 * e −= (δ²/4)⁴ e, which removes the shortest waves. It is written DᵀD / 256, with the fourth differences D that fit on
 * the line, so that it leaves cubics alone up to the walls.
 */
export const lowPass: NodeRule = (i, cells, periodic) => {
  if (!periodic && (i === 0 || i === cells)) return centred(i, [1]);
  const weights = [0, 0, 0, 0, 1, 0, 0, 0, 0];
  for (const [m, outer] of FOURTH_DIFFERENCE.entries()) {
    const start = i - m;
    if (!periodic && (start < 0 || start + 4 > cells)) continue;
    for (const [k, inner] of FOURTH_DIFFERENCE.entries()) weights[4 - m + k] -= (outer * inner) / 256;
  }
  return centred(i, weights);
};

/** The row for target cell i: the difference of its two nodes' rows, summed by parts onto the source's cells. */
function cellRow(rule: NodeRule, from: Line, to: Line, i: number): Row {
  const [lower, upper] = [i, i + 1].map((node) => rule(node, from.axis.cells, from.axis.periodic));
  const first = Math.min(lower.first, upper.first);
  const end = Math.max(lower.first + lower.weights.length, upper.first + upper.weights.length);
  const weights: number[] = [];
  let sum = 0;
  for (let cell = first; cell < end - 1; cell++) {
    sum += (lower.weights[cell - lower.first] ?? 0) - (upper.weights[cell - upper.first] ?? 0);
    weights.push((sum * from.axis.width(cell)) / to.axis.widths[i]);
  }
  return { first, weights };
}

function rowOf(rule: NodeRule, from: Line, to: Line, i: number): Row {
  const { cells, periodic } = from.axis;
  if (to.placement === "nodes") return rule(i, cells, periodic);
  if (to.placement === "cells" || periodic) return cellRow(rule, from, to, i);
  if (i === 0 || i === to.points.length - 1) return centred(i === 0 ? 0 : cells + 1, [1]);
  const { first, weights } = cellRow(rule, from, to, i - 1);
  return { first: first + 1, weights };
}

/** The transfer from one line to another of the same placement. The single row of a 1D grid maps to itself. */
export function transferMap(rule: NodeRule, from: Line, to: Line): LineMap {
  const rows = Array.from(to.points, (_, i) => (to.axis.cells === 1 ? centred(0, [1]) : rowOf(rule, from, to, i)));
  return { rows, columns: from.points.length, periodic: from.axis.periodic };
}
