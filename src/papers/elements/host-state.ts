import type { CpuBackend } from "../../backend/cpu.js";
import { Axis } from "../../grid/axis.js";
import { type Layout, layoutOf, SINGLE_ROW } from "../../grid/grid.js";
import type { Context, Variable } from "../../stepping/equation.js";
import type { Mesh, Pair } from "./mesh.js";
import { nodesOf } from "./nested.js";

/** The fields of an equation that computes on the host, as arrays. Those in `state` are saved and taken back with it. */
export class HostState {
  readonly state: Variable[] = [];

  constructor(
    private readonly context: Context,
    readonly backend: CpuBackend,
  ) {}

  /** A field that is not part of the state. */
  variable(name: string, mesh: Mesh): Variable {
    const layout = nodesOf(this.context.grid, mesh);
    return { name, layout, field: this.context.space.field(layout.shape) };
  }

  scalar(name: string, mesh: Mesh): Float64Array {
    return this.keep(name, nodesOf(this.context.grid, mesh));
  }

  pair(name: string, mesh: Mesh): Pair {
    return [this.scalar(`${name}U`, mesh), this.scalar(`${name}V`, mesh)];
  }

  /** Named numbers, all 0 at first. */
  numbers<const Key extends string>(name: string, keys: readonly Key[]): Record<Key, number> {
    const x = new Axis({ cells: keys.length, extent: [0, 1], periodic: false, stretch: 0 });
    const values = this.keep(name, layoutOf({ dimensions: 1, x, y: SINGLE_ROW }, "cells", "cells"));
    const numbers = {} as Record<Key, number>;
    for (const [k, key] of keys.entries()) {
      const set = (value: number): void => {
        values[k] = value;
      };
      Object.defineProperty(numbers, key, { get: () => values[k], set });
    }
    return numbers;
  }

  private keep(name: string, layout: Layout): Float64Array {
    const field = this.context.space.field(layout.shape);
    this.state.push({ name, layout, field, auxiliary: name !== "u" && name !== "v" });
    return this.backend.array(field);
  }
}
