// Which faces of the staggered grid the bodies hold. A face is named by its axis, its node `a` along that axis and its
// row of cells across it; or by its axis and its point in the layout of that component.
import { type Grid, type Layout, layoutOf, SIDES } from "../../grid/grid.js";
import { isOpen, type Sides } from "../sides/conditions.js";
import { type Cuts, type Geometry, spanOver } from "./geometry.js";
import { countBelow, DIRECTIONS, type Direction, type Point } from "./shape.js";

/** The faces of a cell in their order around it, as the axis and the end: west, south, east, north. */
export const AROUND = [
  [0, 0],
  [1, 0],
  [0, 1],
  [1, 1],
] as const;

export class Faces {
  readonly grid: Grid;
  readonly cells: readonly [number, number];
  /** Of u and of v. */
  readonly layouts: readonly Layout[];
  readonly cuts: readonly Cuts[];
  readonly cellLayout: Layout;
  readonly cellCuts: Cuts;
  /** For each point of u and of v, the part that holds it, or −1. */
  readonly holders: readonly Int32Array[];
  /** For each axis: 1 if it is bounded, so that the other component has a point on each side; and the nodes stepped. */
  private readonly walls: readonly number[];
  private readonly stepped: readonly (readonly [number, number])[];

  constructor(
    readonly geometry: Geometry,
    readonly sides: Sides,
  ) {
    const { grid } = geometry;
    this.grid = grid;
    this.cells = [grid.x.cells, grid.y.cells];
    this.walls = [grid.x, grid.y].map(({ periodic }) => Number(!periodic));
    this.stepped = DIRECTIONS.map((axis) => {
      const [low, high] = [0, 1].map((end) => this.walls[axis] * Number(!isOpen(sides[SIDES[2 * axis + end]])));
      return [low, this.cells[axis] - high];
    });
    this.layouts = [layoutOf(grid, "nodes", "centres"), layoutOf(grid, "centres", "nodes")];
    this.cellLayout = layoutOf(grid, "cells", "cells");
    this.cuts = this.layouts.map((layout) => geometry.cuts(layout));
    this.cellCuts = geometry.cuts(this.cellLayout);
    this.holders = this.cuts.map(({ inside }) => inside.slice());
    this.holdBesidePlates();
    this.partCutCells();
  }

  point(axis: Direction, a: number, row: number): number {
    const node = this.walls[axis] ? a : (a + this.cells[axis]) % this.cells[axis];
    const centre = row + this.walls[1 - axis];
    const width = this.layouts[axis].shape[0];
    return axis === 0 ? centre * width + node : node * width + centre;
  }

  /** The node and the row of a point. On a side that the component runs along, the row is −1 or the number of rows. */
  place(axis: Direction, point: number): [number, number] {
    const width = this.layouts[axis].shape[0];
    const [i, j] = [point % width, Math.floor(point / width)];
    return axis === 0 ? [i, j - this.walls[1]] : [j, i - this.walls[0]];
  }

  position(axis: Direction, point: number): Point {
    const { x, y, shape } = this.layouts[axis];
    return [x.points[point % shape[0]], y.points[Math.floor(point / shape[0])]];
  }

  /** The area of a point's control volume. */
  volume(axis: Direction, point: number): number {
    const { x, y, shape } = this.layouts[axis];
    return x.weights[point % shape[0]] * y.weights[Math.floor(point / shape[0])];
  }

  /** The cell `a` along an axis in a row, or −1 beyond a side. */
  cell(axis: Direction, a: number, row: number): number {
    const count = this.cells[axis];
    if (this.walls[axis] && (a < 0 || a >= count)) return -1;
    return axis === 0 ? row * count + ((a + count) % count) : ((a + count) % count) * this.cells[0] + row;
  }

  /** Whether the momentum equation of the empty box applies at a face. Elsewhere a side sets it. */
  isStepped(axis: Direction, a: number, row = 0): boolean {
    return a >= this.stepped[axis][0] && a <= this.stepped[axis][1] && row >= 0 && row < this.cells[1 - axis];
  }

  /** Whether the flow decides what crosses a face. */
  isFree(axis: Direction, a: number, row: number): boolean {
    return this.isStepped(axis, a) && this.holders[axis][this.point(axis, a, row)] < 0;
  }

  /** Whether no face of the cell (i, j) is free, so that its pressure acts on nothing. */
  isSealed(i: number, j: number): boolean {
    return !(this.isFree(0, i, j) || this.isFree(0, i + 1, j) || this.isFree(1, j, i) || this.isFree(1, j + 1, i));
  }

  hold(axis: Direction, a: number, row: number, part: number): void {
    if (this.isFree(axis, a, row)) this.holders[axis][this.point(axis, a, row)] = part;
  }

  /** A plate that passes between a face and the centre of a cell, and covers neither, holds the face. */
  private holdBesidePlates(): void {
    const lines = [this.cellLayout.x, this.cellLayout.y];
    for (const axis of DIRECTIONS) {
      const { points, axis: along } = lines[axis];
      for (const [row, spans] of this.geometry.spans(axis, lines[1 - axis]).entries()) {
        for (const { from, to, part } of spans) {
          const a = countBelow(points, from);
          if (!(points[a] <= to) && (along.edges[a] < from || along.edges[a] > to)) this.hold(axis, a, row, part);
        }
      }
    }
  }

  /**
   * A cell whose centre lies in a body may have free faces on both sides of that. It serves the largest group of them
   * that the fluid joins along the cell's edge, and the rest are held; so no flow passes through a plate.
   */
  private partCutCells(): void {
    const { inside } = this.cellCuts;
    const nodes = [this.layouts[0].x, this.layouts[1].y];
    const centres = [this.cellLayout.x.points, this.cellLayout.y.points];
    const spans = DIRECTIONS.map((axis) => this.geometry.spans(axis === 0 ? 1 : 0, nodes[axis]));
    const held: Parameters<Faces["hold"]>[] = [];
    for (let cell = 0; cell < inside.length; cell++) {
      if (inside[cell] < 0 || this.isSealed(cell % this.cells[0], Math.floor(cell / this.cells[0]))) continue;
      const at = [cell % this.cells[0], Math.floor(cell / this.cells[0])];
      // Whether the fluid reaches from the middle of a face to where it meets the other.
      const reaches = ([axis, end]: (typeof AROUND)[number], [other, otherEnd]: (typeof AROUND)[number]): boolean => {
        const line = spans[axis][(at[axis] + end) % spans[axis].length];
        return !spanOver(line, centres[other][at[other]], nodes[other].axis.edges[at[other] + otherEnd]);
      };
      let groups = [0, 1, 2, 3];
      for (const [k, face] of AROUND.entries()) {
        const next = (k + 1) % 4;
        if (!reaches(face, AROUND[next]) || !reaches(AROUND[next], face)) continue;
        groups = groups.map((group) => (group === groups[next] ? groups[k] : group));
      }
      const isFree = AROUND.map(([axis, end]) => this.isFree(axis, at[axis] + end, at[1 - axis]));
      const sizes = groups.map((own) => groups.filter((group, k) => group === own && isFree[k]).length);
      for (const [k, [axis, end]] of AROUND.entries()) {
        const isOutdone = groups.some((group, m) => group !== groups[k] && sizes[m] >= sizes[k]);
        if (isOutdone) held.push([axis, at[axis] + end, at[1 - axis], inside[cell]]);
      }
    }
    for (const face of held) this.hold(...face);
  }
}
