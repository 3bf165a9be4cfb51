import productShader from "../../../../shaders/papers/product.wgsl?raw";
import stencilShader from "../../../../shaders/papers/stencil.wgsl?raw";
import { defineKernel, type Field, type Operation, type Scalars } from "../../../backend/kernel.js";
import type { Workspace } from "../../../backend/workspace.js";
import { reachOf, scaled, type Taps, total } from "./taps.js";

/** The direction in which an operator acts, and which axes end in walls rather than wrap around. */
export interface Direction {
  readonly along: "x" | "y";
  readonly walls: Readonly<Record<"x" | "y", boolean>>;
  /** Beyond a wall the field is its own mirror image. By default it is minus that. */
  readonly even?: boolean;
}

/** Records an operation, with its result multiplied by `scale`. */
export type Scaled = (scale: number) => void;

export function withScale(operation: Operation<{ readonly scale: "f32" }>): Scaled {
  return (scale) => {
    operation.scalars.scale = scale;
    operation.run();
  };
}

/** The point of a line of n that stands for point `at`; −1 − that point if it is reached through a wall. */
export function imageOf(at: number, n: number, walls: boolean): number {
  const period = walls ? 2 * (n - 1) : n;
  const wrapped = ((at % period) + period) % period;
  return wrapped < n ? wrapped : wrapped - period - 1;
}

const scalars = {
  nx: "i32",
  ny: "i32",
  scale: "f32",
  REACH: "const",
  ALONG_Y: "flag",
  WALLS_X: "flag",
  WALLS_Y: "flag",
  EVEN: "flag",
  ADD: "flag",
} as const;
type Plan = Scalars<typeof scalars>;

/** The points from `start` up to `end`, whose stencils lie wholly on their lines. */
function inner(
  taps: Float64Array,
  x: Float64Array,
  result: Float64Array,
  plan: Plan,
  start: number,
  end: number,
): void {
  const { scale, REACH, ADD } = plan;
  const s = plan.ALONG_Y ? plan.nx : 1;
  // The nearest three pairs of weights stay in registers.
  const own = taps[REACH];
  const west1 = REACH > 0 ? taps[REACH - 1] : 0;
  const east1 = REACH > 0 ? taps[REACH + 1] : 0;
  const west2 = REACH > 1 ? taps[REACH - 2] : 0;
  const east2 = REACH > 1 ? taps[REACH + 2] : 0;
  const west3 = REACH > 2 ? taps[REACH - 3] : 0;
  const east3 = REACH > 2 ? taps[REACH + 3] : 0;
  for (let k = start; k < end; k++) {
    const centre = x[k];
    let sum = own * centre;
    if (REACH > 0) sum += west1 * (x[k - s] - centre) + east1 * (x[k + s] - centre);
    if (REACH > 1) sum += west2 * (x[k - 2 * s] - centre) + east2 * (x[k + 2 * s] - centre);
    if (REACH > 2) sum += west3 * (x[k - 3 * s] - centre) + east3 * (x[k + 3 * s] - centre);
    for (let m = 4; m <= REACH; m++) {
      sum += taps[REACH - m] * (x[k - m * s] - centre) + taps[REACH + m] * (x[k + m * s] - centre);
    }
    result[k] = ADD ? result[k] + scale * sum : scale * sum;
  }
}

function outer(taps: Float64Array, x: Float64Array, result: Float64Array, plan: Plan, i: number, j: number): void {
  const { nx, ny, scale, REACH, ALONG_Y, EVEN, ADD } = plan;
  const k = j * nx + i;
  const place = ALONG_Y ? j : i;
  const stride = ALONG_Y ? nx : 1;
  let sum = taps[REACH] * x[k];
  for (let m = -REACH; m <= REACH; m++) {
    const image = ALONG_Y ? imageOf(j + m, ny, plan.WALLS_Y) : imageOf(i + m, nx, plan.WALLS_X);
    const value = x[k + ((image < 0 ? -1 - image : image) - place) * stride];
    sum += taps[REACH + m] * ((image < 0 && !EVEN ? -value : value) - x[k]);
  }
  result[k] = ADD ? result[k] + scale * sum : scale * sum;
}

/**
 * result (+)= scale (taps[REACH] x[i] + Σ taps[REACH + m] (x[i + m] − x[i])) along one axis, and 0 on every wall.
 * Differences are formed first, so that a large mean costs no accuracy.
 */
const stencilKernel = defineKernel({
  name: "stencil",
  fields: { taps: "in", x: "in", result: "inout" },
  scalars,
  shader: stencilShader,
  threads: ({ nx, ny }) => [nx, ny],
  traffic: ({ nx, ny, ADD }) => nx * ny * (ADD ? 3 : 2),
  cpu({ taps, x, result }, plan) {
    const { nx, ny, REACH, ALONG_Y, WALLS_X, WALLS_Y } = plan;
    for (let j = 0; j < ny; j++) {
      const first = ALONG_Y ? (j < REACH || j >= ny - REACH ? nx : 0) : Math.min(REACH, nx);
      const end = ALONG_Y ? nx : Math.max(first, nx - REACH);
      for (let i = 0; i < first; i++) outer(taps, x, result, plan, i, j);
      inner(taps, x, result, plan, j * nx + first, j * nx + end);
      for (let i = end; i < nx; i++) outer(taps, x, result, plan, i, j);
      if (WALLS_X) result[j * nx] = result[j * nx + nx - 1] = 0;
      if (WALLS_Y && (j === 0 || j === ny - 1)) result.fill(0, j * nx, (j + 1) * nx);
    }
  },
});

/** result = scale T x, or result += scale T x. */
export function stencil(space: Workspace, taps: Taps, where: Direction, x: Field, result: Field, add = false): Scaled {
  const [[nx, ny], REACH] = [x.shape, reachOf(taps)];
  // The weights of a derivative add up to 0, but for their rounding.
  const sum = Math.abs(total(taps)) > 1e-13 * total(taps.map(Math.abs)) ? total(taps) : 0;
  const { along, walls, even = false } = where;
  const variant = { REACH, ALONG_Y: along === "y", WALLS_X: walls.x, WALLS_Y: walls.y, EVEN: even, ADD: add };
  // In units of the outermost, they are whole numbers, so f32 does not mix lower derivatives into a high one.
  const unit = taps[0] || 1;
  const fields = { taps: space.table(scaled(1 / unit, taps.with(REACH, sum))), x, result };
  const run = withScale(space.bind(stencilKernel, fields, { nx, ny, scale: 1, ...variant }));
  return (scale) => run(unit * scale);
}

const productKernel = defineKernel({
  name: "product",
  fields: { x: "in", y: "in", result: "inout" },
  scalars: { count: "i32", scale: "f32", ADD: "flag" },
  shader: productShader,
  threads: ({ count }) => [count, 1],
  traffic: ({ count, ADD }) => count * (ADD ? 4 : 3),
  cpu({ x, y, result }, { count, scale, ADD }) {
    for (let i = 0; i < count; i++) result[i] = scale * x[i] * y[i] + (ADD ? result[i] : 0);
  },
});

/** result = scale x y, or result += scale x y, point by point. */
export function product(space: Workspace, x: Field, y: Field, result: Field, add = false): Scaled {
  return withScale(space.bind(productKernel, { x, y, result }, { count: x.length, scale: 1, ADD: add }));
}
