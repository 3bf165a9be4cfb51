import productShader from "../../../../shaders/papers/product.wgsl?raw";
import forms from "../../../../shaders/papers/stencil.as.ts?forms";
import stencilShader from "../../../../shaders/papers/stencil.wgsl?raw";
import { defineKernel, type Field, type Operation } from "../../../backend/kernel.js";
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

/**
 * result (+)= scale (taps[REACH] x[i] + Σ taps[REACH + m] (x[i + m] − x[i])) along one axis, and 0 on every wall.
 * Differences are formed first, so that a large mean costs no accuracy.
 */
const stencilKernel = defineKernel({
  name: "stencil",
  fields: { taps: "in", x: "in", result: "inout" },
  scalars: {
    nx: "i32",
    ny: "i32",
    scale: "f32",
    REACH: "const",
    ALONG_Y: "flag",
    WALLS_X: "flag",
    WALLS_Y: "flag",
    EVEN: "flag",
    ADD: "flag",
  },
  shader: stencilShader,
  threads: ({ nx, ny }) => [nx, ny],
  traffic: ({ nx, ny, ADD }) => nx * ny * (ADD ? 3 : 2),
  cpu({ taps, x, result }, { nx, ny, scale, REACH, ALONG_Y, WALLS_X, WALLS_Y, EVEN, ADD }) {
    const valueAt = (i: number, j: number, m: number): number => {
      const image = ALONG_Y ? imageOf(j + m, ny, WALLS_Y) : imageOf(i + m, nx, WALLS_X);
      const place = image < 0 ? -1 - image : image;
      return (image < 0 && !EVEN ? -1 : 1) * x[ALONG_Y ? place * nx + i : j * nx + place];
    };
    for (let j = 0, k = 0; j < ny; j++) {
      for (let i = 0; i < nx; i++, k++) {
        let sum = taps[REACH] * x[k];
        for (let m = -REACH; m <= REACH; m++) sum += taps[REACH + m] * (valueAt(i, j, m) - x[k]);
        const isOnWall = (WALLS_X && (i === 0 || i === nx - 1)) || (WALLS_Y && (j === 0 || j === ny - 1));
        result[k] = isOnWall ? 0 : (ADD ? result[k] : 0) + scale * sum;
      }
    }
  },
  wasm: ({ ny }) => ({ form: forms.stencil, items: ny }),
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
