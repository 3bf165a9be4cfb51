import summaryShader from "../../../shaders/papers/summary.wgsl?raw";
import { defineKernel, type Scalars } from "../../backend/kernel.js";
import type { Grid } from "../../grid/grid.js";
import { BAND, magnitude, reductionShader, reductionThreads } from "../../kernels/reduce.js";

/** The nodes along each axis, and one over their spacing. */
export const NODE_SCALARS = {
  nx: "i32",
  ny: "i32",
  perX: "f32",
  perY: "f32",
  WALLS_X: "flag",
  WALLS_Y: "flag",
} as const;

export function nodeScalars({ x, y }: Grid): Scalars<typeof NODE_SCALARS> {
  const [nx, ny] = [x, y].map(({ cells, periodic }) => (periodic ? cells : cells + 1));
  return { nx, ny, perX: 1 / x.spacing, perY: 1 / y.spacing, WALLS_X: !x.periodic, WALLS_Y: !y.periodic };
}

/** Σ coefficients[j] uʲ. */
export function polynomialAt(coefficients: ArrayLike<number>, u: number): number {
  let sum = 0;
  for (let j = coefficients.length - 1; j >= 0; j--) sum = sum * u + coefficients[j];
  return sum;
}

/** The trapezoidal sums of a polynomial in u and of |∇u|², and the largest slope, by forward differences. */
export const summaryKernel = defineKernel({
  name: "study-summary",
  fields: { u: "in", coefficients: "in", partials: "out" },
  scalars: { ...NODE_SCALARS, terms: "i32" },
  shader: reductionShader(summaryShader),
  threads: reductionThreads,
  cpu({ u, coefficients, partials }, { nx, ny, perX, perY, WALLS_X, WALLS_Y }) {
    partials.fill(0, 0, 4 * nx * Math.ceil(ny / BAND));
    for (let j = 0; j < ny; j++) {
      const rowWeight = WALLS_Y && (j === 0 || j === ny - 1) ? 0.5 : 1;
      const north = j < ny - 1 ? nx : WALLS_Y ? 0 : -j * nx;
      for (let i = 0, k = j * nx, to = 4 * nx * Math.floor(j / BAND); i < nx; i++, k++, to += 4) {
        const weight = WALLS_X && (i === 0 || i === nx - 1) ? 0.5 : 1;
        const east = i < nx - 1 ? 1 : WALLS_X ? 0 : -i;
        const slopeX = magnitude((u[k + east] - u[k]) * perX);
        const slopeY = magnitude((u[k + north] - u[k]) * perY);
        partials[to] += weight * rowWeight * polynomialAt(coefficients, u[k]);
        partials[to + 1] += rowWeight * slopeX * slopeX + weight * slopeY * slopeY;
        partials[to + 2] = Math.max(partials[to + 2], slopeX + slopeY);
      }
    }
  },
});
