import foldShader from "../../shaders/fold.wgsl?raw";
import normsShader from "../../shaders/norms.wgsl?raw";
import reduceShader from "../../shaders/reduce.wgsl?raw";
import { defineKernel, type Shape } from "../backend/kernel.js";

/** What a maximum reads when a value is larger, infinite or not a number. The shader has the same constant. */
export const HUGE = 1e18;

/** Rows that one thread of a first pass folds. The shader has the same constant. */
export const BAND = 32;

/** |value|, or HUGE. */
export function magnitude(value: number): number {
  return value < HUGE && value > -HUGE ? Math.abs(value) : HUGE;
}

/** The shader of a first pass, from the one that defines its `term`. */
export function reductionShader(term: string): string {
  return `${term}\n${reduceShader}`;
}

/** A first pass has a thread for each column of each band of rows, and each leaves two sums and two maxima. */
export function reductionThreads({ nx, ny }: { nx: number; ny: number }): Shape {
  return [nx, Math.ceil(ny / BAND)];
}

export const foldKernel = defineKernel({
  name: "fold",
  fields: { partials: "in", folded: "out" },
  scalars: { count: "i32", width: "i32", first: "i32" },
  shader: foldShader,
  threads: ({ width }) => [width, 1],
  traffic: ({ count, width }) => 4 * (count + width),
  cpu({ partials, folded }, { count, width, first }) {
    folded.fill(0, 4 * first, 4 * (first + width));
    for (let k = 0; k < count; k++) {
      const to = 4 * (first + (k % width));
      folded[to] += partials[4 * k];
      folded[to + 1] += partials[4 * k + 1];
      folded[to + 2] = Math.max(folded[to + 2], partials[4 * k + 2]);
      folded[to + 3] = Math.max(folded[to + 3], partials[4 * k + 3]);
    }
  },
});

/** With d = x − y and the weight w = weights[i] weights[nx + j]: the sums of w d² and w d, and the largest |d|. */
export const normsKernel = defineKernel({
  name: "norms",
  fields: { x: "in", y: "in?", weights: "in?", partials: "out" },
  scalars: { nx: "i32", ny: "i32" },
  shader: reductionShader(normsShader),
  threads: reductionThreads,
  cpu({ x, y, weights, partials }, { nx, ny }) {
    const [subtract, weighted] = [y.length > 0, weights.length > 0];
    partials.fill(0, 0, 4 * nx * Math.ceil(ny / BAND));
    for (let j = 0; j < ny; j++) {
      const rowWeight = weighted ? weights[nx + j] : 1;
      for (let i = 0, k = j * nx, to = 4 * nx * Math.floor(j / BAND); i < nx; i++, k++, to += 4) {
        const d = subtract ? x[k] - y[k] : x[k];
        const wd = weighted ? d * weights[i] * rowWeight : d;
        partials[to] += wd * d;
        partials[to + 1] += wd;
        if (!(Math.abs(d) <= partials[to + 2])) partials[to + 2] = magnitude(d);
      }
    }
  },
});
