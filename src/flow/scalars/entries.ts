// The list of a scalar's irregular fluxes (kernels/listed.ts): at the sides, beside bodies, and through their surfaces.
import { type Grid, type Layout, SIDES } from "../../grid/grid.js";
import type { Link } from "../bodies/geometry.js";
import { DIRECTIONS, type Direction, pointOn } from "../bodies/shape.js";
import { asHeld } from "../means.js";
import { GivenPoints } from "./given.js";
import { Cells, cellScalarsOf } from "./kernels/cells.js";
import { type Listed, SURFACE, type Term } from "./kernels/listed.js";
import type { Scalar } from "./scalar.js";
import type { Solids } from "./solids.js";
import type { Crossing, FaceWeights, Row } from "./weights.js";

/** Order 4 gives way to a narrow stencil within this many cells of a body. */
const REACH = 3;
/** A surface that is nearer to a centre than this share of a link takes its slope from the next cell. */
const NEAR = 0.5;

export interface Entry extends Listed {
  /** The side or body through which `length` times its flux enters the fluid. */
  readonly through?: { readonly name: string; readonly length: number };
  /** The cells that gain by its flux, each with the rate of change that a flux of 1 gives it. */
  readonly gains: readonly (readonly [cell: number, rate: number])[];
  /** The whole of what it conducts, also where it only adds to the regular flux. */
  readonly conduction: readonly Term[];
}

const NOTHING: Row = { first: 0, weights: [], given: 0 };
const only = (cell: number): Row => ({ first: cell, weights: [1], given: 0 });

export class Entries {
  readonly list: Entry[] = [];
  readonly points = new GivenPoints();
  /** For each link to a surface with a condition, its place among the given values. */
  readonly givenAt = new Map<Link, number>();
  private readonly cells: Cells;
  /** For each cell, 1 if it lies so near a body that its faces are listed. */
  private readonly near: Uint8Array | undefined;

  constructor(
    private readonly scalar: Scalar,
    grid: Grid,
    private readonly layout: Layout,
    private readonly weights: readonly FaceWeights[],
    private readonly solids: Solids | undefined,
  ) {
    this.cells = new Cells(cellScalarsOf(grid));
    this.near = solids && weights[0].order === 4 ? this.markNear(solids) : undefined;
    for (const axis of DIRECTIONS) this.addSides(axis);
    if (!solids) return;
    for (const axis of DIRECTIONS) {
      this.cells.eachFace(axis, (a, row) => {
        if (!this.isAtSide(axis, a)) this.addBesideBody(solids, axis, a, row);
      });
    }
    for (const link of solids.links) this.addSurface(solids, link);
  }

  /** Whether a face's stencil reaches a side. */
  private isAtSide(axis: Direction, a: number): boolean {
    const weights = this.weights[axis];
    return !weights.axis.periodic && (a <= weights.depthAt(0) || weights.axis.cells - a <= weights.depthAt(1));
  }

  private addSides(axis: Direction): void {
    const { cells, solids } = this;
    const weights = this.weights[axis];
    const { cells: count, extent } = weights.axis;
    const { points, weights: lengths } = this.layout[axis === 0 ? "y" : "x"];
    for (const end of weights.axis.periodic ? [] : [0, 1]) {
      const name = SIDES[2 * axis + end];
      const keys = this.scalar.boundary.get(name);
      const condition = keys && { ...keys, expression: asHeld(keys.expression, this.layout, weights.order) };
      for (const [row, level] of points.entries()) {
        const given = this.points.add(condition, pointOn(axis, level, extent[end]));
        for (let depth = 0; depth <= weights.depthAt(end) && 2 * depth + end <= count; depth++) {
          const a = end === 0 ? depth : count - depth;
          if (depth > 0 && solids && this.addBesideBody(solids, axis, a, row, given)) continue;
          const cell = cells.cell(axis, a, row);
          const isOpen = depth === 0 && !(solids && solids.taken[cell] >= 0);
          const through = isOpen ? { name, length: (end === 0 ? 1 : -1) * lengths[row] } : undefined;
          const isNarrow = depth === 0 && this.near?.[cell] === 1;
          const crossing = isNarrow ? weights.crossing(a, 2) : weights.crossings[a];
          const adds = weights.order === 4 && !isNarrow;
          if (depth === 0 || condition || !adds) this.addFace(axis, a, row, crossing, { given, adds, through });
        }
      }
    }
  }

