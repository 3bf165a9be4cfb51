// The regions into which bodies part a grid: cells that free faces join, and cells that are sealed.
import { evaluate, isZero } from "../../case/expression/tree.js";
import { InputError } from "../../errors.js";
import { SIDES } from "../../grid/grid.js";
import type { Body } from "./body.js";
import { AROUND, type Faces } from "./faces.js";
import { DIRECTIONS, type Direction } from "./shape.js";

/** A closed region of fluid with no more cells than this is a pocket, and is filled. */
const POCKET = 4;
/** Shares of the flux through the sides that a closed region may fail to pass on: fluid that bodies part off, or any. */
const [PARTED_SHARE, SIDES_SHARE] = [0.02, 0.25];
/** The same, of the flux through the faces of moving bodies. */
const SURFACE_SHARE = 0.2;
/** A velocity has sources if so much of what crosses a cell's faces stays in it. */
const SOURCE_SHARE = 1e-4;
/** A speed this small is the rounding of an expression that means 0. */
const ROUNDING = 1e-12;

/** A face on the border of a region. `inward` is its length, and negative if the region lies below it. */
interface Border {
  readonly axis: Direction;
  readonly a: number;
  readonly row: number;
  readonly inward: number;
}

interface Region {
  readonly isFluid: boolean;
  isOpen: boolean;
  cells: number;
  readonly border: Border[];
}

export const isAtRest = ({ velocity }: Body): boolean => velocity.every(({ expression }) => isZero(expression));

export class Regions {
  /** For each cell, 1 if it is sealed. */
  readonly sealed: Uint8Array;
  private regions: Region[];

  /** It fills the pockets in `faces`. */
  constructor(private readonly faces: Faces) {
    this.sealed = new Uint8Array(faces.cells[0] * faces.cells[1]);
    this.regions = this.find();
    const pockets = this.regions.filter(({ isFluid, isOpen, cells }) => isFluid && !isOpen && cells <= POCKET);
    for (const { border } of pockets) {
      const [part] = this.partsAt(border);
      for (const { axis, a, row, inward } of part === undefined ? [] : border) {
        const inner = inward > 0 ? a + 1 : a - 1;
        faces.hold(axis, (inner + faces.cells[axis]) % faces.cells[axis], row, part);
      }
    }
    if (pockets.length > 0) this.regions = this.find();
  }

  /**
   * Refuses bodies that leave no fluid, or a region that takes in far more than it gives off at one of the times. Tells
   * whether every region balances: what one does not pass on must leak through the bodies.
   */
  check(times: readonly number[]): boolean {
    let balances = true;
    const { faces, regions } = this;
    const fluids = regions.filter(({ isFluid }) => isFluid).length;
    if (fluids === 0) {
      const key = this.keyOf(faces.holders.flatMap((parts) => parts.find((part) => part >= 0) ?? []));
      throw new InputError(`${key}: it fills the box, and leaves no fluid. A shape is negative inside the body.`);
    }
    const isSides = ({ axis, a }: Border): boolean => !faces.isStepped(axis, a);
    for (const time of times) {
      const flows = regions.map(({ border }) => {
        const flow = { net: 0, sides: 0, surface: 0 };
        for (const face of border) {
          const flux = face.inward * this.velocityAt(face.axis, face.a, face.row, time);
          flow.net += flux;
          flow[isSides(face) ? "sides" : "surface"] += Math.abs(flux);
        }
        return flow;
      });
      const total = flows.reduce((sum, { sides }) => sum + sides, 0);
      for (const [k, { net, sides, surface }] of flows.entries()) {
        const { isFluid, isOpen, border } = regions[k];
        const allowed = (isFluid && fluids > 1 ? PARTED_SHARE : SIDES_SHARE) * Number(sides > 0) * total;
        // The sides themselves even out the flux of a single region of fluid.
        const isEvened = isOpen || (isFluid && fluids === 1 && surface === 0);
        balances &&= isEvened || Math.abs(net) <= SOURCE_SHARE * (sides + surface);
        // What is not a number is refused by its key, when it is tabulated.
        if (isOpen || !(Math.abs(net) > allowed + SURFACE_SHARE * surface + ROUNDING * faces.grid.x.length)) continue;
        const flux = `a flux of ${Number(Math.abs(net).toPrecision(3))}`;
        const parts = this.partsAt(border);
        if (sides > surface) {
          const cure = "Leave a gap that is two cells wide or more, or give it a side that is open";
          throw new InputError(`${this.keyOf(parts)}: it shuts an inflow in, so ${flux} has no way through. ${cure}.`);
        }
        const key = this.keyOf(parts.filter((part) => !isAtRest(faces.geometry.parts[part].body)));
        const cure = "A surface may slide or spin: give it a u and a v along itself";
        throw new InputError(`${key}: its velocity drives ${flux} through its surface, in all. ${cure}.`);
      }
    }
    return balances;
  }

