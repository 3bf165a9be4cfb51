// The staggered grid. u lies on the nodes along x and the centres along y, v the other way round, and p on the cells.
// A bounded axis has a centre on each wall, which holds the tangential velocity there. With walls = 1 on such an axis
// and 0 on a periodic one, node i lies between centres i − 1 + walls and i + walls.
import type { Scalars } from "../../backend/kernel.js";
import { type Axis, secondDifference } from "../../grid/axis.js";
import { type Grid, SIDES } from "../../grid/grid.js";
import { isOpen, type SideCondition, type Sides } from "../sides/conditions.js";

export const STAGGERED_SCALARS = {
  nx: "i32",
  ny: "i32",
  PERIODIC_X: "flag",
  PERIODIC_Y: "flag",
  /** If not 0, the cells are equal, and a shader works the metrics out from these: that halves its reads. */
  EVEN: "const",
  perX: "f32",
  perY: "f32",
} as const;
export type StaggeredScalars = Scalars<typeof STAGGERED_SCALARS>;

/** EVEN is 256, plus two bits for each side in turn: its place in this list. */
const SIDE_TYPES = ["velocity", "slip", "outflow", "pressure"];

/** Give `sides` only to a kernel whose table is that of `metricsOf`, without matching. */
export function staggeredOf({ x, y }: Grid, sides?: Sides): StaggeredScalars {
  const types =
    sides && !x.stretch && !y.stretch ? SIDES.map((side) => SIDE_TYPES.indexOf(sides[side].type)) : undefined;
  const EVEN = types?.reduce((bits, type, k) => bits + (Math.max(0, type) << (2 * k)), 256) ?? 0;
  const per = { perX: 1 / x.spacing, perY: 1 / y.spacing };
  return { nx: x.cells, ny: y.cells, PERIODIC_X: x.periodic, PERIODIC_Y: y.periodic, EVEN, ...per };
}

/**
 * The rows of the table of metrics. Each holds cells + 2 entries along x, and then as many along y. The staggered.wgsl
 * and staggered.as.ts of the shaders have the same numbers.
 */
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
  /** 1 for a centre on an `outflow` side, where flow that comes back in brings no energy with it. */
  OUTFLOW: 9,
} as const;

/** The metrics of each index of an axis. */
function axisMetrics(axis: Axis, ends: readonly SideCondition[], matching: number): number[][] {
  const [nodes, centres] = [axis.line("nodes"), axis.line("centres")];
  const atWalls = ends.map(({ type }) => (type === "velocity" ? matching : 0));
  const [atNodes, atCentres] = [secondDifference(nodes), secondDifference(centres, atWalls)];
  const endOf = (i: number, last: number): SideCondition | undefined =>
    axis.periodic ? undefined : ends[[0, last].indexOf(i)];
  return Array.from({ length: axis.cells + 2 }, (_, i) => {
    const [end, wall] = [endOf(i, axis.cells), endOf(i, axis.cells + 1)?.type];
    const isFree = i < nodes.points.length && (!end || isOpen(end));
    const node = [1 / nodes.weights[i], atNodes.lower[i], atNodes.upper[i], axis.width(i - 1) / (2 * nodes.weights[i])];
    const centre = [1 / centres.weights[i], atCentres.lower[i], atCentres.upper[i]];
    const rest = [Number(wall !== "velocity"), (axis.width(i - 1) + axis.width(i)) / 2, Number(wall === "outflow")];
    return [...(isFree ? node : [0, 0, 0, 0]), ...(centres.weights[i] > 0 ? centre : [0, 0, 0]), ...rest];
  });
}

export function metricsOf({ x, y }: Grid, { left, right, bottom, top }: Sides, matching = 0): number[] {
  const entries = [...axisMetrics(x, [left, right], matching), ...axisMetrics(y, [bottom, top], matching)];
  return Object.values(METRIC).flatMap((which) => entries.map((entry) => entry[which]));
}

/** The grid as the plain loops see it. An axis is 0 for x and 1 for y. */
export class Staggered {
  readonly cells: readonly [number, number];
  readonly walls: readonly [number, number];

  constructor(
    private readonly metrics: Float64Array,
    { nx, ny, PERIODIC_X, PERIODIC_Y }: StaggeredScalars,
  ) {
    this.cells = [nx, ny];
    this.walls = [Number(!PERIODIC_X), Number(!PERIODIC_Y)];
  }

  nodes(axis: number): number {
    return this.cells[axis] + this.walls[axis];
  }

  centres(axis: number): number {
    return this.cells[axis] + 2 * this.walls[axis];
  }

  metric(axis: number, index: number, which: number): number {
    return this.metrics[which * (this.cells[0] + this.cells[1] + 4) + axis * (this.cells[0] + 2) + index];
  }

  /** An index on a line of `count` points: wrapped if the axis is periodic, else held on the line. */
  onLine(axis: number, index: number, count: number): number {
    if (index >= 0 && index < count) return index;
    return this.walls[axis] ? Math.max(0, Math.min(index, count - 1)) : (index + 2 * count) % count;
  }

  /** Where the component along `axis` is stored, at a node of that axis and a centre of the other. */
  face(axis: number, node: number, centre: number): number {
    return axis === 0 ? centre * this.nodes(0) + node : node * this.centres(0) + centre;
  }

  /** A field on the cells, in the given cell along `axis` and row across it. It is 0 beyond a side. */
  inCell(values: Float64Array, axis: number, cell: number, row: number): number {
    const held = this.onLine(axis, cell, this.cells[axis]);
    if (held !== cell && this.walls[axis]) return 0;
    return values[axis === 0 ? row * this.cells[0] + held : held * this.cells[0] + row];
  }
}