  /** Lists a face between two cells if a body affects it, and tells whether one does. */
  private addBesideBody(solids: Solids, axis: Direction, a: number, row: number, given = 0): boolean {
    const { cells, near, scalar } = this;
    const weights = this.weights[axis];
    const [low, high] = [cells.cell(axis, a - 1, row), cells.cell(axis, a, row)];
    const [lowPart, highPart] = [solids.taken[low], solids.taken[high]];
    if (lowPart >= 0 && highPart >= 0) return true;
    const upwind = { forward: only(a - 1), backward: only(a), conducted: NOTHING };
    if (lowPart >= 0 || highPart >= 0) {
      // The flow brings a body's value out of it, and from any other body brings back what it takes in.
      const part = Math.max(lowPart, highPart);
      const own = only(lowPart < 0 ? a - 1 : a);
      const crossing = solids.conditionOf(part)?.type === "value" ? upwind : { ...upwind, forward: own, backward: own };
      const length = (lowPart < 0 ? -1 : 1) * this.weights[1 - axis].axis.widths[row];
      this.addFace(axis, a, row, crossing, { through: { name: solids.faces.geometry.parts[part].body.name, length } });
    } else if ((near || scalar.diffusivity > 0) && solids.blocks(axis, a, row)) this.addFace(axis, a, row, upwind);
    else if (near?.[low] || near?.[high]) {
      const [forward, backward] = [0, 1].map((from) =>
        weights.carried(a, from, solids.blocks(axis, a + 2 * from - 1, row) ? 1 : 2, 1),
      );
      this.addFace(axis, a, row, { ...weights.crossing(a, 2), forward, backward }, { given });
    } else return false;
    return true;
  }

  private addFace(
    axis: Direction,
    a: number,
    row: number,
    { forward, backward, conducted }: Crossing,
    { given = 0, adds = false, through }: { given?: number; adds?: boolean; through?: Entry["through"] } = {},
  ): void {
    const { cells } = this;
    const { axis: along } = this.weights[axis];
    const terms: Term[] = [];
    // The slope on a side takes a third cell, which the regular flux does not conduct from.
    const beyond: Term[] = [];
    for (let m = a - REACH; m < a + REACH; m++) {
      const [ahead, back, conducts] = [forward, backward, conducted].map(
        ({ first, weights }) => weights[m - first] ?? 0,
      );
      if (ahead || back || conducts) terms.push([cells.cell(axis, m, row), ahead, back, conducts]);
      if (conducts && (m < a - 2 || m >= a + 2)) beyond.push([cells.cell(axis, m, row), 0, 0, conducts]);
    }
    this.list.push({
      axis,
      point: cells.face(axis, a, row),
      adds,
      given: [given, forward.given, backward.given, conducted.given],
      cells: adds ? beyond : terms,
      through,
      gains: [a - 1, a].flatMap((m) =>
        along.width(m) ? [[cells.cell(axis, m, row), (m < a ? -1 : 1) / along.width(m)] as const] : [],
      ),
      conduction: terms.filter((term) => term[3] !== 0),
    });
  }

  /** A surface gives a cell its flux, or κ (value − c) / distance. */
  private addSurface(solids: Solids, link: Link): void {
    const { point, along, side, share, part } = link;
    const condition = solids.conditionOf(part);
    if (!condition) return;
    const given = this.points.add(condition, link.at);
    this.givenAt.set(link, given);
    const [a, row] = solids.placeOf(along, point);
    const { axis } = this.weights[along];
    const gap = (by: number): number => (axis.width(a) + axis.width(a + by)) / 2;
    const behind = solids.faces.cell(along, a - side, row);
    const usesNext = share < NEAR && behind >= 0 && !solids.blocks(along, side > 0 ? a : a + 1, row);
    const distance = usesNext ? share * gap(side) + gap(-side) : Math.max(share, NEAR) * gap(side);
    const weight = condition.type === "value" ? this.scalar.diffusivity / distance : solids.facing(link);
    const cells: Term[] = condition.type === "value" ? [[usesNext ? behind : point, 0, 0, -weight]] : [];
    this.list.push({
      axis: SURFACE,
      point: 0,
      adds: false,
      given: [given, 0, 0, weight],
      cells,
      through: { name: solids.faces.geometry.parts[part].body.name, length: this.weights[1 - along].axis.widths[row] },
      gains: [[point, 1 / axis.width(a)]],
      conduction: cells,
    });
  }

  private markNear(solids: Solids): Uint8Array {
    const near = new Uint8Array(solids.taken.length);
    for (const { point, along } of solids.links) {
      const [a, row] = solids.placeOf(along, point);
      for (let m = -REACH; m <= REACH; m++) {
        for (let n = -REACH; n <= REACH; n++) near[this.cells.cell(along, a + m, row + n)] = 1;
      }
    }
    return near;
  }
}
