// The values and fluxes that a scalar is given on its sides and bodies, at the points where they act.
import type { Field } from "../../backend/kernel.js";
import type { Workspace } from "../../backend/workspace.js";
import { atPoints } from "../../case/expression/program.js";
import { dependsOn } from "../../case/expression/tree.js";
import { requireFinite } from "../../stepping/tabulate.js";
import type { Point } from "../bodies/shape.js";
import type { Condition } from "./scalar.js";

interface Group {
  readonly indices: number[];
  readonly points: Point[];
}

/** Collects the points. Index 0 holds the 0 of wherever nothing is given. */
export class GivenPoints {
  count = 1;
  readonly groups = new Map<Condition, Group>();

  add(condition: Condition | undefined, point: Point): number {
    if (!condition) return 0;
    const group = this.groups.get(condition) ?? { indices: [], points: [] };
    this.groups.set(condition, group);
    group.indices.push(this.count);
    group.points.push(point);
    return this.count++;
  }
}

export class GivenValues {
  readonly values: Field;
  /** Their change over a stage. Undefined if they stay as they are. */
  readonly changes: Field | undefined;
  private readonly samplers: (Group & Condition & { varies: boolean; at(time: number): Float64Array })[];
  private readonly now: Float64Array;
  private readonly later: Float64Array;
  private time = 0;

  constructor(
    private readonly space: Workspace,
    { count, groups }: GivenPoints,
  ) {
    this.samplers = [...groups].map(([condition, group]) => {
      const [x, y] = [0, 1].map((axis) => Float64Array.from(group.points, (point) => point[axis]));
      const { expression } = condition;
      return { ...group, ...condition, varies: dependsOn(expression, "t"), at: atPoints(expression, x, y) };
    });
    this.now = new Float64Array(count);
    this.sample(this.now, 0, true);
    this.later = this.now.slice();
    this.values = space.table(this.now);
    this.changes = this.samplers.some(({ varies }) => varies) ? space.field([count, 1]) : undefined;
  }

  set(time: number): void {
    if (!this.changes || time === this.time) return;
    this.time = Number.NaN;
    this.sample(this.now, time);
    this.space.backend.write(this.values, this.now);
    this.time = time;
  }

  /** changes = those at `time`, less the values. */
  setChanges(time: number): void {
    if (!this.changes) return;
    const { now, later } = this;
    later.set(now);
    this.sample(later, time);
    for (let k = 0; k < later.length; k++) later[k] -= now[k];
    this.space.backend.write(this.changes, later);
  }

  /** The largest distance of a given value from `level`, and the largest given flux. */
  sizes(time: number, level: number): Record<Condition["type"], number> {
    const sizes = { value: 0, flux: 0 };
    for (const { type, at } of this.samplers) {
      for (const value of at(time)) {
        if (Number.isFinite(value))
          sizes[type] = Math.max(sizes[type], Math.abs(type === "value" ? value - level : value));
      }
    }
    return sizes;
  }

  private sample(table: Float64Array, time: number, isFirst = false): void {
    for (const { key, indices, points, varies, at } of this.samplers) {
      if (!varies && !isFirst) continue;
      const values = at(time);
      for (let k = 0; k < indices.length; k++) {
        table[indices[k]] = requireFinite(key, values[k], points[k][0], points[k][1], varies ? time : undefined);
      }
    }
  }
}
