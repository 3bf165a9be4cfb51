// Brings a variable, whatever its points, to the corners of the cells, where the painters expect it.
import type { Field, Operation } from "../../backend/kernel.js";
import type { Workspace } from "../../backend/workspace.js";
import type { Line } from "../../grid/axis.js";
import { type Grid, halvings, type Layout } from "../../grid/grid.js";
import { type NodeRule, prolongation, restriction, transferMap } from "../../hierarchy/transfers.js";
import { type LineMap, PlaneMap } from "../../kernels/line-map.js";
import { combine } from "../../kernels/pointwise.js";
import type { Variable, View } from "../../stepping/equation.js";

/** Which part of a field is shown: all, what a grid `levels` down can hold, or the rest. */
export interface Part {
  readonly scales: "all" | "large" | "small";
  readonly levels: number;
}

/** Cubic interpolation needs this many cells on the coarsest grid. */
const FEWEST_CELLS = 4;

const ONE_ROW: LineMap = { rows: [{ first: 0, weights: [1] }], columns: 1, periodic: true };

/** Linear interpolation from a line's points to those of another. It never extrapolates, so a dye keeps its bounds. */
function interpolation({ points, axis }: Line, to: Line): LineMap {
  const n = points.length;
  const point = (i: number): number => points[(i + n) % n] + axis.length * Math.floor(i / n);
  let first = axis.periodic ? -1 : 0;
  const rows = Array.from(to.points, (at) => {
    while (first < (axis.periodic ? n - 1 : n - 2) && point(first + 1) <= at) first++;
    const share = Math.max(0, Math.min(1, (at - point(first)) / (point(first + 1) - point(first))));
    return { first, weights: [1 - share, share] };
  });
  return { rows, columns: n, periodic: axis.periodic };
}

function apply(
  space: Workspace,
  { field, layout }: Omit<Variable, "name">,
  to: Layout,
  mapOf: (from: Line, to: Line) => LineMap,
): { field: Field; operations: Operation[] } {
  const y = layout.shape[1] === 1 ? ONE_ROW : mapOf(layout.y, to.y);
  const map = new PlaneMap(space, { x: mapOf(layout.x, to.x), y });
  const target = space.field(to.shape);
  return { field: target, operations: map.bind([field], [space.field([map.scratchLength, 1])], [target]) };
}

/** Takes a variable's mean off `target`, so that a field which is defined up to a constant has the level of `read`. */
function lessMean(space: Workspace, { field, layout }: Variable, target: Field): Operation[] {
  const [x, y] = [layout.x, layout.y].map(({ weights, axis }): LineMap => {
    const shares = Array.from(weights, (weight) => weight / axis.length);
    return { rows: [{ first: 0, weights: shares }], columns: shares.length, periodic: false };
  });
  const copies = target.shape.map((length): LineMap => ({ ...ONE_ROW, rows: Array(length).fill(ONE_ROW.rows[0]) }));
  const [mean, level] = [space.field([1, 1]), space.field(target.shape)];
  const bind = (map: PlaneMap, from: Field, to: Field): Operation[] =>
    map.bind([from], [space.field([map.scratchLength, 1])], [to]);
  return [
    ...bind(new PlaneMap(space, { x, y }), field, mean),
    ...bind(new PlaneMap(space, { x: copies[0], y: copies[1] }), mean, level),
    combine(space, target, { x: level, a: -1, c: 1 }),
  ];
}

/** How many levels down the scales of a field on this grid can be split. */
export function splitDepth(grid: Grid): number {
  return halvings(grid, FEWEST_CELLS);
}

function coarser(layout: Layout): Layout {
  const [x, y] = [layout.x, layout.y].map((line) =>
    line.axis.cells === 1 ? line : line.axis.withCells(line.axis.cells / 2).line(line.placement),
  );
  return { x, y, shape: [x.points.length, y.points.length] };
}

/** The operations that put a part of a variable on `corners`, and the new field that then holds it. */
export function onCorners(
  space: Workspace,
  variable: View,
  corners: Layout,
  { scales, levels }: Part,
): { field: Field; operations: Operation[] } {
  const operations: Operation[] = [];
  let current: Omit<Variable, "name"> = variable;
  const move = (layout: Layout, mapOf: (from: Line, to: Line) => LineMap): void => {
    const next = apply(space, current, layout, mapOf);
    operations.push(...next.operations);
    current = { field: next.field, layout };
  };
  const transfer = (layout: Layout, rule: NodeRule): void => move(layout, (from, to) => transferMap(rule, from, to));

  if (scales !== "all") {
    const layouts = [variable.layout];
    while (layouts.length <= levels) layouts.push(coarser(layouts[layouts.length - 1]));
    for (const layout of layouts.slice(1)) transfer(layout, restriction(4));
    for (const layout of layouts.slice(0, -1).reverse()) transfer(layout, prolongation(4));
    if (scales === "small") operations.push(combine(space, current.field, { x: variable.field, c: -1 }));
  }
  move(corners, interpolation);
  if (variable.floating && scales !== "small") operations.push(...lessMean(space, variable, current.field));
  return { field: current.field, operations };
}
