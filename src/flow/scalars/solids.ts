// How one scalar sees the bodies: the cells that it does not live in, and the faces that it does not diffuse through.
import { SparseMap } from "../../kernels/sparse.js";
import type { Faces } from "../bodies/faces.js";
import type { Link } from "../bodies/geometry.js";
import { DIRECTIONS, type Direction } from "../bodies/shape.js";
import type { Condition, Scalar } from "./scalar.js";

/** The share of a cell over which the slope of a surface is taken. */
const NUDGE = 1e-3;

/**
 * A body with a value takes the cells whose centres it covers. Any other takes, of those, the ones that no fluid passes
 * through; but from a scalar that does not diffuse it takes none, since the flow itself keeps that out.
 */
export class Solids {
  /** For each cell, the part that takes it, or −1. */
  readonly taken: Int32Array;
  /** The links that a surface cuts, from the cells that are left. */
  readonly links: readonly Link[];
  private readonly cut = new Set<number>();

  constructor(
    readonly faces: Faces,
    private readonly scalar: Scalar,
  ) {
    const { inside, links } = faces.cellCuts;
    const [nx] = faces.cells;
    this.taken = inside.map((part, cell) => {
      if (part < 0 || this.conditionOf(part)?.type === "value") return part;
      return scalar.diffusivity > 0 && faces.isSealed(cell % nx, Math.floor(cell / nx)) ? part : -1;
    });
    this.links = links;
    for (const { point, neighbour, along, side } of links) {
      if (inside[neighbour] < 0) this.cut.add(2 * (side > 0 ? neighbour : point) + along);
    }
  }

  conditionOf(part: number): Condition | undefined {
    return this.scalar.boundary.get(this.faces.geometry.parts[part].body.name);
  }

  /** Whether a body stands between the two cells of a face. */
  blocks(axis: Direction, a: number, row: number): boolean {
    const { faces, taken } = this;
    const [low, high] = [faces.cell(axis, a - 1, row), faces.cell(axis, a, row)];
    if (low < 0 || high < 0) return false;
    const { inside } = faces.cellCuts;
    if (inside[low] < 0 && inside[high] < 0) return this.cut.has(2 * high + axis);
    return taken[low] >= 0 || taken[high] >= 0 || !faces.isFree(axis, a, row);
  }

  /** A cell's place along an axis, and its row. */
  placeOf(axis: Direction, cell: number): [number, number] {
    const [i, j] = [cell % this.faces.cells[0], Math.floor(cell / this.faces.cells[0])];
    return axis === 0 ? [i, j] : [j, i];
  }

  /** |n · e|, for the surface's normal n and the link's direction e. Over the links it adds up to the surface's length. */
  facing({ part, at, along, side, point }: Link): number {
    const { geometry } = this.faces;
    const own = geometry.unshift(part, at);
    const nudge = NUDGE * geometry.axes[1 - along].widths[this.placeOf(along, point)[1]];
    const shifts = [-nudge, nudge].flatMap((by) =>
      geometry.parts[part].body.shape
        .stretches(along, own[1 - along] + by)
        .map((stretch) => Math.abs(stretch[side > 0 ? 0 : 1] - own[along])),
    );
    return (
      nudge /
      Math.hypot(
        nudge,
        shifts.reduce((least, shift) => Math.min(least, shift), Infinity),
      )
    );
  }

  /**
   * What fills the taken cells: the value on the nearest surface, whose place among the given values `indexOf` tells, or
   * else that of the nearest cell that is left.
   */
  filling(indexOf: (link: Link) => number): Record<"fromGiven" | "fromCells", SparseMap> {
    const { faces, taken } = this;
    const maps = { fromGiven: new SparseMap(), fromCells: new SparseMap() };
    const origins = new Map<number, [SparseMap, number]>();
    const hasValue = (cell: number): boolean => this.conditionOf(taken[cell])?.type === "value";
    const around = (cell: number): number[] =>
      DIRECTIONS.flatMap((axis) => {
        const [a, row] = this.placeOf(axis, cell);
        return [faces.cell(axis, a - 1, row), faces.cell(axis, a + 1, row)].filter((next) => next >= 0);
      });
    for (const link of this.links) {
      const isGiven = taken[link.neighbour] >= 0 && this.conditionOf(link.part)?.type === "value";
      if (isGiven) origins.set(link.neighbour, [maps.fromGiven, indexOf(link)]);
    }
    for (let cell = 0; cell < taken.length; cell++) {
      const left = taken[cell] < 0 || hasValue(cell) ? undefined : around(cell).find((next) => taken[next] < 0);
      if (left !== undefined && !origins.has(cell)) origins.set(cell, [maps.fromCells, left]);
    }
    // A map visits what is added to it on the way, so this spreads inwards layer by layer.
    for (const [cell, origin] of origins) {
      origin[0].row(cell).add(origin[1], 1);
      for (const next of around(cell)) if (taken[next] >= 0 && !origins.has(next)) origins.set(next, origin);
    }
    return maps;
  }
}
