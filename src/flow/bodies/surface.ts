// The points of one component of the velocity that bodies act on.
import { type Expression, evaluate } from "../../case/expression/tree.js";
import { secondDifference } from "../../grid/axis.js";
import { requireFinite } from "../../stepping/tabulate.js";
import type { Body } from "./body.js";
import type { Faces } from "./faces.js";
import type { Link } from "./geometry.js";
import { DIRECTIONS, type Direction, type Point } from "./shape.js";

/** A surface is taken to be no nearer to a point than this share of a link. */
const LEAST_SHARE = 1e-3;
/** A point with a link under this share is stiff. On a coarse grid, whose errors τ makes up for, none is. */
const STIFF_SHARE = 0.2;

export interface Wetted extends Link {
  /** c: the empty box's Laplacian has the term c (w[neighbour] − w[point]). */
  readonly coefficient: number;
  /** Whether the neighbour has the velocity of a body. If not, what it has is taken out of the Laplacian. */
  readonly isBacked: boolean;
}

/** A point in the fluid whose Laplacian reaches a surface. */
export interface Fringe {
  readonly point: number;
  /** The nearest first. */
  readonly links: readonly Wetted[];
  /** By this its rate of change is divided, where a cycle or a force is worked out: over 1 if it is stiff. */
  readonly inertia: number;
}

export class Surface {
  /** The points that take a body's velocity. */
  readonly held: number[] = [];
  /** Points within a body whose velocity has sources. Only the projection moves them, and so carries those away. */
  readonly idle: number[] = [];
  readonly fringe: Fringe[];

  constructor(
    readonly faces: Faces,
    readonly axis: Direction,
    sealed: Uint8Array,
    withSources: ReadonlySet<Body>,
    isCoarse: boolean,
  ) {
    const holders = faces.holders[axis];
    const { x, y, shape } = faces.layouts[axis];
    const isFree = (point: number): boolean => holders[point] < 0 && faces.isStepped(axis, ...faces.place(axis, point));
    const links = new Map<number, Link[]>();
    const add = (link: Link): void => {
      const others = links.get(link.point) ?? [];
      const isNew = !others.some(({ along, side }) => along === link.along && side === link.side);
      if (isNew && isFree(link.point)) links.set(link.point, [...others, link]);
    };
    for (const link of faces.cuts[axis].links) add(link);

    const isHeld = new Uint8Array(holders.length);
    for (let point = 0; point < holders.length; point++) {
      const part = holders[point];
      if (part < 0) continue;
      const [a, row] = faces.place(axis, point);
      if (!faces.isStepped(axis, a, row)) continue;
      const isWithin = sealed[faces.cell(axis, a - 1, row)] !== 0 && sealed[faces.cell(axis, a, row)] !== 0;
      isHeld[point] = Number(!(isWithin && withSources.has(faces.geometry.parts[part].body)));
      (isHeld[point] ? this.held : this.idle).push(point);
      // A point that is held for a plate's sake lies in the fluid, and stands for the surface itself.
      if (faces.cuts[axis].inside[point] < 0) this.linksTo(point, part).forEach(add);
    }

    const differences = [x, y].map((line) => secondDifference(line));
    this.fringe = [...links].map(([point, own]) => {
      const at = [point % shape[0], Math.floor(point / shape[0])];
      const wetted = own.map((link) => ({
        ...link,
        share: Math.max(link.share, isCoarse ? STIFF_SHARE : LEAST_SHARE),
        coefficient: differences[link.along][link.side > 0 ? "upper" : "lower"][at[link.along]],
        isBacked: isHeld[link.neighbour] === 1,
      }));
      wetted.sort((a, b) => a.share - b.share);
      return { point, links: wetted, inertia: Math.max(1, STIFF_SHARE / wetted[0].share) };
    });
  }

  /** This component of the velocity of a part, at a point of the box. */
  velocity(part: number, at: Point, time: number): number {
    const { geometry } = this.faces;
    const { key, expression } = geometry.parts[part].body.velocity[this.axis];
    const [x, y] = geometry.unshift(part, at);
    return requireFinite(key, evaluate(expression, x, y, time), x, y, time || undefined);
  }

  /** The same at a point that is held. */
  heldVelocity(point: number, time: number): number {
    return this.velocity(this.faces.holders[this.axis][point], this.faces.position(this.axis, point), time);
  }

  /** Each held face with each cell of fluid that it bounds. `side` is 1 if the cell lies below it, else −1. */
  wetted(sealed: Uint8Array): { point: number; cell: number; side: number }[] {
    const { faces, axis } = this;
    const found = [];
    for (const point of this.held) {
      const [a, row] = faces.place(axis, point);
      for (let below = 0; below < 2; below++) {
        const cell = faces.cell(axis, a - below, row);
        if (sealed[cell] === 0) found.push({ point, cell, side: below ? 1 : -1 });
      }
    }
    return found;
  }

  expressionOf(part: number): Expression {
    return this.faces.geometry.parts[part].body.velocity[this.axis].expression;
  }

  get expressions(): Expression[] {
    return this.faces.geometry.bodies.map(({ velocity }) => velocity[this.axis].expression);
  }

  private linksTo(neighbour: number, part: number): Link[] {
    const { x, y, shape } = this.faces.layouts[this.axis];
    const at = this.faces.position(this.axis, neighbour);
    return DIRECTIONS.flatMap((along) =>
      [-1, 1].flatMap((side) => {
        const index = [neighbour % shape[0], Math.floor(neighbour / shape[0])];
        index[along] -= side;
        if ([x, y][along].axis.periodic) index[along] = (index[along] + shape[along]) % shape[along];
        if (index[along] < 0 || index[along] >= shape[along]) return [];
        return [{ point: index[1] * shape[0] + index[0], neighbour, along, side, share: 1, part, at }];
      }),
    );
  }
}
