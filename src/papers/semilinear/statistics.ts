import shader from "../../../shaders/papers/statistics.wgsl?raw";
import { defineKernel } from "../../backend/kernel.js";
import { BAND, magnitude, reductionShader, reductionThreads } from "../../kernels/reduce.js";
import { NODE_SCALARS } from "./axes.js";

/** Σ coefficients[j] uʲ. */
export function polynomialAt(coefficients: ArrayLike<number>, u: number): number {
  let sum = 0;
  for (let j = coefficients.length - 1; j >= 0; j--) sum = sum * u + coefficients[j];
  return sum;
}

/** The trapezoidal sums of a polynomial in u and of |∇u|², and the largest slope, by forward differences. */
export const statisticsKernel = defineKernel({
  name: "study-summary",
  fields: { u: "in", coefficients: "in", partials: "out" },
  scalars: { ...NODE_SCALARS, terms: "i32" },
  shader: reductionShader(shader),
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
