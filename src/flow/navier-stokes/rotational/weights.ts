// The operators of order 4, each a table of weights along one axis.
import type { Axis } from "../../../grid/axis.js";
import { combineRows, fitMap } from "../../../grid/fits.js";
import type { LineMap } from "../../../kernels/line-map.js";
import { fourthOrderSecond, wallsOf } from "../../line-operator.js";
import type { Boundary } from "../../sides/boundary.js";
import { isOpen, type SideCondition, type Sides } from "../../sides/conditions.js";
import { Staggered } from "../metrics.js";

/** Entry i of an operator reads `taps` points of a line, from i + lead on; at a side, the nearest that the line has. */
interface Operator {
  /** Its first row in the table, which is laid out as that of the metrics. The shaders have the same numbers. */
  readonly row: number;
  readonly taps: number;
  readonly lead: number;
  readonly from: "nodes" | "centres" | "cells";
}

/** At a node, from the means in the cells and the value on a wall. */
export const VALUE: Operator = { row: 0, taps: 4, lead: -2, from: "centres" };
export const SLOPE: Operator = { row: 4, taps: 4, lead: -2, from: "centres" };
/** The mean over a cell, from the nodes. */
export const MEAN: Operator = { row: 8, taps: 4, lead: -1, from: "nodes" };
/** The slope of the pressure at a node. On an open side the half cell also gives up the one-sided value. */
export const GRADIENT: Operator = { row: 12, taps: 4, lead: -2, from: "cells" };
/** The second derivative at a node, and its mean over a cell. */
export const ALONG: Operator = { row: 16, taps: 5, lead: -2, from: "nodes" };
export const ACROSS: Operator = { row: 21, taps: 5, lead: -2, from: "centres" };
/** Rows with one entry a node. ±2 / h on an open side, with the sign of the inward normal; else 0. */
export const INWARD = 26;
/** 1 on an `outflow` side. */
export const OUTFLOW = 27;
/** 0 where the velocity is given, else 1. */
export const STEPPED = 28;

const OPERATORS = [VALUE, SLOPE, MEAN, GRADIENT, ALONG, ACROSS];

/** The first point that entry i reads, on a line of `count`. A line of centres starts on its wall. */
function firstOf({ taps, lead, from }: Operator, i: number, count: number, walls: number): number {
  const first = i + lead + (from === "centres" ? walls : 0);
  return walls ? Math.max(0, Math.min(first, count - taps)) : first;
}

/** The table's rows along one axis. `modes` are those of the component that is tangential to its ends. */
function axisWeights(axis: Axis, ends: readonly SideCondition[], modes: readonly number[]): number[][] {
  const [nodes, centres, cells] = [axis.line("nodes"), axis.line("centres"), axis.line("cells")];
  const walls = Number(!axis.periodic);
  const endOf = (i: number): SideCondition | undefined => (walls ? ends[[0, axis.cells].indexOf(i)] : undefined);
  const inward = Array.from(nodes.weights, (weight, i) => {
    const end = endOf(i);
    return end && isOpen(end) ? (i === 0 ? 1 : -1) / weight : 0;
  });
  const fit = { points: 4, fromMeans: true, walls: wallsOf(modes) };
  const pressure = fitMap(cells, nodes, fit).rows;
  const maps: LineMap["rows"][] = [
    fitMap(centres, nodes, fit).rows,
    fitMap(centres, nodes, { ...fit, derivative: 1 }).rows,
    fitMap(nodes, cells, { points: 4, toMeans: true }).rows,
    fitMap(cells, nodes, { ...fit, derivative: 1 }).rows.map((row, i) =>
      combineRows([1, row], [inward[i], pressure[i]]),
    ),
    fourthOrderSecond(nodes, modes).rows,
    fourthOrderSecond(centres, modes).rows.slice(walls),
  ];
  const taps = OPERATORS.flatMap((operator, m) =>
    Array.from({ length: operator.taps }, (_, k) =>
      maps[m].map(({ first, weights }, i) => {
        const count = axis.cells + walls * ["cells", "nodes", "centres"].indexOf(operator.from);
        return weights[firstOf(operator, i, count, walls) + k - first] ?? 0;
      }),
    ),
  );
  const outflow = inward.map((_, i) => Number(endOf(i)?.type === "outflow"));
  const stepped = inward.map((weight, i) => Number(weight !== 0 || !endOf(i)));
  return [...taps, inward, outflow, stepped].map((row) =>
    Array.from({ length: axis.cells + 2 }, (_, i) => row[i] ?? 0),
  );
}

export function weightsOf([u, v]: readonly Boundary[], { left, right, bottom, top }: Sides): number[] {
  const x = axisWeights(u.layout.x.axis, [left, right], [v.edges[0].mode, v.edges[1].mode]);
  const y = axisWeights(u.layout.y.axis, [bottom, top], [u.edges[2].mode, u.edges[3].mode]);
  return x.flatMap((row, k) => [...row, ...y[k]]);
}

/** The table as the plain loops see it. */
export class Weights extends Staggered {
  /** Entry i of an operator along an axis, applied to the line whose points `at` gives. */
  apply(operator: Operator, axis: number, i: number, at: (index: number) => number): number {
    const { from, taps, row } = operator;
    const count = from === "cells" ? this.cells[axis] : this[from](axis);
    const first = firstOf(operator, i, count, this.walls[axis]);
    let sum = 0;
    for (let k = 0; k < taps; k++) sum += this.metric(axis, i, row + k) * at((first + k + 2 * count) % count);
    return sum;
  }
}
