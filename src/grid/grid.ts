import type { Values } from "../backend/backend.js";
import type { Shape } from "../backend/kernel.js";
import { Axis, type Line, type Placement } from "./axis.js";

/** A rectangle of cells. A 1D grid is a single periodic row of unit height. */
export interface Grid {
  readonly dimensions: 1 | 2;
  readonly x: Axis;
  readonly y: Axis;
}

export const SINGLE_ROW = new Axis({ cells: 1, extent: [0, 1], periodic: true, stretch: 0 });

export const SIDES = ["left", "right", "bottom", "top"] as const;
export type Side = (typeof SIDES)[number];

/** The axis that crosses a side. */
export function normalOf(side: Side): "x" | "y" {
  return side === "left" || side === "right" ? "x" : "y";
}

export function axesOf({ dimensions }: Grid): readonly ("x" | "y")[] {
  return dimensions === 2 ? ["x", "y"] : ["x"];
}

/** How many times a grid can be halved, leaving `fewest` cells or more along each axis. */
export function halvings(grid: Grid, fewest: number): number {
  const count = (cells: number): number => (cells % 2 === 0 && cells >= 2 * fewest ? 1 + count(cells / 2) : 0);
  return Math.min(...axesOf(grid).map((name) => count(grid[name].cells)));
}

export function halve(grid: Grid): Grid {
  const half = (axis: Axis): Axis => (axis === SINGLE_ROW ? axis : axis.withCells(axis.cells / 2));
  return { dimensions: grid.dimensions, x: half(grid.x), y: half(grid.y) };
}

/** The points of one variable. */
export interface Layout {
  readonly x: Line;
  readonly y: Line;
  readonly shape: Shape;
}

export function layoutOf(grid: Grid, alongX: Placement, alongY: Placement): Layout {
  const [x, y] = [grid.x.line(alongX), grid.y.line(alongY)];
  return { x, y, shape: [x.points.length, y.points.length] };
}

/** Every corner of every cell. Unlike `nodes`, it holds both ends of a periodic axis. */
export function cornersOf(grid: Grid): Layout {
  const open = (axis: Axis): Axis => (axis === SINGLE_ROW ? axis : new Axis({ ...axis, periodic: false }));
  return layoutOf({ ...grid, x: open(grid.x), y: open(grid.y) }, "nodes", "nodes");
}

/** The weights with which a `norms` gauge takes means over the domain: one for each column, then for each row. */
export function meanWeights({ x, y }: Layout): Float64Array {
  return Float64Array.from([x, y].flatMap(({ weights, axis }) => [...weights].map((weight) => weight / axis.length)));
}

/** A field on the host. */
export interface FieldData {
  /** x varies fastest. */
  readonly values: Values;
  /** Points along x and along y; in 1D, `[n, 1]`. */
  readonly shape: Shape;
  readonly x: Float64Array;
  readonly y: Float64Array;
  /** The distances along x and y after which the points repeat; 0 where they do not. */
  readonly period: readonly [number, number];
  /** The `space.order` of a flow, if it is not 2. `sample` keeps up with it. */
  readonly order?: 4 | "spectral";
}

export function fieldData({ x, y, shape }: Layout, values: Values): FieldData {
  const period = ({ axis }: Line): number => (axis.periodic ? axis.length : 0);
  return { values, shape: [...shape], x: x.points.slice(), y: y.points.slice(), period: [period(x), period(y)] };
}
