import type { Field } from "../../backend/kernel.js";
import { atPoints } from "../../case/expression/program.js";
import { dependsOn, ZERO } from "../../case/expression/tree.js";
import { type Layout, normalOf, SIDES } from "../../grid/grid.js";
import { requireFinite } from "../../stepping/tabulate.js";
import { asHeld } from "../means.js";
import type { Component, Given, Sides } from "./conditions.js";
import { FREE, GIVEN, MIRROR, PUSHED, sideOffset } from "./kernel.js";

const AT_REST: Given = { key: "boundary", expression: ZERO };

/** One side of one component: its mode, and its stretch of the component's table of boundary values. */
export interface Edge {
  readonly mode: number;
  readonly offset: number;
  readonly points: Float64Array;
}

/** The boundary of one velocity component, on the host. */
export class Boundary {
  /** In the order of SIDES. */
  readonly edges: readonly Edge[];
  readonly moves: boolean;
  private readonly given: readonly Given[];
  private readonly samplers: readonly { x: Float64Array; y: Float64Array; at(time: number): Float64Array }[];

  constructor(
    name: Component,
    readonly layout: Layout,
    sides: Sides,
    readonly order: 2 | 4 = 2,
  ) {
    const [nx, ny] = layout.shape;
    this.edges = SIDES.map((side, k) => {
      // A variable whose line ends on a node is stepped there. One that ends on a wall's centre follows the next.
      const isStepped = layout[normalOf(side)].placement === "nodes";
      const modes = {
        periodic: FREE,
        velocity: GIVEN,
        slip: isStepped ? GIVEN : MIRROR,
        outflow: isStepped ? FREE : MIRROR,
        pressure: isStepped ? PUSHED : MIRROR,
      };
      return { mode: modes[sides[side].type], offset: sideOffset(k, nx, ny), points: layout[k < 2 ? "y" : "x"].points };
    });
    this.given = SIDES.map((side) => {
      const { type, values, pressure } = sides[side];
      return type === "velocity" ? values[name] : (pressure ?? AT_REST);
    });
    this.samplers = this.edges.map(({ points }, side) => {
      const level = points.map(() => layout[side < 2 ? "x" : "y"].axis.extent[side % 2]);
      const [x, y] = side < 2 ? [level, points] : [points, level];
      return { x, y, at: atPoints(asHeld(this.given[side].expression, layout, order), x, y) };
    });
    this.moves = this.given.some(({ expression }, k) => this.edges[k].mode === GIVEN && dependsOn(expression, "t"));
  }

  has(mode: number): boolean {
    return this.edges.some((edge) => edge.mode === mode);
  }

  newTable(): Float64Array {
    return new Float64Array(2 * (this.layout.shape[0] + this.layout.shape[1]));
  }

  /** Fills `table` with the given values at a time. */
  sample(table: Float64Array, time: number): void {
    for (let side = 0; side < 4; side++) if (this.edges[side].mode === GIVEN) this.sampleSide(table, side, time);
  }

  /** On sides at a given pressure, fills `table` with what that adds to the half cells there in a time `span`. */
  push(table: Float64Array, time: number, span: number): void {
    for (let side = 0; side < 4; side++) {
      const { mode, offset } = this.edges[side];
      if (mode !== PUSHED) continue;
      const [across, along] = side < 2 ? [this.layout.x, this.layout.y] : [this.layout.y, this.layout.x];
      const scale = side % 2 === 0 ? span / across.weights[0] : -span / across.weights[across.weights.length - 1];
      this.sampleSide(table, side, time);
      for (let k = 0; k < along.weights.length; k++) table[offset + k] *= along.weights[k] > 0 ? scale : 0;
    }
  }

  private sampleSide(table: Float64Array, side: number, time: number): void {
    const { offset } = this.edges[side];
    const { key, expression } = this.given[side];
    const { x, y, at } = this.samplers[side];
    const values = at(time);
    const when = dependsOn(expression, "t") ? time : undefined;
    for (let k = 0; k < values.length; k++) table[offset + k] = requireFinite(key, values[k], x[k], y[k], when);
  }

  /** Makes the two entries for each corner agree, and agree with a mirrored side that ends there. */
  joinCorners(table: Float64Array): void {
    for (let corner = 0; corner < 4; corner++) {
      const [isRight, isTop] = [corner & 1, corner >> 1];
      const upright = this.edges[isRight];
      const level = this.edges[2 + isTop];
      const onUpright = upright.offset + isTop * (upright.points.length - 1);
      const onLevel = level.offset + isRight * (level.points.length - 1);
      if (level.mode === MIRROR) table[onUpright] = table[onUpright + 1 - 2 * isTop];
      if (upright.mode === MIRROR) table[onLevel] = table[onLevel + 1 - 2 * isRight];
      if (upright.mode === GIVEN) table[onLevel] = table[onUpright];
    }
  }
}

/** A component's boundary with the fields that it is written to. */
export interface Bounded {
  readonly boundary: Boundary;
  readonly values: Field;
  readonly delta: Field;
}
