import type { Field } from "../../backend/kernel.js";
import { runAll, type Workspace } from "../../backend/workspace.js";
import { dependsOn, isZero } from "../../case/expression/tree.js";
import type { Bounded } from "../sides/boundary.js";
import { edgesKernel, FREE, MIRROR } from "../sides/kernel.js";
import { anchorKernel, FRINGE, holdKernel, pushKernel } from "./kernels.js";
import type { Surface } from "./surface.js";

/** The time over which the rate of change of a velocity is taken, relative to the time itself or to 1. */
const INSTANT = 1e-7;

/** It looks back, to times that the run has reached. */
export function rateOf(value: (time: number) => number, time: number): number {
  const instant = INSTANT * Math.max(1, time);
  const from = Math.max(0, time - instant);
  return (value(from + instant) - value(from)) / instant;
}

function fringeTable({ fringe }: Surface): Float64Array {
  const table = new Float64Array(FRINGE.RECORD * Math.max(1, fringe.length));
  for (const [m, { links, inertia }] of fringe.entries()) {
    const record = FRINGE.RECORD * m;
    table[record + FRINGE.MOBILITY] = 1 / inertia;
    for (const { coefficient, share, isBacked, along, side } of links) {
      table[record + FRINGE.STIFFNESS] += coefficient * (1 / share - 1);
      if (!isBacked) table[record + FRINGE.WEST + 2 * along + Number(side > 0)] = coefficient;
    }
  }
  return table;
}

/** The bodies' rules for one component on one grid, on the device. `holdKernel` has the formulas. */
export class Hold {
  /** After the empty box's stage that ends at `time`. If explicit, that has left new values in `delta`. */
  readonly stage: (time: number, span: number, isExplicit: boolean) => void;
  /** After the empty box's rate of change. */
  readonly rate: (time: number) => void;
  /** On a coarse grid: held points are to keep what restriction gave them, as its sides do, and only add changes. */
  readonly anchor: () => void;
  /** On the finest grid: the sweep k of an iteration that, with a projection after each, gives held points their velocity. */
  readonly push: (time: number, k: number) => void;
  private readonly varies: boolean;
  private readonly values: Float64Array;

  constructor(
    private readonly space: Workspace,
    private readonly surface: Surface,
    { values: w, delta, boundary }: Bounded,
    viscosity: number,
    isCoarse: boolean,
  ) {
    const [nx, ny] = w.shape;
    const listed = surface.held.concat(
      surface.idle,
      surface.fringe.map(({ point }) => point),
    );
    const [held, count] = [surface.held.length, listed.length];
    const places = new Float64Array(2 * count);
    for (let m = 0; m < count; m++) {
      places[2 * m] = listed[m] % nx;
      places[2 * m + 1] = Math.floor(listed[m] / nx);
    }
    const [points, fringe] = [places, fringeTable(surface)].map((table) => space.table(table));
    this.varies = surface.expressions.some((expression) => dependsOn(expression, "t"));
    this.values = new Float64Array(count);
    const given = surface.expressions.every(isZero) ? undefined : space.field([count, 1]);
    const speeding = this.varies ? space.field([count, 1]) : undefined;
    const anchors = isCoarse && held > 0 ? space.field([held, 1]) : undefined;
    if (given) this.writeGiven(given, 0);

    const sizes = { nx, ny, held, solid: held + surface.idle.length, count };
    const scalars = { ...sizes, weight: viscosity, inside: 0 };
    const stage = space.bind(holdKernel, { points, fringe, given, anchors, w, delta }, { ...scalars, RATE: false });
    const rate = space.bind(holdKernel, { points, fringe, given, speeding, w, delta }, { ...scalars, RATE: true });
    const anchor = anchors && space.bind(anchorKernel, { points, given, w, anchors }, { nx, held });

    // A side's points that copy their neighbours must do so again if those have changed.
    const [left, right, bottom, top] = [1, nx - 2, 1, ny - 2].map((next, side) =>
      boundary.edges[side].mode === MIRROR &&
      (boundary.order === 4 || listed.some((_, m) => places[2 * m + (side >> 1)] === next))
        ? MIRROR
        : FREE,
    );
    const modes = { nx, ny, left, right, bottom, top };
    const mirrors = [left, right, bottom, top].includes(MIRROR)
      ? [space.bind(edgesKernel, { table: space.table(boundary.newTable()), values: delta }, modes)]
      : [];

    const pushes = !isCoarse && held > 0 ? space.field([held, 1]) : undefined;
    const push = pushes && space.bind(pushKernel, { points, given, w, pushes }, { nx, held, gain: 1, momentum: 0 });
    this.push = (time, k) => {
      if (!push) return;
      if (given && this.varies && k === 0) this.writeGiven(given, time);
      // Chebyshev's polynomials of the fourth kind, which need no bound on the slowest mode.
      push.scalars.gain = (8 * k + 4) / (2 * k + 3);
      push.scalars.momentum = Math.max(0, (2 * k - 1) / (2 * k + 3));
      push.run();
    };

    this.stage = (time, span, isExplicit) => {
      if (given && this.varies) this.writeGiven(given, time);
      stage.scalars.weight = viscosity * span;
      stage.scalars.inside = Number(isExplicit);
      stage.run();
      if (isExplicit) runAll(mirrors);
    };
    this.rate = (time) => {
      if (given && speeding) {
        this.writeGiven(given, time);
        this.writeSpeeding(speeding, time);
      }
      rate.run();
    };
    this.anchor = () => anchor?.run();
  }

  /** A held point's velocity; and for the fringe Σ c (the surface's velocity / θ − that of a held neighbour). */
  private writeGiven(field: Field, time: number): void {
    const { surface, values } = this;
    const { held, idle, fringe } = surface;
    for (let m = 0; m < held.length; m++) values[m] = surface.heldVelocity(held[m], time);
    for (let m = 0; m < fringe.length; m++) {
      let sum = 0;
      for (const { coefficient, share, part, at, neighbour, isBacked } of fringe[m].links) {
        sum +=
          coefficient *
          (surface.velocity(part, at, time) / share - (isBacked ? surface.heldVelocity(neighbour, time) : 0));
      }
      values[held.length + idle.length + m] = sum;
    }
    this.space.backend.write(field, values);
  }

  private writeSpeeding(field: Field, time: number): void {
    const { surface, values } = this;
    const { held, idle, fringe } = surface;
    for (let m = 0; m < held.length; m++) values[m] = rateOf((t) => surface.heldVelocity(held[m], t), time);
    for (let m = 0; m < fringe.length; m++) {
      const [{ part, at }] = fringe[m].links;
      values[held.length + idle.length + m] = rateOf((t) => surface.velocity(part, at, t), time);
    }
    this.space.backend.write(field, values);
  }
}
