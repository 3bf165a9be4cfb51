// The staggered grid. u lies on the nodes along x and the centres along y, v the other way round, and p on the cells.
// A bounded axis has a centre on each wall, which holds the tangential velocity there. With walls = 1 on such an axis
// and 0 on a periodic one, node i lies between centres i − 1 + walls and i + walls.
import type { Scalars } from "../../backend/kernel.js";
import { type Axis, secondDifference } from "../../grid/axis.js";
import type { Grid } from "../../grid/grid.js";
import type { SideCondition, Sides } from "../sides/conditions.js";

export const STAGGERED_SCALARS = { nx: "i32", ny: "i32", PERIODIC_X: "flag", PERIODIC_Y: "flag" } as const;
export type Staggered = Scalars<typeof STAGGERED_SCALARS>;

export function staggeredOf({ x, y }: Grid): Staggered {
  return { nx: x.cells, ny: y.cells, PERIODIC_X: x.periodic, PERIODIC_Y: y.periodic };
}

/** The entries of a record of the metrics. shaders/flow/navier-stokes/staggered.wgsl has the same numbers. */
export const METRIC = {
  /** One over the length of a node's control volume; 0 where the velocity is given. */
  PER_NODE: 0,
  /** The second difference at a node. */
  NODE_LOWER: 1,
  NODE_UPPER: 2,
  /** The share of a node's control volume that lies in the cell below it. */
  LOW_SHARE: 3,
  /** One over the width of a centre's cell; 0 on a wall. */
  PER_CELL: 4,
  /** The second difference at a centre. */
  CENTRE_LOWER: 5,
  CENTRE_UPPER: 6,
  /** 0 for a centre on a wall whose velocity is given, else 1. */
  FOLLOWS: 7,
  /** The distance between the centres on either side of a node. */
  GAP: 8,
} as const;

/** Values in a record. There are cells + 2 records for each axis, those along x first. */
export const RECORD = 9;

function axisMetrics(axis: Axis, ends: readonly SideCondition[]): number[] {
  const [nodes, centres] = [axis.line("nodes"), axis.line("centres")];
  const [atNodes, atCentres] = [secondDifference(nodes), secondDifference(centres)];
  const endOf = (i: number, last: number): string | undefined =>
    axis.periodic ? undefined : ends[[0, last].indexOf(i)]?.type;
  return Array.from({ length: axis.cells + 2 }, (_, i) => {
    const isFree = i < nodes.points.length && (endOf(i, axis.cells) ?? "outflow") === "outflow";
    const node = [1 / nodes.weights[i], atNodes.lower[i], atNodes.upper[i], axis.width(i - 1) / (2 * nodes.weights[i])];
    const centre = [1 / centres.weights[i], atCentres.lower[i], atCentres.upper[i]];
    const gap = (axis.width(i - 1) + axis.width(i)) / 2;
    const follows = endOf(i, axis.cells + 1) === "velocity" ? 0 : 1;
    return [...(isFree ? node : [0, 0, 0, 0]), ...(centres.weights[i] > 0 ? centre : [0, 0, 0]), follows, gap];
  }).flat();
}

export function metricsOf({ x, y }: Grid, { left, right, bottom, top }: Sides): number[] {
  return [...axisMetrics(x, [left, right]), ...axisMetrics(y, [bottom, top])];
}