  /** The moving bodies whose velocity has sources within them, or no value, at one of the times. */
  withSources(times: readonly number[]): Set<Body> {
    const { faces, sealed } = this;
    const { geometry, holders, cells } = faces;
    const found = new Set<Body>();
    const moves = geometry.parts.map(({ body }) => !isAtRest(body));
    for (let cell = moves.includes(true) ? sealed.indexOf(1) : -1; cell >= 0; cell = sealed.indexOf(1, cell + 1)) {
      const at = [cell % cells[0], Math.floor(cell / cells[0])];
      const parts = AROUND.map(([axis, end]) => holders[axis][faces.point(axis, at[axis] + end, at[1 - axis])]);
      const bodies = parts.filter((part) => moves[part]).map((part) => geometry.parts[part].body);
      if (bodies.every((body) => found.has(body))) continue;
      const isBalanced = times.every((time) => {
        let [net, gross] = [0, 0];
        for (const [axis, end] of AROUND) {
          const flux = this.velocityAt(axis, at[axis] + end, at[1 - axis], time) / geometry.axes[axis].widths[at[axis]];
          net += end ? flux : -flux;
          gross += Math.abs(flux);
        }
        return gross < Infinity && Math.abs(net) <= SOURCE_SHARE * gross;
      });
      if (!isBalanced) for (const body of bodies) found.add(body);
    }
    return found;
  }

  /** At a face that is not free. */
  private velocityAt(axis: Direction, a: number, row: number, time: number): number {
    const { faces } = this;
    const point = faces.point(axis, a, row);
    const at = faces.position(axis, point);
    if (faces.isStepped(axis, a)) {
      const part = faces.holders[axis][point];
      const { expression } = faces.geometry.parts[part].body.velocity[axis];
      return evaluate(expression, ...faces.geometry.unshift(part, at), time);
    }
    const { type, values } = faces.sides[SIDES[2 * axis + Number(a > 0)]];
    return type === "velocity" ? evaluate(values[axis === 0 ? "u" : "v"].expression, ...at, time) : 0;
  }

  private partsAt(border: readonly Border[]): number[] {
    const parts = border.map(({ axis, a, row }) => this.faces.holders[axis][this.faces.point(axis, a, row)]);
    return [...new Set(parts)].filter((part) => part >= 0);
  }

  private keyOf(parts: readonly number[]): string {
    const keys = [...new Set(parts.map((part) => `bodies.${this.faces.geometry.parts[part].body.name}`))];
    return keys.slice(0, 3).join(" with ") || "bodies";
  }

  /** A flood fill. */
  private find(): Region[] {
    const { faces, sealed } = this;
    const [nx, ny] = faces.cells;
    for (let j = 0; j < ny; j++) for (let i = 0; i < nx; i++) sealed[j * nx + i] = Number(faces.isSealed(i, j));
    const seen = new Uint8Array(sealed.length);
    const regions: Region[] = [];
    for (let first = 0; first >= 0; first = seen.indexOf(0, first)) {
      const region: Region = { isFluid: !sealed[first], isOpen: false, cells: 0, border: [] };
      seen[first] = 1;
      for (const stack = [first]; stack.length > 0; region.cells++) {
        const cell = stack.pop() as number;
        for (const axis of DIRECTIONS) {
          const own = axis === 0 ? cell % nx : Math.floor(cell / nx);
          const row = axis === 0 ? Math.floor(cell / nx) : cell % nx;
          for (let a = own; a <= own + 1; a++) {
            const next = faces.cell(axis, a > own ? a : a - 1, row);
            const isPassage = region.isFluid
              ? faces.isFree(axis, a, row)
              : faces.isStepped(axis, a) && sealed[next] !== 0;
            if (!isPassage) {
              const length = faces.geometry.axes[1 - axis].widths[row];
              region.border.push({ axis, a, row, inward: a > own ? -length : length });
            } else if (next < 0) region.isOpen = true;
            else if (!seen[next]) {
              seen[next] = 1;
              stack.push(next);
            }
          }
        }
      }
      regions.push(region);
    }
    return regions;
  }
}
