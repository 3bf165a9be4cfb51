import shader from "../../shaders/view/stir.wgsl?raw";
import { defineKernel, type Field, type Operation } from "../../src/backend/kernel.js";
import type { Line } from "../../src/grid/axis.js";
import type { Engine } from "../../src/simulation/simulation.js";

/** values[i, j] += a[i] b[j] + c[i] d[j], where `factors` holds a, b, c and d in a row. */
export const stirKernel = defineKernel({
  name: "stir",
  fields: { factors: "in", values: "inout" },
  scalars: { nx: "i32", ny: "i32" },
  shader,
  threads: ({ nx, ny }) => [nx, ny],
  cpu({ factors, values }, { nx, ny }) {
    const second = nx + ny;
    for (let j = 0; j < ny; j++) {
      const [b, d] = [factors[nx + j], factors[second + nx + j]];
      for (let i = 0; i < nx; i++) values[j * nx + i] += factors[i] * b + factors[second + i] * d;
    }
  },
});

/** A push of velocity (u, v) at the point (x, y). */
export interface Push {
  readonly x: number;
  readonly y: number;
  readonly u: number;
  readonly v: number;
}

/** Along a line: s^power exp(−s²/radius²) at a distance s from `centre`, faded out at walls; or its derivative. */
function profile(line: Line, centre: number, radius: number, power: 0 | 1, derivative: boolean): number[] {
  const { periodic, length, extent } = line.axis;
  const bell = (s: number): number => Math.exp(-((s / radius) ** 2));
  const f = (at: number): number => {
    const s = at - centre - (periodic ? length * Math.round((at - centre) / length) : 0);
    return s ** power * bell(s) * (periodic ? 1 : (1 - bell(at - extent[0])) * (1 - bell(at - extent[1])));
  };
  return Array.from(line.points, (at, k) => {
    const width = line.weights[k];
    if (!derivative) return f(at);
    return width > 0 ? (f(at + width / 2) - f(at - width / 2)) / width : 0;
  });
}

/**
 * Adds to a flow the curl of ψ = (u y − v x) exp(−r²/radius²), a pair of vortices that moves at (u, v) in its middle.
 * On a staggered grid the differences are those of the divergence, which therefore stays what it was.
 */
export class Stirrer {
  readonly radius: number;
  private readonly components: { factors: Field; operation: Operation }[];

  static takes({ equation }: Engine): boolean {
    return equation.nesting !== undefined && equation.state[1]?.name === "v";
  }

  /** Its fields are freed with the simulation's. */
  constructor(private readonly engine: Engine) {
    const { space, grid } = engine.context;
    this.radius = Math.max(Math.min(grid.x.length, grid.y.length) / 16, 2 * Math.max(grid.x.spacing, grid.y.spacing));
    this.components = engine.equation.state.slice(0, 2).map(({ field: values }) => {
      const [nx, ny] = values.shape;
      const factors = space.field([2 * (nx + ny), 1]);
      return { factors, operation: space.bind(stirKernel, { factors, values }, { nx, ny }) };
    });
  }

  push({ x, y, u, v }: Push): Promise<void> {
    const { engine, radius } = this;
    return engine.inTurn(async () => {
      for (const [k, { factors, operation }] of this.components.entries()) {
        const { layout } = engine.equation.state[k];
        // u = ∂ψ/∂y and v = −∂ψ/∂x.
        const term = (size: number, alongX: 0 | 1, alongY: 0 | 1): number[] => [
          ...profile(layout.x, x, radius, alongX, k === 1).map((value) => (k === 0 ? size : -size) * value),
          ...profile(layout.y, y, radius, alongY, k === 0),
        ];
        engine.backend.write(factors, [...term(u, 0, 1), ...term(-v, 1, 0)]);
        operation.run();
      }
      engine.equation.nesting?.impose(engine.time);
      engine.driver.disturb();
    });
  }
}
